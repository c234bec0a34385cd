"""An act's text as running prose, with the way back to each character's place in the source."""

import re
import unicodedata
from collections.abc import Callable, Container, Iterable
from dataclasses import dataclass

from lignage.records.act import Span
from lignage.thesaurus.folding import squeeze

_STRUCK = re.compile(r">[^<>]{0,200}<|~~[^~]{1,200}~~")
_ILLEGIBLE = re.compile(r"\[(?:\?+|\.{2,}|…|illisible|illegible|blanc|en blanc)\]|\?{2,}", re.I)
# Transcribers' remarks, and the calls to a printed form's footnotes.
_ASIDE = re.compile(r"[\[(](?:sic|\?|rayé[^\]]*|barré[^\]]*|biffé[^\]]*)[\])]|\(\d\d?\)", re.I)
_LINE_END = re.compile(r"(?<![^\W\d_])([^\W\d_]++)( ?[-¬=])?[ *]*\n[ *]*(?:[-=] ?)?(?=([^\W\d_]+))")
_SHORT_HALF = 4
ILLEGIBLE = "[?]"


@dataclass(frozen=True, slots=True)
class Prose:
    text: str
    places: list[int]
    """Where each character stands in the source."""

    @classmethod
    def of(cls, source: str) -> "Prose":
        return cls(source, list(range(len(source))))

    def span(self, start: int, end: int) -> Span:
        return self.places[start], self.places[end - 1] + 1

    def edited(self, edits: Iterable[tuple[int, int, str]]) -> "Prose":
        """With each stretch replaced. One that starts inside an earlier one is trimmed."""
        pieces, places, done = [], [], 0
        for start, end, new in sorted(edits, key=lambda edit: (edit[0], -edit[1])):
            if end > done and end > start:
                start, new = max(start, done), new * (start >= done)
                pieces += [self.text[done:start], new]
                places += self.places[done:start] + [self.places[start]] * len(new)
                done = end
        return Prose("".join(pieces) + self.text[done:], places + self.places[done:])

    def without(self, pattern: str | re.Pattern[str], new: str | Callable[[str], str]) -> "Prose":
        found = list(re.finditer(pattern, self.text))
        edits = ((*m.span(), new if isinstance(new, str) else new(m[0])) for m in found)
        return self.edited(edits) if found else self


def running(prose: Prose, known: Container[str]) -> Prose:
    """Without struck words and line ends. `known` holds the squeezed words that may be joined."""
    if not unicodedata.is_normalized("NFC", prose.text):
        prose = prose.without("\\w[\u0300-\u036f]+", lambda w: unicodedata.normalize("NFC", w))
    prose = prose.without(_STRUCK, " ").without("[\\^\r\u00ad]", "").without("[’‘ʼ`]", "'")
    prose = prose.without(_ILLEGIBLE, lambda mark: ILLEGIBLE)
    prose = prose.without(_ASIDE, lambda mark: mark if mark == ILLEGIBLE else "")
    # Letters that the transcriber supplied: Cath[erine].
    prose = prose.without(r"\[(?!\?\])|(?<!\[\?)\]", "")
    ends = _LINE_END.finditer(prose.text)
    prose = prose.edited((end.end(1), end.end(), _joint(end, known)) for end in ends)
    return prose.without(r"\s{2,}|[^\S ]", " ")


def _joint(end: re.Match[str], known: Container[str]) -> str:
    """What stands between the last word of a line and the first of the next."""
    left, dash, right = end.groups()
    whole = squeeze(left + right) in known
    halves = [squeeze(half) in known for half in (left, right)]
    apart = all(halves)
    if not dash:
        # A rare or misread name is known by its halves, of which neither is a word.
        whole |= left.istitle() and len(left) <= _SHORT_HALF and not any(halves)
        return "" if whole and not apart and right[0].islower() else " " + "* " * ("*" in end[0])
    if (left[-1].islower() and right[0].isupper()) or (left.isupper() and right.istitle()):
        return "-" if dash == "-" else " "
    return "-" if apart and not whole and min(len(left), len(right)) > 3 else ""
