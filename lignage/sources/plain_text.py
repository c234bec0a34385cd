"""Plain text that holds one act or many."""

import re
from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass, field
from pathlib import Path

from lignage.records.act import Act
from lignage.records.staged import Entry
from lignage.sources.aside import BadRow, quoted
from lignage.sources.decoding import UNDECODED, lines_of, mixed_encodings
from lignage.sources.harvest import Harvest, NotActs
from lignage.sources.values import meanings, tidy
from lignage.standardize.markup import is_tagged, read_markup
from lignage.thesaurus.folding import fold

_OPENS = 0.5
_SHORTEST_ACT = 80
"""In characters. An act that is shorter so far has not ended, whatever the next line looks like."""
_WHOLE_ACT = 150
_RULE = re.compile(r"[-=_*#~ ]*")
_LABEL = re.compile(
    r"(?:[BMS]\.? ?|N[°ºo]\.? ?)?[0-9]{1,4}\b.{0,60}|[BMS]\. .{0,60}", re.IGNORECASE
)
_FIRST_TAG = re.compile(r"^<(begin|text)>", re.IGNORECASE | re.MULTILINE)
_BEGIN = re.compile(r"<begin>", re.IGNORECASE)


@dataclass(slots=True)
class _Block:
    row: int
    lines: list[str] = field(default_factory=list)
    opens: bool = False
    margin: list[str] = field(default_factory=list)

    @property
    def text(self) -> str:
        return "\n".join(self.lines)


def read_text(path: Path, harvest: Harvest) -> None:
    lines = []
    for number, line in enumerate(lines_of(path, harvest), 1):
        if UNDECODED.search(line):
            raise mixed_encodings(harvest.source, number)
        lines.append(tidy(line))
    if _act_words(" ".join(lines[:2000])) < 2:
        raise _not_acts(harvest)
    whole = "\n".join(lines)
    for fault in read_markup(whole).faults if is_tagged(whole) else ():
        harvest.remark(f"{fault}.")
    tagged = _FIRST_TAG.search(whole)
    blocks = _tagged(lines) if tagged else _acts(_paragraphs(lines, harvest), harvest)
    # The notes that come with a register speak of baptisms and burials too.
    if not (tagged or harvest.named or any(block.opens for block in blocks)):
        raise _not_acts(harvest)
    for position, block in enumerate(blocks):
        margin = "\n".join(block.margin) or None
        act = Act("", harvest.source, "transcribed", text=block.text.strip(), margin=margin)
        try:
            if act.text:
                harvest.add(Entry(act, row=block.row, position=position))
        except BadRow as fault:
            harvest.reject(block.row, fault, block.text)


def _not_acts(harvest: Harvest) -> NotActs:
    return NotActs(
        f"{harvest.source}: is text, but does not read like acts of birth, marriage or death. "
        "Check that it is the right file."
    )


def _act_words(text: str) -> int:
    return len(meanings("act_words").keys() & set(fold(text).split()))


def _tagged(lines: list[str]) -> Iterator[_Block]:
    """In the Belfort tags, each act starts with <begin>."""
    block = _Block(1)
    for number, line in enumerate(lines, 1):
        if _BEGIN.match(line):
            yield block
            block = _Block(number)
        block.lines.append(line)
    yield block


def _paragraphs(lines: list[str], harvest: Harvest) -> Iterator[_Block]:
    """Runs of lines, cut at blank lines and at each line that opens an act."""
    block, length, opening = _Block(1), 0, harvest.opening
    for at, line in enumerate(lines):
        harvest.advance(at, len(lines))
        if _RULE.fullmatch(line):
            yield block
            block, length = _Block(at + 2), 0
            continue
        previous = block.lines[-1] if block.lines else ""
        # A date in the midst of an act follows a small word or a comma.
        may_open = not block.opens or (length >= _SHORTEST_ACT and not _runs_on(previous, line))
        following = next(filter(None, lines[at + 1 : at + 3]), "")
        if (
            may_open
            and not _is_label(line, following, opening)
            and _opens(line, following, opening)
        ):
            label = _split_label(block)
            yield block
            block, length = _Block(at + 1, opens=True, margin=label), 0
        block.lines.append(line)
        length += len(line)
    yield block


def _opens(line: str, following: str, opening: Callable[[str], float]) -> bool:
    return opening(f"{line} {following}"[:200]) >= _OPENS


def _is_label(line: str, following: str, opening: Callable[[str], float]) -> bool:
    """A short line just before an opening can seem to be its start."""
    return len(line) < 40 and opening(following[:200]) >= max(_OPENS, opening(line))


def _runs_on(previous: str, line: str) -> bool:
    return previous.endswith((",", "-", "¬")) or (line[0].islower() and not previous.endswith("."))


def _split_label(block: _Block) -> list[str]:
    """Take `B. 12 Joseph Roy` off the end of what precedes an act."""
    for size in range(1, min(3, len(block.lines)) + 1):
        if _LABEL.fullmatch(block.lines[-size]) and not block.lines[-1].endswith("."):
            label = block.lines[-size:]
            del block.lines[-size:]
            return label
    return []


def _acts(paragraphs: Iterable[_Block], harvest: Harvest) -> list[_Block]:
    """Join to each act the paragraphs that carry it on, such as its signatures."""
    acts: list[_Block] = []
    titles: list[_Block] = []
    previous = None
    for block in filter(lambda block: block.lines, paragraphs):
        text = block.text
        if block.opens and previous and not previous.opens and not block.margin:
            holder = acts[-1] if acts else previous
            block.margin = _split_label(holder) if _LABEL.fullmatch(previous.lines[0]) else []
        is_whole = len(text) >= _WHOLE_ACT and _act_words(text) >= 3 and not text[0].islower()
        if block.opens or is_whole or (not acts and _act_words(text) >= 2 and len(text) > 60):
            acts.append(block)
        elif acts:
            acts[-1].lines += block.lines
        else:
            titles.append(block)
        previous = block
    if not acts and titles:
        return [_Block(titles[0].row, [line for title in titles for line in title.lines])]
    for title in titles[:5]:
        if title.lines:
            harvest.remark(f"line {title.row}, {quoted(title.text)}, is taken for a title.")
    return acts
