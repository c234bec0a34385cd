"""Tell given names from the surname in a name written as one."""

import math
from functools import cache

from lignage.thesaurus.folding import squeeze
from lignage.thesaurus.frequencies import Frequencies
from lignage.thesaurus.languages import word_set
from lignage.thesaurus.names import split_alias

_SURNAME_FIRST = 0.1
_SECOND_SURNAME = 0.1
_NO_SURNAME = 0.1
_NO_GIVEN_NAME = 0.02


@cache
def base_frequencies() -> tuple[Frequencies, Frequencies]:
    return Frequencies("given"), Frequencies("surname")


def split_name(
    name: str, frequencies: tuple[Frequencies, Frequencies] | None = None
) -> tuple[str | None, str | None]:
    """The given names and the surname, by the chances of each word as one or the other.

    A comma or capitals settle it where they are used: `Roy, Marie`, `ROY Marie`.
    """
    plain, alias = split_alias(name)
    ending = name[len(plain) :] if alias else ""
    given, surname = _split(plain, frequencies or base_frequencies())
    return given or None, (surname + ending).strip() or None


def _split(name: str, frequencies: tuple[Frequencies, Frequencies]) -> tuple[str, str]:
    before, _, after = name.partition(",")
    if before.strip() and after.strip() and "," not in after:
        return after.strip(), before.strip()
    words = name.split()
    if not words or len(words) > 20:
        return name, ""
    cuts = [(words[:at], words[at:], 1.0) for at in range(len(words) + 1)]
    cuts += [(words[at:], words[:at], _SURNAME_FIRST) for at in range(1, len(words))]
    given, surname, _ = max(
        cuts, key=lambda cut: math.log(cut[2]) + _fit(cut[0], cut[1], name, *frequencies)
    )
    return " ".join(given), " ".join(surname)


def _fit(
    given: list[str], surname: list[str], name: str, givens: Frequencies, surnames: Frequencies
) -> float:
    particles = word_set("names", "particles")
    log = math.log(_NO_SURNAME if not surname else _NO_GIVEN_NAME if not given else 1)
    for word in given:
        parts = [squeeze(part) for part in word.split("-")]
        log += sum(math.log(givens.chance(part, less=1)) for part in parts)
        log -= 8 * (parts[0] in particles or (_in_capitals(word) and not name.isupper()))
    forms = [squeeze(word) for word in surname]
    if forms:
        apart = math.prod(
            0.02 if form in particles else surnames.chance(form, less=1) * _SECOND_SURNAME
            for form in forms
        )
        log += math.log(apart / _SECOND_SURNAME + surnames.known("".join(forms), less=1) + 1e-300)
        log -= 8 * (forms[-1] in particles)
    return log


def _in_capitals(word: str) -> bool:
    return word.isupper() and len(squeeze(word)) > 2
