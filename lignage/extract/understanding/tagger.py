"""Run the tagger over an act's prose."""

from dataclasses import dataclass
from functools import cache
from pathlib import Path

import numpy as np
from numpy.typing import NDArray
from threadpoolctl import ThreadpoolController  # type: ignore[import-untyped]

from lignage.extract.understanding.cleaning import Prose, running
from lignage.extract.understanding.labels import HEADS
from lignage.extract.understanding.words import Lexicon, Word

MODEL = Path(__file__).parents[2] / "models" / "tagger"
Chances = NDArray[np.float32]


@dataclass(frozen=True, slots=True)
class Tagged:
    prose: Prose
    words: list[Word]
    chances: dict[str, Chances]
    """For each question of `labels.HEADS`, a row for each word and a column for each answer."""

    def text(self, first: int, last: int) -> str:
        """The prose from one word up to another, which is left out."""
        if not 0 <= first < last <= len(self.words):
            return ""
        return self.prose.text[self.words[first].start : self.words[last - 1].end]

    def gap(self, word: int) -> str:
        """The signs before a word."""
        return self.prose.text[self.words[word - 1].end if word else 0 : self.words[word].start]

    def mean(self, head: str, first: int, last: int) -> dict[str, float]:
        rows = self.chances[head]
        means = (
            rows[first] if last == first + 1 else np.add.reduce(rows[first:last]) / (last - first)
        )
        return dict(zip(HEADS[head], means.tolist(), strict=True))


class Tagger:
    def __init__(self, folder: Path) -> None:
        # spaCy takes a second to import, and indexed acts never need it.
        from lignage.extract.understanding import network

        self._network = network
        self._nlp = network.load(folder)
        self._blas = ThreadpoolController().select(user_api="blas")
        self.lexicon = Lexicon(self._nlp.meta["formulas"])

    def tag(self, source: Prose) -> Tagged:
        """One text at a time, so that rounding cannot depend on what else is in a batch."""
        prose = running(source, self.lexicon.known)
        words, features = self.lexicon.describe(prose.text)
        edges = self._network.EDGES
        chances = np.zeros((0, edges[-1]), np.float32)
        if words:
            # On matrices this small, BLAS's threads spend their time waiting for each other.
            with self._blas.limit(limits=1):
                chances = self._nlp(self._network.as_doc(self._nlp, features)).user_data["chances"]
        return Tagged(
            prose, words, {h: chances[:, edges[n] : edges[n + 1]] for n, h in enumerate(HEADS)}
        )


@cache
def tagger() -> Tagger:
    return Tagger(MODEL)
