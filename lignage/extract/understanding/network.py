"""The tagger as a spaCy pipeline component.

spaCy's own entity recogniser gives one label and no probabilities, and sees a few words either
way. The moulds need probabilities, and a role can hang on words that are a paragraph away.
"""

import sys
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from itertools import pairwise
from pathlib import Path
from typing import Any, cast

import numpy as np
from numpy.typing import NDArray

from lignage.extract.understanding.labels import HEADS
from lignage.extract.understanding.words import ROWS


@contextmanager
def _torch_hidden() -> Iterator[None]:
    """Thinc imports torch wherever it is installed, which takes seconds and serves nothing here."""
    hidden = "torch" not in sys.modules
    if hidden:
        sys.modules["torch"] = None  # type: ignore[assignment]
    try:
        yield
    finally:
        if hidden:
            del sys.modules["torch"]


with _torch_hidden():
    import spacy
    from spacy.language import Language
    from spacy.pipeline import TrainablePipe
    from spacy.tokens import Doc
    from thinc.api import Adam, Model, chain

__all__ = ["COMPONENT", "Adam", "Doc", "as_doc", "load", "spacy"]

COMPONENT = "lignage_tagger"
EDGES = np.cumsum([0, *map(len, HEADS.values())]).tolist()
"""Where the answers to each question start in a word's scores."""
_REACHES = (1, 2, 4, 0, 8, 1, 16, 0, 2, 1)
"""How far each layer looks. One that has 0 remembers all that is before and after a word."""
_MEMORY = 24

Floats = NDArray[np.float32]
Batch = tuple[Floats, list[int]]
"""The words of several texts in one array, and where each text starts and ends."""
Layer = Model[Any, Any]


def _layer(name: str, forward: Callable[..., Any], **shapes: tuple[int, int, float]) -> Layer:
    """Each weight has its two sizes and the spread of its first values."""

    def initialize(model: Layer, X: object = None, Y: object = None) -> None:
        for key, (rows, columns, spread) in shapes.items():
            values: Any = np.random.normal(0, spread, (rows, columns)).astype(np.float32)
            model.set_param(key, values)

    return Model(name, forward, init=initialize, params=dict.fromkeys(shapes))


def _embed(model: Layer, docs: list[Doc], is_train: bool) -> tuple[Batch, Callable[..., Any]]:
    rows: Any = np.concatenate([doc.user_data["features"] for doc in docs])
    table: Any = model.get_param("table")

    def backward(gradient: Floats) -> None:
        summed = np.zeros_like(table)
        for slot in rows.T.astype(np.int32):
            model.ops.scatter_add(summed, np.ascontiguousarray(slot), gradient)  # type: ignore[arg-type]
        model.inc_grad("table", summed)

    bounds = np.cumsum([0, *map(len, docs)]).tolist()
    return (np.asarray(model.ops.gather_add(table, rows)), bounds), backward


def _weights(model: Layer) -> tuple[Any, Any, Any]:
    return model.get_param("inner"), model.get_param("bias"), model.get_param("outer")


def _convolve(model: Layer, batch: Batch, is_train: bool) -> tuple[Batch, Callable[..., Any]]:
    (words, bounds), reach = batch, model.attrs["reach"]
    inner, bias, outer = _weights(model)
    width = words.shape[1]
    long = [(start, end) for start, end in pairwise(bounds) if end - start > reach]
    window = np.zeros((len(words), 3, width), np.float32)
    window[:, 1] = words
    for start, end in long:
        window[start + reach : end, 0] = words[start : end - reach]
        window[start : end - reach, 2] = words[start + reach : end]
    flat = window.reshape(len(words), -1)
    hidden = np.maximum(flat @ inner + bias, 0)

    def backward(gradient: Floats) -> Floats:
        spread = _learn(model, gradient, hidden, (gradient @ outer.T) * (hidden > 0), flat)
        spread = spread.reshape(window.shape)
        before: Floats = gradient + spread[:, 1]
        for start, end in long:
            before[start : end - reach] += spread[start + reach : end, 0]
            before[start + reach : end] += spread[start : end - reach, 2]
        return before

    return (words + hidden @ outer, bounds), backward


