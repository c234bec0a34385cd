"""Call a function in another process, so that a crash or a hang costs only that call.

The child is a fresh interpreter and not a `multiprocessing` process: those import the caller's
main script again, which goes wrong unless the script has a `__main__` guard.
"""

import os
import pickle
import signal
import subprocess
import sys
import threading
from collections.abc import Callable
from contextlib import suppress
from queue import SimpleQueue
from typing import Any, Self, TypeVar

from lignage.records.errors import LignageError

T = TypeVar("T")

_START = (
    "import pickle, sys; sys.path[:] = pickle.load(sys.stdin.buffer); "
    f"from {__name__} import serve; serve()"
)
_ONE_THREAD = dict.fromkeys(
    ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "OPENCV_FOR_THREADS_NUM"), "1"
)


class CallFailed(Exception):
    """The call hung, crashed or raised something other than a LignageError."""


class Child:
    """One process, started by the first call and again after each that kills it."""

    def __init__(self) -> None:
        self._process: subprocess.Popen[bytes] | None = None
        self._closed = False

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def call(self, function: Callable[..., T], *arguments: object, seconds: float) -> T:
        """The result of a function that can be imported by its name."""
        request = pickle.dumps((function, arguments))
        messages: list[object] = [request]
        if self._process is None or self._process.poll() is not None:
            self._reap()
            self._process = subprocess.Popen(
                [sys.executable, "-P", "-c", _START],
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                stderr=subprocess.DEVNULL,
                env=os.environ | _ONE_THREAD,
            )
            messages.insert(0, sys.path)
        process = self._process
        assert process.stdin and process.stdout
        if self._closed:
            process.kill()
        alarm = threading.Timer(min(seconds, threading.TIMEOUT_MAX), self._expire, [process])
        alarm.daemon = True
        self._expired = False
        alarm.start()
        try:
            process.stdin.write(b"".join(map(pickle.dumps, messages)))
            process.stdin.flush()
            result: T | Exception = pickle.load(process.stdout)
        except (EOFError, OSError, ValueError, pickle.UnpicklingError):
            self._reap()
            cause = f"took over {seconds:g} s" if self._expired else "crashed or ran out of memory"
            raise CallFailed(cause) from None
        finally:
            alarm.cancel()
        if isinstance(result, Exception):
            raise result
        return result

    def interrupt(self) -> None:
        """From any thread: make the current call and all later ones fail."""
        self._closed = True
        if process := self._process:
            process.kill()

    def close(self) -> None:
        self._closed = True
        self._reap()

    def _expire(self, process: subprocess.Popen[bytes]) -> None:
        self._expired = True
        process.kill()

    def _reap(self) -> None:
        process, self._process = self._process, None
        if process is not None:
            process.kill()
            with suppress(OSError), process:
                pass


def serve() -> None:
    """The child's side: answer calls until the parent goes."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    answers = os.fdopen(os.dup(1), "wb")
    os.dup2(2, 1)
    requests: SimpleQueue[bytes] = SimpleQueue()

    def listen() -> None:
        # The pipe closes however the parent dies, and that ends even a call that hangs.
        try:
            while True:
                requests.put(pickle.load(sys.stdin.buffer))
        finally:
            os._exit(0)

    threading.Thread(target=listen, daemon=True).start()
    while True:
        answers.write(pickle.dumps(_answer(requests.get())))
        answers.flush()


def _answer(request: bytes) -> Any:
    try:
        function, arguments = pickle.loads(request)
        return function(*arguments)
    except LignageError as error:
        return LignageError(str(error))
    except BaseException as error:  # A panic in Rust code is not an Exception.
        return CallFailed(f"failed with {type(error).__name__}: {error}".splitlines()[0][:200])
