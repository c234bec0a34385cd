"""Group a register's lines into acts, across gutters and pages."""

from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from pathlib import Path

from lignage.extract import cues
from lignage.extract.rows import Row, leaves_of
from lignage.records.act import Act, Part
from lignage.records.page import Page

_MOST_LINES = 400
"""No act is longer. Text in which no opening is ever found is cut here, to bound memory."""
_PARTS: dict[tuple[bool, bool], Part] = {
    (True, True): "full",
    (True, False): "start",
    (False, True): "end",
    (False, False): "center",
}


@dataclass(slots=True)
class _Draft:
    opened: bool
    body: list[Row] = field(default_factory=list)
    margin: list[Row] = field(default_factory=list)


def split_acts(pages: Iterable[Page], loose: bool) -> Iterator[Act]:
    """The acts of one register's pages. With `loose`, no act runs from one page to the next."""
    counts: Counter[tuple[str, int]] = Counter()
    for draft, closed in _drafts(pages, loose):
        # What precedes the first act is a title or a stray mark unless it reads as a sentence.
        if draft.body and (draft.opened or any(map(cues.is_prose, draft.body))):
            first = draft.body[0].ref
            counts[first.source, first.frame] += 1
            yield _act(draft, closed, counts[first.source, first.frame])


def _drafts(pages: Iterable[Page], loose: bool) -> Iterator[tuple[_Draft, bool]]:
    """Each run of lines, and whether its end was seen."""
    draft = _Draft(opened=False)
    for page in pages:
        for leaf in leaves_of(page) if page.kind == "acts" else ():
            *finished, draft = _split_leaf(leaf, draft)
            yield from ((done, True) for done in finished)
        if loose or len(draft.body) > _MOST_LINES:
            yield draft, cues.closes(draft.body)
            draft = _Draft(opened=False)
    yield draft, cues.closes(draft.body)


def _split_leaf(leaf: list[Row], draft: _Draft) -> list[_Draft]:
    body = [row for row in leaf if row.line.zone == "body"]
    blocks = cues.margin_blocks([row for row in leaf if row.line.zone == "margin"])
    labels = [block[0].level for block in blocks]
    while len(body) > 1 and cues.is_heading(body[0]):
        del body[0]
    drafts, tops = [draft], [-float("inf")]
    for at, row in enumerate(body):
        current = drafts[-1]
        begun = current.opened and sum(len(other.text) for other in current.body) < 90
        if not begun and cues.start_odds(body, at, labels, current.body) > 0:
            drafts.append(_Draft(opened=True))
            tops.append(row.level)
        drafts[-1].body.append(row)
    for block, level in zip(blocks, labels, strict=True):
        # A label may begin a little above its act's first line.
        beside = sum(top - 1.2 <= level for top in tops) - 1
        next((one for one in drafts[beside:] if one.body), drafts[-1]).margin += block
    return drafts


def _act(draft: _Draft, closed: bool, number: int) -> Act:
    end = cues.signatures_from(draft.body) if closed else len(draft.body)
    rows, signatures = draft.body[:end], draft.body[end:]
    first = rows[0].ref
    frame = f"-p{first.frame + 1}" if first.frame else ""
    letters = sum(len(row.text) for row in rows)
    return Act(
        id=f"{Path(first.source).stem}{frame}-{number}",
        source=first.source,
        origin="read",
        text=_text(rows),
        margin=_text(draft.margin) or None,
        part=_PARTS[draft.opened, closed],
        details={"signatures": _text(signatures)} if signatures else {},
        lines=tuple(row.ref for row in rows),
        margin_lines=tuple(row.ref for row in draft.margin),
        confidence=sum(len(row.text) * row.line.confidence for row in rows) / letters,
    )


def _text(rows: list[Row]) -> str:
    return "\n".join(row.text for row in rows)
