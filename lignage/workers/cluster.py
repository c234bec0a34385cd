"""Workers on a Dask cluster. They only read pages; the process that asked writes the database."""

import logging
import time
from collections.abc import Iterator
from concurrent.futures import CancelledError
from contextlib import contextmanager
from functools import lru_cache, partial
from typing import Any

from lignage.records.errors import LignageError
from lignage.sources.isolation import CallFailed
from lignage.workers.crew import Crew

_CONNECT_SECONDS = 10
_RECOUNT_SECONDS = 5


@contextmanager
def cluster_crew(address: str) -> Iterator[Crew]:
    try:
        from distributed import Client, KilledWorker
    except ImportError:
        raise LignageError(
            "--scheduler needs Dask. Install it with: pip install 'lignage[cluster]'"
        ) from None
    from distributed.client import ClosedClientError

    try:
        client = Client(address, timeout=_CONNECT_SECONDS, set_as_default=False)
    except (OSError, ValueError) as error:
        raise LignageError(
            f"{address}: no Dask scheduler answers there. "
            "Give the address that `dask scheduler` printed, such as tcp://HOST:8786."
        ) from error

    @lru_cache(maxsize=1)
    def threads(_period: float) -> int:
        # Workers come and go with the batch queue. While there are none, pages wait for them.
        return max(1, sum(client.nthreads().values()))

    def result(future: Any) -> Any:
        try:
            return future.result()
        except KilledWorker:
            raise CallFailed("lost every worker that tried it") from None

    def guarded(function: Any, *arguments: Any) -> Any:
        try:
            return function(*arguments)
        except (OSError, CancelledError, ClosedClientError) as error:
            raise LignageError(
                f"{address}: the Dask scheduler was lost. The pages read so far are saved.\n"
                "Start it again and run the same command to carry on."
            ) from error

    with _without_tracebacks(), client:
        yield Crew(
            size=lambda: guarded(threads, time.monotonic() // _RECOUNT_SECONDS),
            submit=partial(guarded, partial(client.submit, pure=False)),
            result=partial(guarded, result),
        )


@contextmanager
def _without_tracebacks() -> Iterator[None]:
    """Dask logs one for a scheduler that has gone, which we explain in a line."""

    def is_plain(record: logging.LogRecord) -> bool:
        return not record.exc_info

    logger = logging.getLogger("distributed.client")
    logger.addFilter(is_plain)
    try:
        yield
    finally:
        logger.removeFilter(is_plain)
