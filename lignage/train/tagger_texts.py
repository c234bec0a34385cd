"""The texts that the tagger learns from."""

import random
import re
from collections.abc import Sequence
from functools import cache
from itertools import pairwise
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from lignage.extract.understanding.cleaning import ILLEGIBLE, Prose, running
from lignage.extract.understanding.labels import HEADS, Label
from lignage.extract.understanding.network import EDGES
from lignage.extract.understanding.words import Lexicon
from lignage.train.acts import invent_act, invent_signatures
from lignage.train.cast import Names
from lignage.train.labelled import Labelled
from lignage.train.misreading import in_lines, misread, mistyped
from lignage.train.transcribed import as_read, label_act, read_acts

_TRANSCRIBED_SHARE = 0.14
Sample = tuple[NDArray[np.uint32], NDArray[np.bool_]]
"""Each word's features, and the answers that are right for it."""


@cache
def _right(label: Label) -> NDArray[np.bool_]:
    pairs = zip(label, HEADS.values(), strict=True)
    return np.array([not said or one in said.split("|") for said, all_ in pairs for one in all_])


class Texts:
    """An endless supply of texts as the tagger will meet them."""

    def __init__(
        self,
        rng: random.Random,
        names: Names,
        lexicon: Lexicon,
        transcriptions: Sequence[Path],
        readings: Sequence[Path],
    ) -> None:
        self.rng, self.names, self.lexicon = rng, names, lexicon
        files = [[act for act in read_acts(path) if "persons" in act] for path in transcriptions]
        acts = [act for file in files for act in file]
        labelled = {id(act): label_act(act, lexicon.known) for act in acts}
        by_id = {act.get("id"): labelled[id(act)] for act in acts}
        # Each file weighs the same, whatever its size.
        self.real = [[labelled[id(act)] for act in file] for file in files if file]
        self.read = [
            as_read(by_id[act["id"]], running(Prose.of(act["text"]), lexicon.known).text)
            for path in readings
            for act in read_acts(path)
            if act.get("id") in by_id
        ]
        persons = [person for act in acts for person in act["persons"]]
        titles = (" ".join((p.get("occupation") or "").replace("- ", "").split()) for p in persons)
        names.occupations += sorted({title for title in titles if re.fullmatch(r"[\w' ]+", title)})
        formulas = [word for word in lexicon.formulas[::3] if word.isalpha()]
        self.stray = formulas + [
            word for act in acts[:120] for word in re.findall(r"\b[a-zéè]{2,}\b", act["text"])
        ]

    def samples(self) -> list[Sample]:
        """A whole text, and a few lines of it as they are shown to find where acts start."""
        rng, draw = self.rng, self.rng.random()
        if self.read and draw < _TRANSCRIBED_SHARE / 3:
            return self._sample(misread(rng.choice(self.read), 0.03, rng))
        real = self.real and draw < _TRANSCRIBED_SHARE
        act = rng.choice(rng.choice(self.real)) if real else self._invented()
        lines, noise = in_lines(act, rng), rng.random()
        if noise > 0.3:
            lines = self._as_found(lines)
            rate = rng.uniform(0.02, 0.28)
            lines = [misread(line, rate * rng.uniform(0.3, 1.7), rng, self.stray) for line in lines]
        elif noise > 0.2:
            lines = [mistyped(line, rng.uniform(0.02, 0.14), rng) for line in lines]
        first = rng.choice((0, rng.randrange(len(lines)), rng.randrange(len(lines))))
        whole = _joined(lines)
        if rng.random() < 0.4:
            return self._sample(whole)
        start = sum(len(line.text) + 1 for line in lines[:first])
        dates = [
            word.start()
            for word in re.finditer(r"(?i)\b(le|l'an|du|the|mil) ", whole.text)
            if whole.labels[min(word.end(), len(whole.text) - 1)].field in ("day", "year")
        ]
        if dates and rng.random() < 0.4:
            # A line that starts with a date is what looks most like the start of an act.
            start = rng.choice(dates)
        glimpse = self._sample(whole[start : start + rng.randint(100, 240)])
        for _, right in glimpse:
            right[:, : EDGES[-3]] = True
        return self._sample(whole) + glimpse

    def _invented(self) -> Labelled:
        rng, act = self.rng, self._one_act()
        if rng.random() < 0.05:
            act.add(" ", Label())
            act += self._signatures() + self._one_act()
        # Clerks say things that no formula foresees, and leave words out.
        odd = rng.choice((0, 0.02, 0.05))
        cuts = [0, *(gap.start() for gap in re.finditer(" ", act.text) if rng.random() < odd)]
        out = Labelled()
        for start, end in pairwise([*cuts, len(act.text)]):
            piece = act[start:end]
            after = act.labels[min(start + 1, end - 1)].field
            if start and "none" in (act.labels[start - 1].field, after):
                if rng.random() < 0.5:
                    words = " ".join(rng.choices(self.stray, k=rng.randint(1, 5)))
                    out.add(f" {words}", Label(kind=act.labels[start].kind))
                elif after == "none":
                    piece = piece.replace(r"^ \w+", "")
            out += piece
        if rng.random() < 0.1:
            out = out.replace(r"(?<= )\w{3,}", lambda w: ILLEGIBLE if rng.random() < 0.03 else w[0])
        return out

    def _one_act(self) -> Labelled:
        act = invent_act(self.rng, self.names)
        return Labelled(act.text, act.labels)

    def _signatures(self) -> Labelled:
        written = invent_signatures(self.rng, self.names)
        if self.rng.random() < 0.4:
            # The end of the act before, or a line of the page opposite.
            words = self.rng.choices(self.stray, k=self.rng.randint(1, 9))
            written = Labelled()
            written.add(" ".join(words), Label())
        written.add(" ", Label())
        return written

    def _as_found(self, lines: list[Labelled]) -> list[Labelled]:
        """Finding lines loses some, crops others, and lets in signatures and the margin."""
        rng, found = self.rng, []
        loss, crop, stray = (rng.choice((0, 0, share)) for share in (0.07, 0.4, 0.12))
        for line in lines:
            if rng.random() < stray:
                found.append(self._signatures()[: rng.randint(2, 16)])
            if rng.random() < crop and len(line.text) > 20:
                line = rng.choice((line[rng.randint(1, 6) :], line[: -rng.randint(1, 7)]))
            if rng.random() >= loss or not found:
                found.append(line)
        if len(found) > 2 and rng.random() < 0.1:
            at = rng.randrange(len(found) - 1)
            found[at : at + 2] = found[at + 1], found[at]
        if rng.random() < 0.1:
            found = (
                found[rng.randrange(len(found)) :]
                if rng.random() < 0.5
                else found[: rng.randint(1, len(found))]
            )
        return (
            [self._signatures()] * (rng.random() < 0.25)
            + found
            + [self._signatures()] * rng.choice((0, 0, 1, 1, 2, 3))
        )

    def _sample(self, text: Labelled) -> list[Sample]:
        prose = running(Prose.of(text.text), self.lexicon.known)
        words, features = self.lexicon.describe(prose.text)
        labels = [text.labels[prose.places[(word.start + word.end) // 2]] for word in words]
        for at in range(len(labels) - 1, 0, -1):
            # A first word that was read as two has one start.
            if labels[at] == labels[at - 1] and "yes" in labels[at]:
                start = labels[at].start and "no"
                labels[at] = labels[at]._replace(opening="no", start=start)
        return [(features, np.stack([_right(label) for label in labels]))] if words else []


def _joined(lines: list[Labelled]) -> Labelled:
    out = Labelled()
    for line in lines:
        out += line
        out.add("\n", Label())
    return out
