"""From an act's text to its type, dates, persons, notes and flags."""

import re
from collections.abc import Iterator
from dataclasses import replace
from itertools import pairwise

import numpy as np

from lignage.extract.understanding import cues, notes
from lignage.extract.understanding.cleaning import ILLEGIBLE, Prose, running
from lignage.extract.understanding.dating import Dated, act_dates, date_phrases, read_hour
from lignage.extract.understanding.labels import ROLES
from lignage.extract.understanding.moulds import act_type, pour
from lignage.extract.understanding.persons import as_mention, gather, merge, tidy
from lignage.extract.understanding.pieces import Name, Piece, find_pieces
from lignage.extract.understanding.rereading import reread
from lignage.extract.understanding.tagger import Tagged, tagger
from lignage.records.act import Act, Span
from lignage.standardize.markup import is_tagged, read_markup
from lignage.thesaurus.folding import fold
from lignage.thesaurus.terms import is_here

_SURE_DATE = {True: 0.98, False: 0.6}
_SURE_YEAR = {True: 0.95, False: 0.8}
"""For read text and for typed text, where a word that fits badly is a clerk's own spelling."""
_SURE_OPENING = 0.6
_SHORTEST_ACT = 14
"""In words."""
_PRINCIPALS = [ROLES.index(role) for role in ("subject", "groom", "bride", "father", "mother")]


def read_act(act: Act) -> Iterator[Act]:
    """The act understood, or the several acts that its text turns out to hold."""
    tagged, margin, faults = _tagged(act)
    cuts = [0, *_openings(tagged), len(tagged.words)]
    if len(cuts) == 2 or is_tagged(act.text or ""):
        yield _understood(act, tagged, margin, faults, fused=len(cuts) > 2)
        return
    starts = [0, *(tagged.prose.places[tagged.words[cut].start] for cut in cuts[1:-1])]
    for number, (start, end) in enumerate(pairwise([*starts, len(act.text or "")]), 1):
        part = _cut_out(act, number, start, end)
        yield _understood(part, *_tagged(part), fused=False)


def _tagged(act: Act) -> tuple[Tagged, str, list[str]]:
    """The act's own words, what stands in its margin, and the faults of its tags."""
    text, faults = act.text or "", []
    body, margins = Prose.of(text), [Prose.of(act.margin or "")]
    if is_tagged(text):
        tags, regions, found = read_markup(text)
        faults = list(map(str, found))
        edits = [(*span, "") for span in tags] + [(*span, " ") for span in regions["striped"]]
        blanks = (_with_tags(span, tags) for span in regions["unreadable"])
        body = body.edited(edits + [(*span, ILLEGIBLE) for span in blanks])
        margins += [_within(body, [span]) for span in regions["margin"]]
        outside = [(0, len(text))] if not regions["text"] else regions["text"]
        body = _within(body, outside, regions["margin"])
    elif heading := notes.heading().search(text):
        margins.append(Prose.of(text[heading.end() :]))
        body = Prose.of(text[: heading.start()])
    margin = " ".join(running(one, tagger().lexicon.known).text for one in margins if one.text)
    return tagger().tag(body), margin.strip(), faults


def _with_tags(span: Span, tags: list[Span]) -> Span:
    start = next(start for start, end in tags if end == span[0])
    return start, next((end for start, end in tags if start == span[1]), span[1])


def _within(prose: Prose, spans: list[Span], but: list[Span] | None = None) -> Prose:
    kept = [
        at
        for at, place in enumerate(prose.places)
        if any(a <= place < b for a, b in spans) and not any(a <= place < b for a, b in but or ())
    ]
    return Prose("".join(prose.text[at] for at in kept), [prose.places[at] for at in kept])


def _openings(tagged: Tagged) -> list[int]:
    """The words at which another act starts, with a family named on either side."""
    likely = np.flatnonzero(tagged.chances["opening"][:, 1] > _SURE_OPENING).tolist()
    if not likely or likely[-1] < _SHORTEST_ACT:
        return []
    named = tagged.chances["field"][:, 1:3].sum(1) * tagged.chances["role"][:, _PRINCIPALS].sum(1)
    cuts = [0]
    for at in likely:
        sides = (named[cuts[-1] : at], named[at:])
        if all(len(side) >= _SHORTEST_ACT and side.sum() > 1.6 for side in sides):
            cuts.append(at)
    return cuts[1:]


def _cut_out(act: Act, number: int, start: int, end: int) -> Act:
    """One of the acts of a fused text. What the input states is taken to be about the first."""
    text = act.text or ""
    own = text[start:end].rstrip()
    first = text.count("\n", 0, start)
    opened = number > 1 or act.part in ("full", "start")
    closed = end < len(text) or act.part in ("full", "end")
    part = replace(
        act,
        id=f"{act.id}.{number}",
        text=own,
        lines=act.lines[first : first + own.count("\n") + 1],
        word_confidences=act.word_confidences[len(text[:start].split()) :][: len(own.split())],
        part=("full" if closed else "start") if opened else ("end" if closed else "center"),
        flags=(*act.flags, "split"),
    )
    if number == 1:
        return part
    source = part.lines[0].source if part.lines else act.source
    return replace(
        part,
        source=source,
        type=None,
        date=None,
        event_date=None,
        margin=None,
        margin_lines=(),
        notes=(),
    )


