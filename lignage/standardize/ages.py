"""Ages, in years."""

import re
from functools import cache, lru_cache

from lignage.standardize.guesses import Phrases
from lignage.standardize.numbers import number_form, read_number, small_numbers
from lignage.thesaurus.folding import fold
from lignage.thesaurus.languages import meanings, word_set

OLDEST = 119
_YEARS = {"year": 1, "month": 1 / 12, "week": 7 / 365.25, "day": 1 / 365.25}
_YEARS |= {"hour": 1 / 8766, "instant": 0}
_DECIMAL = re.compile(r"\d+(?:[.,]\d+)?")
_FRACTION = re.compile(r"(?:(\d+) +)?(\d\d?)/(\d\d?)")


@cache
def _units() -> Phrases[str]:
    return Phrases(
        {form: unit for form, unit in meanings("ages", "units").items() if len(form) > 2}
    )


@lru_cache(maxsize=1 << 14)
def parse_age(text: str, misread: bool = False) -> float | None:
    """`31`, `2,5`, `3/12`, `quatre mois et demi`, `1 an 6 mois`, `about forty years`.

    With `misread`, the words are known to be an age, and the nearest one is taken.
    """
    text = text.strip()
    if _DECIMAL.fullmatch(text):
        age: float | None = float(text.replace(",", "."))
    elif fraction := _FRACTION.fullmatch(text):
        whole, part, of = (int(number or 0) for number in fraction.groups())
        age = whole + part / of if 0 < part < of else None
    elif re.search(r"^-\s*\d|\d[-/]\d+[-/]\d", text):
        age = None
    else:
        age = _spelled(re.sub(r"(?<=\d)[.,]5\b|½|\b1/2\b", " demi ", text), misread)
    return round(age, 4) if age is not None and age <= OLDEST else None


def _spelled(text: str, misread: bool) -> float | None:
    units = meanings("ages", "units")
    if units.get(number_form(text)) == "instant":
        return 0.0
    words = re.findall(r"\d+|[^\W\d]+", fold(text))
    if misread and len(words) > 1 and not any(word in units for word in words):
        guess = _units().guesses(words[-1])
        if not read_number(words[-1]) and guess and guess[0].chance > 0.5:
            words[-1] = next(form for form, unit in units.items() if unit == guess[0].value)
    parts: list[float] = []
    pending: list[str] = []
    half, scale = 0.0, None
    for word in words:
        if word in word_set("ages", "half"):
            half = 0.5
        elif word in units and (len(word) > 1 or (pending and pending[-1].isdigit())):
            scale = _YEARS[units[word]]
            number = _count(pending, misread)
            if number is not None or scale < _YEARS["week"]:
                parts.append(((number or 0) + half) * scale)
                half = 0.0
            pending = []
        elif pending or word not in word_set("numbers", "joiner"):
            pending.append(word)
    if not parts:
        # A bare number, or one after its unit as in Latin.
        number = _count(pending, misread)
        if not misread and scale is None and not _ends_in_number(pending):
            return None
        return None if number is None else (number + half) * (scale or 1)
    return sum(parts) + half * (scale or 0)


def _ends_in_number(words: list[str]) -> bool:
    """`9 meses` is not nine years."""
    said = [word for word in words if word not in word_set("dates", "fillers")]
    return bool(said) and (said[-1].isdecimal() or number_form(said[-1]) in small_numbers().values)


def _count(words: list[str], misread: bool) -> int | None:
    digits = [word for word in words if word.isdecimal()]
    if digits:
        return int(digits[0][:4])
    known = small_numbers().values
    counted = [word for word in words if word in known]
    whole = number_form("".join(words))
    if whole in known:
        return known[whole]
    if not misread:
        # Of `trente ou quarante`, the first.
        forms = (number_form("".join(counted[:end])) for end in range(len(counted), 0, -1))
        return next((known[form] for form in forms if form in known), None)
    guesses = small_numbers().guesses(whole) if whole else []
    return guesses[0].value if guesses and guesses[0].chance > 0.3 else _count(words, False)
