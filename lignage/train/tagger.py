"""Train the tagger on invented acts with misreadings, and on transcribed ones."""

import random
import re
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray
from threadpoolctl import ThreadpoolController  # type: ignore[import-untyped]

from lignage.extract.understanding.network import COMPONENT, EDGES, Adam, as_doc, load
from lignage.extract.understanding.words import Lexicon
from lignage.records.errors import LignageError
from lignage.thesaurus.folding import fold
from lignage.train.acts import invent_act
from lignage.train.cast import Names
from lignage.train.tagger_texts import Sample, Texts

_BATCH_WORDS = 1500
_RATE = 0.003
_DROPOUT = 0.07
_REPLAYS = 2.0
"""How many old texts are shown for each new one: inventing a text costs as much as learning it."""
_WEIGHTS = {
    "field": 1,
    "role": 1.5,
    "occasion": 1,
    "sex": 0.2,
    "kind": 0.1,
    "opening": 2,
    "start": 1,
}


def train_tagger(
    out: Path,
    transcriptions: Sequence[Path] = (),
    names: Path | None = None,
    *,
    readings: Sequence[Path] = (),
    start: Path | None = None,
    steps: int = 8000,
    seed: int = 0,
    report: Callable[[int, float], None] | None = None,
) -> None:
    """Write a spaCy pipeline to the folder `out`.

    `transcriptions` are JSON Lines files of acts with `text` and `persons`. `readings` have the
    `id` of such an act and the `text` that the recogniser read for it. `names` is a folder of name
    lists, and `start` a tagger to go on from. `report` is given the step and the recent loss.
    """
    for path in (*transcriptions, *readings, *([start] if start else ())):
        if not path.exists():
            raise LignageError(f"{path}: no such file. Check the path.")
    rng = random.Random(seed)
    np.random.seed(seed)
    nlp = load(start)
    if start is None:
        # The weights do not depend on spaCy's version, so no other should be warned against.
        nlp.meta |= {
            "name": "tagger",
            "spacy_version": ">=3.8.0,<5.0.0",
            "formulas": _formula_words(rng),
        }
    model = nlp.get_pipe(COMPONENT).model  # type: ignore[attr-defined]
    lexicon = Lexicon(nlp.meta["formulas"])
    texts = Texts(rng, Names.read(names) if names else Names(), lexicon, transcriptions, readings)
    optimiser = Adam(_RATE, beta2=0.99, L2=0.02, grad_clip=1.0)
    blas = ThreadpoolController().select(user_api="blas")
    losses = []
    for step, batch in zip(range(steps), _batches(texts, rng), strict=False):
        optimiser.learn_rate = _RATE * min((step + 1) / 60, 1, 0.02 + 1.6 * (1 - step / steps))
        docs = [as_doc(nlp, rows * (np.random.random(rows.shape) > _DROPOUT)) for rows, _ in batch]
        with blas.limit(limits=1):
            chances, backward = model.begin_update(docs)
            loss, gradient = _loss(chances, np.concatenate([right for _, right in batch]))
            backward(gradient)
        model.finish_update(optimiser)
        losses.append(loss)
        if report and (step + 1) % 100 == 0:
            report(step + 1, float(np.mean(losses[-100:])))
    out.mkdir(parents=True, exist_ok=True)
    nlp.to_disk(out, exclude=["tokenizer"])


def _formula_words(rng: random.Random) -> list[str]:
    counts: Counter[str] = Counter()
    open_fields = ("given", "surname", "occupation", "town", "department", "country", "street")
    for _ in range(4000):
        act = invent_act(rng)
        words = re.finditer(r"[^\W\d_]+", act.text)
        counts.update(fold(w[0]) for w in words if act.labels[w.start()].field not in open_fields)
    return [word for word, count in counts.most_common() if count >= 6]


def _loss(chances: NDArray[np.float32], right: NDArray[np.bool_]) -> tuple[float, Any]:
    """Minus the log of the chance given to any right answer, and its gradient."""
    sizes, weights = np.diff(EDGES), np.array(list(_WEIGHTS.values()), np.float32) / len(chances)
    kept = (chances + 1e-12) * right
    totals = np.add.reduceat(kept, EDGES[:-1], axis=1)
    gradient = (chances - kept / totals.repeat(sizes, axis=1)) * weights.repeat(sizes)
    return float(-(np.log(totals) * weights).sum()), gradient


def _batches(texts: Texts, rng: random.Random) -> Iterator[list[Sample]]:
    seen: list[Sample] = []
    while True:
        batch: list[Sample] = []
        while sum(len(features) for features, _ in batch) < _BATCH_WORDS:
            if len(seen) > 300 and rng.random() < _REPLAYS / (1 + _REPLAYS):
                batch.append(seen[rng.randrange(max(len(seen) - 20_000, 0), len(seen))])
            else:
                new = texts.samples()
                seen += new
                batch += new
        yield batch