def _remember(model: Layer, batch: Batch, is_train: bool) -> tuple[Batch, Callable[..., Any]]:
    """Each unit keeps the highest value that it has had so far: half of them reading backwards."""
    words, bounds = batch
    inner, bias, outer = _weights(model)
    signs = words @ inner + bias
    kept = np.empty_like(signs)
    halves = ((slice(_MEMORY), 1), (slice(_MEMORY, None), -1))
    sweeps = [(slice(*text), *half) for text in pairwise(bounds) for half in halves]
    for text, units, step in sweeps:
        kept[text, units][::step] = np.maximum.accumulate(signs[text, units][::step])

    def backward(gradient: Floats) -> Floats:
        sources = np.empty(signs.shape, np.intp)
        for text, units, step in sweeps:
            rows = np.arange(text.start, text.stop)[::step, None]
            peaks = (signs[text, units] == kept[text, units])[::step]
            latest = np.maximum.accumulate(peaks * np.arange(len(rows))[:, None])
            sources[text, units][::step] = rows[latest, 0]
        cells = (sources * 2 * _MEMORY + np.arange(2 * _MEMORY)).ravel()
        summed = np.bincount(cells, (gradient @ outer.T).ravel(), signs.size)
        change = summed.reshape(signs.shape).astype(np.float32)
        return gradient + _learn(model, gradient, kept, change, words)

    return (words + kept @ outer, bounds), backward


def _learn(model: Layer, gradient: Floats, hidden: Floats, change: Floats, seen: Floats) -> Floats:
    """Note the gradients of a layer's weights, and return that of what it saw."""
    gradients: dict[str, Any] = {"outer": hidden.T @ gradient, "inner": seen.T @ change}
    for name, value in (gradients | {"bias": change.sum(0, keepdims=True)}).items():
        model.inc_grad(name, value)
    back: Floats = change @ _weights(model)[0].T
    return back


def _answer(model: Layer, batch: Batch, is_train: bool) -> tuple[Floats, Callable[..., Any]]:
    """The chance of each answer to each question. The gradient is that of the scores."""
    weights: Any = model.get_param("weights")
    size = np.sqrt(np.mean(batch[0] ** 2, axis=1, keepdims=True) + 1e-6)
    words = batch[0] / size
    scores, sizes = words @ weights, np.diff(EDGES)
    odds = np.exp(scores - np.maximum.reduceat(scores, EDGES[:-1], axis=1).repeat(sizes, axis=1))

    def backward(gradient: Floats) -> Floats:
        change: Any = words.T @ gradient
        model.inc_grad("weights", change)
        back = gradient @ weights.T
        before: Floats = (back - words * np.mean(back * words, axis=1, keepdims=True)) / size
        return before

    return odds / np.add.reduceat(odds, EDGES[:-1], axis=1).repeat(sizes, axis=1), backward


def _network(width: int) -> Layer:
    layers = [_layer("embed", _embed, table=(ROWS, width, 0.1))]
    for reach in _REACHES:
        seen, hidden = (3 * width, width) if reach else (width, 2 * _MEMORY)
        layer = _layer(
            "convolve" if reach else "remember",
            _convolve if reach else _remember,
            inner=(seen, hidden, (2 / seen) ** 0.5),
            bias=(1, hidden, 0),
            outer=(hidden, width, 0.02),
        )
        layer.attrs["reach"] = reach
        layers.append(layer)
    layers.append(_layer("answer", _answer, weights=(width, EDGES[-1], 0.05)))
    return chain(*layers)


def load(folder: Path | None) -> Language:
    """A trained pipeline, or one with random weights."""
    nlp: Any = spacy.load(folder, exclude=["tokenizer"]) if folder else spacy.blank("xx")
    if folder is None:
        nlp.add_pipe(COMPONENT).model.initialize()
    # The component has its own features, and spaCy's cost more than it does.
    nlp.vocab.lex_attr_getters = {}
    return cast(Language, nlp)


def as_doc(nlp: Language, features: NDArray[np.uint32]) -> Doc:
    """The words themselves are left out: spaCy would keep every misreading in its vocabulary."""
    return Doc(nlp.vocab, words=["_"] * len(features), user_data={"features": features})


class ActTagger(TrainablePipe):  # type: ignore[misc]
    """Reads `doc.user_data["features"]`, and writes `doc.user_data["chances"]`."""

    def __init__(self, vocab: Any, name: str, width: int) -> None:
        self.vocab, self.name, self.scorer = vocab, name, None
        self.cfg: dict[str, Any] = {}
        self.model = _network(width)

    def predict(self, docs: Iterable[Doc]) -> Any:
        return self.model.predict(list(docs))

    def set_annotations(self, docs: Iterable[Doc], scores: Any) -> None:
        for doc in docs:
            doc.user_data["chances"], scores = scores[: len(doc)], scores[len(doc) :]


@Language.factory(COMPONENT, default_config={"width": 96})
def _make_tagger(nlp: Language, name: str, width: int) -> ActTagger:
    return ActTagger(nlp.vocab, name, width)
