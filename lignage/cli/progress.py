"""Progress on standard error: a bar on a terminal, and now and then a line in a log."""

import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from datetime import timedelta

Progress = Callable[[str, int, int | None], None]

_LOG_SECONDS = 10.0
# A quarter of an hour of pages gives a steady rate, and still follows a cluster that grows.
_RATE_SECONDS = 900.0


@contextmanager
def shown_progress() -> Iterator[Progress]:
    """A function to call with the step under way, how much is done, and the total if known."""
    if not sys.stderr.isatty():
        yield _Log().tell
        return
    from rich import progress as bars
    from rich.console import Console

    with bars.Progress(
        bars.TextColumn("{task.description}", markup=False),
        bars.BarColumn(),
        bars.TaskProgressColumn(),
        bars.TextColumn("{task.fields[count]}"),
        bars.TimeElapsedColumn(),
        bars.TextColumn("{task.fields[left]}"),
        console=Console(stderr=True),
        speed_estimate_period=_RATE_SECONDS,
        refresh_per_second=4,
        redirect_stdout=False,
        transient=True,
    ) as display:

        def tell(step: str, done: int, total: int | None) -> None:
            if [(task.description, task.total) for task in display.tasks] != [(step, total)]:
                for old in display.task_ids:
                    display.remove_task(old)
                display.add_task(step, total=total, count="", left="")
            [task] = display.tasks
            display.update(task.id, completed=done, count=_count(done, total))
            display.update(task.id, left=_left(task.time_remaining))

        yield tell


class _Log:
    def __init__(self) -> None:
        self._step = ""
        self._started = self._written = 0.0

    def tell(self, step: str, done: int, total: int | None) -> None:
        now = time.monotonic()
        if step != self._step:
            self._step, self._started, self._written = step, now, now
            print(f"{step}...", file=sys.stderr, flush=True)
        elif done and total and now - self._written >= _LOG_SECONDS:
            self._written = now
            left = (now - self._started) * (total - done) / done
            print(f"{step}: {_count(done, total)}, {_left(left)}", file=sys.stderr, flush=True)


def _count(done: int, total: int | None) -> str:
    return f"{done:,} of {total:,}" if total else ""


def _left(seconds: float | None) -> str:
    return "" if seconds is None else f"{timedelta(seconds=round(seconds))} left"
