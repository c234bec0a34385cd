"""What a row's words and place say of it: running text, closing formula, signature or heading."""

import functools
import re
import tomllib
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from rapidfuzz import fuzz, process

from lignage.extract.rows import Placed, Row
from lignage.thesaurus.folding import fold

_ALIKE = 80
_LABEL = re.compile(r"^\W*([BMS]|N[°o^]*|Bapt\w*|S[eé]p\w*|Mar\w?)\W*\d|^\W*\d{1,3}\W*[BMS]?\W*$")


@functools.cache
def cue_file() -> dict[str, Any]:
    return tomllib.loads(Path(__file__).with_name("cues.toml").read_text(encoding="utf-8"))


@functools.lru_cache(maxsize=1 << 16)
def _is(kind: str, word: str) -> bool:
    known = (one for words in cue_file()["words"].values() for one in words[kind].split())
    return bool(process.extractOne(word, known, scorer=fuzz.ratio, score_cutoff=_ALIKE))


def words_of(kind: str, *rows: Row) -> list[str]:
    """The words of these rows that are of this kind, misread or not."""
    return [word for row in rows for word in fold(row.text).split() if _is(kind, word)]


def leads_to_a_date(row: Row) -> bool:
    """Whether the row ends as `né` or `décédée le` do, so that a date on the next one is theirs."""
    last = fold(row.text).removesuffix(" le").removesuffix(" du").split()[-1:]
    return any(set(last) & set(words["leading"].split()) for words in cue_file()["words"].values())


def opens_as_an_act(row: Row) -> bool:
    """Whether its first word is one that opens acts. `L'an` is folded to two words."""
    firsts = {one for words in cue_file()["words"].values() for one in words["first"].split()}
    start = fold(row.text).split()[:2]
    return bool(firsts & {"".join(start[:1]), "".join(start)})


def ends_with_a_title(row: Row) -> bool:
    return any(_is("title", word) for word in fold(row.text).split()[-2:])


def is_prose(row: Row) -> bool:
    """Signatures hold particles too, so short words count for little."""
    known = sum(map(len, words_of("prose", row)))
    small = [word[0].islower() for word in row.text.split() if len(word) > 2]
    return known >= 10 or (known >= 4 and sum(small) >= max(3, len(small) / 2))


def is_signature(row: Row) -> bool:
    return row.left > 0.15 and not is_prose(row)


def is_heading(row: Row) -> bool:
    """A folio number or a running head, if it stands at the top of a leaf."""
    numbered = len(row.text) < 45 and bool(words_of("heading", row))
    return numbered or (row.left > 0.5 and not is_prose(row))


def closes(rows: Sequence[Row]) -> bool:
    """Whether the last of these rows end an act: by its formula, a signature or a short line."""
    last = rows[-2:]
    return bool(words_of("closing", *last)) or any(
        is_signature(row) or (row.right < 0.7 and row.left < 0.15) for row in last
    )


def margin_blocks(margin: Sequence[Row]) -> list[list[Row]]:
    """The margin's rows, grouped into labels and notes."""
    blocks: list[list[Row]] = []
    for row in margin:
        follows = blocks and -0.5 < row.level - blocks[-1][-1].level < 2.2
        if follows and not (len(blocks[-1]) > 1 and _LABEL.match(row.text)):
            blocks[-1].append(row)
        else:
            blocks.append([row])
    return blocks


def without_signatures(rows: Sequence[Row]) -> list[Placed]:
    """The lines of an act's text, up to where its signatures start."""
    end = next((at + 1 for at in reversed(range(len(rows))) if is_prose(rows[at])), len(rows))
    # The last words of the text may stand alone on a row.
    while end < len(rows) and _runs_on(rows[end - 1], rows[end]):
        end += 1
    last = list(rows[end - 1].lines)
    # The first to sign often does so beside them.
    while len(last) > 1 and _is_a_name(Row((last[-1],))):
        del last[-1]
    return [line for row in rows[: end - 1] for line in row.lines] + last


def _is_a_name(row: Row) -> bool:
    return row.text[0].isupper() and not is_prose(row) and not words_of("closing", row)


def _runs_on(before: Row, row: Row) -> bool:
    if words_of("closing", row):
        return True
    unfinished = row.text[0].islower() or not (
        before.text[-1] == "." or words_of("closing", before)
    )
    return row.left < 0.1 and before.right > 0.85 and unfinished