def _understood(act: Act, tagged: Tagged, margin: str, faults: list[str], fused: bool) -> Act:
    flags = [*act.flags, *["bad-markup"] * bool(faults)]
    details = {"markup": "; ".join(faults)} if faults else {}
    act = replace(
        act, margin=act.margin or margin or None, notes=act.notes or notes.read_notes(margin)
    )
    if not tagged.words:
        return replace(
            act, type=act.type or "other", flags=tuple(flags), details={**details, **act.details}
        )
    read = act.origin == "read"
    kind, sureness = (act.type, 1.0) if act.type else act_type(tagged)
    names, pieces = find_pieces(tagged)
    flags += _flags(tagged, names, margin)
    phrases = date_phrases(tagged, pieces)
    made, happened = act_dates(tagged, phrases, act.year)
    if kind == "marriage":
        happened = made
    date = act.date or (made.date if made else None)
    casts = pour(tagged, names, kind, "twins" in flags)
    everyone = gather(tagged, casts, pieces, phrases, date, kind)
    if read:
        reread(everyone, act)
    persons = merge(everyone, kind, 0.3 if read else 0.15)
    if any(p.role == "mother" and p.facts.get("marital_status") == "single" for p in persons):
        flags.append("unknown-parents")
    if not act.date:
        flags += _date_flags(made, read)
    if fused or _holds_two(tagged, names, "twins" in flags):
        flags.append("fused")
    found = _circumstances(tagged, pieces)
    spans = {key: dated.span for key, dated in (("date", made), ("event_date", happened)) if dated}
    written_place = found.get("place_written", ("", None))[0]
    return replace(
        act,
        type=kind,
        date=date,
        event_date=act.event_date or (happened.date if happened else None),
        place=act.place or (None if is_here(written_place) else written_place) or None,
        persons=tuple(as_mention(tagged, person, sureness) for person in persons),
        flags=tuple(dict.fromkeys(flags)),
        details={**details, **{key: value for key, (value, _) in found.items()}, **act.details},
        spans={**spans, **{key: span for key, (_, span) in found.items()}, **act.spans},
    )


def _flags(tagged: Tagged, names: list[Name], margin: str) -> list[str]:
    """Names are left out: Sauvage and Besson are surnames too."""
    edges = [0, *(at for name in names for at in (name.first, name.last)), len(tagged.words)]
    between = " x ".join(
        fold(tagged.text(a, b)) for a, b in zip(edges[::2], edges[1::2], strict=True)
    )
    found = cues.exactly("flags", between)
    voided = "voided" in cues.exactly("flags", fold(margin)) or re.search(
        r"\b(nul|annule)$", fold(margin)[:12]
    )
    return found + ["voided"] * bool(voided) + ["illegible"] * (ILLEGIBLE in tagged.prose.text)


def _date_flags(made: Dated | None, read: bool) -> list[str]:
    if made is None:
        return ["uncertain-date"]
    # `Mil huit cent` is more often a year whose end was not read than it is 1800.
    is_cut = read and (made.date.year or 1) % 100 == 0
    return ["uncertain-date"] * (made.chance < _SURE_DATE[read]) + ["doubtful-year"] * (
        is_cut or made.year_chance < _SURE_YEAR[read]
    )


def _holds_two(tagged: Tagged, names: list[Name], twins: bool) -> bool:
    """Whether the text has two children and two mothers, though no second opening was found."""
    roles = [tagged.mean("role", name.first, name.last) for name in names]
    sure = [
        max(chances, key=chances.__getitem__) for chances in roles if max(chances.values()) > 0.85
    ]
    if "groom" in sure or "bride" in sure:
        return min(sure.count("groom"), sure.count("bride")) > 1
    return not twins and min(sure.count("subject"), sure.count("mother")) > 1


def _circumstances(tagged: Tagged, pieces: list[Piece]) -> dict[str, tuple[str, Span]]:
    """The hours and places of the act and of its event."""
    found = {}
    for key, occasion in (("hour", "act"), ("event_hour", "event")):
        if hour := read_hour(tagged, pieces, occasion):
            found[key] = hour
    keys = {("town", "act"): "place_written", ("town", "event"): "event_place"}
    keys |= {("department", "act"): "department", ("number", "event"): "event_street_number"}
    keys |= {("street_type", "event"): "event_street_type", ("street", "event"): "event_street"}
    for piece in pieces:
        occasions = tagged.mean("occasion", piece.first, piece.last)
        if named := keys.get((piece.field, max(occasions, key=occasions.__getitem__))):
            found.setdefault(named, (tidy(piece.text(tagged)), piece.span(tagged)))
    return found
