"""Counts of right and wrong, and the rates that follow from them."""

from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from typing import TypeVar

from rapidfuzz.distance import Levenshtein

Figures = dict[str, float | None]
T = TypeVar("T")


class Tally(Counter[str]):
    def compare(self, truth: str, read: str) -> None:
        self.update(
            characters=len(truth),
            character_errors=Levenshtein.distance(truth, read),
            words=len(truth.split()),
            word_errors=Levenshtein.distance(truth.split(), read.split()),
        )

    def detect(self, name: str, right: int, found: int, wanted: int) -> None:
        self.update({f"{name}_right": right, f"{name}_found": found, name: wanted})

    def rate(self, part: str, whole: str) -> float | None:
        return round(self[part] / self[whole], 4) if self[whole] else None

    def errors(self) -> Figures:
        return {
            "cer": self.rate("character_errors", "characters"),
            "wer": self.rate("word_errors", "words"),
        }

    def detection(self, name: str) -> Figures:
        both = self[f"{name}_found"] + self[name]
        return {
            name: self[name],
            f"{name}_precision": self.rate(f"{name}_right", f"{name}_found"),
            f"{name}_recall": self.rate(f"{name}_right", name),
            f"{name}_f1": round(2 * self[f"{name}_right"] / both, 4) if both else None,
        }


def paired(
    truths: Sequence[T], found: Sequence[T], distance: Callable[[T, T], float | None]
) -> Iterator[tuple[T, T | None]]:
    """Each truth with its match, the nearest pairs first. `None` is too far to match."""
    distances = (
        (distance(truth, other), i, j)
        for i, truth in enumerate(truths)
        for j, other in enumerate(found)
    )
    matches: dict[int, int] = {}
    for _, i, j in sorted((far, i, j) for far, i, j in distances if far is not None):
        if i not in matches and j not in matches.values():
            matches[i] = j
    for i, truth in enumerate(truths):
        yield truth, found[matches[i]] if i in matches else None
