"""Group a register's lines into acts, across gutters and pages."""

from collections import Counter
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from pathlib import Path

from lignage.extract import cues
from lignage.extract.rows import Placed, Row, leaves_of
from lignage.extract.starts import find_starts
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
            first = draft.body[0].lines[0][1]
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


def parts_of(leaf: list[Row]) -> tuple[list[Row], list[list[Row]]]:
    """A leaf's body without its running head, and the blocks of its margin."""
    body = [row for row in leaf if not row.in_margin]
    while len(body) > 1 and cues.is_heading(body[0]):
        del body[0]
    return body, cues.margin_blocks([row for row in leaf if row.in_margin])


def _split_leaf(leaf: list[Row], draft: _Draft) -> list[_Draft]:
    body, blocks = parts_of(leaf)
    starts = find_starts(draft.body, body, [block[0].level for block in blocks])
    drafts, tops = [draft], [-float("inf")]
    for at, row in enumerate(body):
        if at in starts:
            drafts.append(_Draft(opened=True))
            tops.append(row.level)
        drafts[-1].body.append(row)
    for block in blocks:
        # A label may begin a little above its act's first line.
        beside = sum(top - 1.2 <= block[0].level for top in tops) - 1
        next((one for one in drafts[beside:] if one.body), drafts[-1]).margin += block
    return drafts


def _act(draft: _Draft, closed: bool, number: int) -> Act:
    body, margin = _lines(draft.body), _lines(draft.margin)
    lines = cues.without_signatures(draft.body) if closed else body
    signatures = body[len(lines) :]
    first = lines[0][1]
    frame = f"-p{first.frame + 1}" if first.frame else ""
    letters = sum(len(line.text) for line, _ in lines)
    return Act(
        id=f"{Path(first.source).stem}{frame}-{number}",
        source=first.source,
        origin="read",
        text=_text(lines),
        margin=_text(margin) or None,
        part=_PARTS[draft.opened, closed],
        details={"signatures": _text(signatures)} if signatures else {},
        lines=tuple(ref for _, ref in lines),
        margin_lines=tuple(ref for _, ref in margin),
        word_confidences=tuple(word.confidence for line, _ in lines for word in line.words),
        confidence=sum(len(line.text) * line.confidence for line, _ in lines) / letters,
    )


def _lines(rows: list[Row]) -> list[Placed]:
    return [line for row in rows for line in row.lines]


def _text(lines: list[Placed]) -> str:
    return "\n".join(line.text for line, _ in lines)
