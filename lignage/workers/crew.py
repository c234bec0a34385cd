"""Workers, wherever they are: threads that each pass their calls to a child process."""

import atexit
import os
import threading
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any

from lignage.sources.isolation import Child

_thread = threading.local()


@dataclass(frozen=True, slots=True)
class Crew:
    size: Callable[[], int]
    """How many calls can run at once, for now."""
    submit: Callable[..., Any]
    """Starts a function with its arguments, and returns a future."""
    result: Callable[[Any], Any]
    """The value of a finished future. Raises CallFailed if it killed its workers."""


def own_child() -> Child:
    """This thread's child process, which keeps its models loaded from one call to the next."""
    if not hasattr(_thread, "child"):
        _thread.child = Child()
        atexit.register(_thread.child.interrupt)
    child: Child = _thread.child
    return child


@contextmanager
def local_crew(size: int) -> Iterator[Crew]:
    children = [Child() for _ in range(size)]
    spare = list(children)
    threads = ThreadPoolExecutor(size, initializer=lambda: setattr(_thread, "child", spare.pop()))
    try:
        yield Crew(lambda: size, threads.submit, lambda future: future.result())
    finally:
        threads.shutdown(wait=False, cancel_futures=True)
        for child in children:
            child.interrupt()
        threads.shutdown()
        for child in children:
            child.close()


def cores() -> int:
    """Those that this process may use, which under SLURM are fewer than the machine's."""
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1
