"""Numbers in words, digits or Roman numerals.

Every spelling of the numbers that acts use is listed from the language files, so that a misread
one is matched as a whole. Parsers of modern prose stop at the first wrong letter.
"""

import re
from functools import cache

from lignage.standardize.guesses import Phrases
from lignage.thesaurus.folding import squeeze
from lignage.thesaurus.languages import languages

_DIGITS = re.compile(r"(\d{1,4})(?:e|er|ere|re|eme|ieme|me|o|a|st|nd|rd|th|d)?", re.ASCII)
_ROMAN = re.compile("m{0,2}(cm|cd|d?c{0,4})(xc|xl|l?x{0,4})(ix|iv|v?i{0,4})")
_NUMERALS = {"i": 1, "v": 5, "x": 10, "l": 50, "c": 100, "d": 500, "m": 1000}
_OLD_SPELLINGS = re.compile(r"(?<=ie)s(?=me)|(?<=cent)s(?!ix|ept|eize|oix|econd)")


def number_form(text: str) -> str:
    """`text` squeezed, without the letters that old spelling adds: `sixiesme`, `cents`."""
    return _OLD_SPELLINGS.sub("", squeeze(text))


@cache
def spellings(language: str, ordinal: bool = False) -> dict[int, list[str]]:
    """The ways to write each number below 120, the usual one first."""
    table = languages()[language].get("numbers", {})
    cardinals, ordinals = (
        {int(value): forms for value, forms in table.get(kind, {}).items()}
        for kind in ("cardinals", "ordinals")
    )
    units = ordinals if ordinal else cardinals
    tens = ordinals if ordinal and table.get("ordinal_tens") else cardinals
    found: dict[int, list[str]] = {}
    for ten in sorted(value for value in tens if value >= 20 and value % 10 == 0):
        for unit in range(1, 20 if ten in (*table.get("scores", ()), 100) else 10):
            links = [" "]
            if unit in (1, 10, 11):
                links += [f" {joiner} " for joiner in table.get("joiner", ())]
            found.setdefault(ten + unit, []).extend(
                first + link + last
                for first in tens[ten]
                for last in units.get(unit, ())
                for link in links
            )
    for value, forms in units.items():
        found.setdefault(value, []).extend(forms)
    return found


@cache
def small_numbers(highest: int = 119) -> Phrases[int]:
    return Phrases(
        {
            number_form(form): value
            for language in languages()
            for ordinal in (False, True)
            for value, forms in spellings(language, ordinal).items()
            for form in forms
            if value <= highest
        }
    )


@cache
def years() -> Phrases[int]:
    found: dict[str, int] = {}
    for language, tables in languages().items():
        table = tables.get("numbers", {})
        endings = spellings(language, bool(table.get("ordinal_tens"))) | {0: [""]}
        tails = [(n, number_form(form)) for n in range(100) for form in endings.get(n, ())]
        for century, heads in table.get("centuries", {}).items():
            joined = [
                f"{head} {joiner}" for head in heads for joiner in table.get("after_century", ())
            ]
            for head in map(number_form, (*heads, *joined)):
                found |= {head + tail: int(century) + n for n, tail in tails}
    return Phrases(found)


def read_figures(form: str) -> int | None:
    """A squeezed number in digits (`3e`, `21st`) or Roman numerals (`xiv`)."""
    if digits := _DIGITS.fullmatch(form):
        return int(digits[1])
    if not form or not _ROMAN.fullmatch(form):
        return None
    values = [_NUMERALS[letter] for letter in form]
    return sum(-v if v < after else v for v, after in zip(values, [*values[1:], 0], strict=True))


def read_number(text: str) -> int | None:
    """A number below 120 or a year, if `text` is exactly that."""
    form = number_form(text)
    # In this order because `dix` is a Roman numeral too.
    return small_numbers().values.get(form) or read_figures(form) or years().values.get(form)
