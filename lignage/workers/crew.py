"""What reading pages asks of its workers, wherever they are."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any


@dataclass(frozen=True, slots=True)
class Crew:
    size: Callable[[], int]
    """How many calls can run at once, for now."""
    submit: Callable[..., Any]
    """Starts a function with its arguments, and returns a future."""
    result: Callable[[Any], Any]
    """The value of a finished future. Raises CallFailed if it killed its workers."""
