"""Standard forms of whole names, and the keys that search and linkage compare."""

import re
from functools import lru_cache

from lignage.thesaurus.folding import fold, squeeze
from lignage.thesaurus.languages import word_set
from lignage.thesaurus.lookup import BASE, Thesaurus

_DOUBT = re.compile(r"\[[^\]]*\]|\([^)]*\)")
WORD = re.compile(r"[^\W\d_]+(?:\^[^\W\d_]+)?")
_INITIALS = {"j bte": "Jean Baptiste", "j b": "Jean Baptiste", "jb": "Jean Baptiste"}
_INITIALS |= {"jbte": "Jean Baptiste", "j baptiste": "Jean Baptiste", "f x": "François Xavier"}
_INITIALS |= {"j bapt": "Jean Baptiste", "j m": "Jean Marie", "frs x": "François Xavier"}


def _given_words(given: str) -> list[str]:
    words: list[str] = WORD.findall(_DOUBT.sub("", given))
    for size in (2, 1):
        for start in range(len(words) - size + 1):
            if spelled := _INITIALS.get(fold(" ".join(words[start : start + size]))):
                words[start : start + size] = spelled.split()
    # Before another name, M. is Marie.
    if len(words) > 1 and words[0] in ("M", "m"):
        words[0] = "Marie"
    return [word for word in words if squeeze(word) not in word_set("names", "deceased")]


def is_unknown(name: str | None) -> bool:
    """Whether nothing is left of the name but a mark such as `[?]` or `inconnu`."""
    form = squeeze(_DOUBT.sub("", name or ""))
    return not form or form in word_set("names", "unknown")


def standard_given(given: str, sex: str | None = None, thesaurus: Thesaurus = BASE) -> str | None:
    """Each given name in its standard form: `J.-Bte Edward` is `Jean Baptiste Édouard`."""
    if is_unknown(given):
        return None
    if whole := thesaurus.index("given").by_form.get(squeeze(given)):
        return (thesaurus.family("given", given, sex) or whole[0]).standard
    names = []
    for word in _given_words(given):
        family = thesaurus.family("given", word, sex)
        names.append(family.standard if family else word.replace("^", "").capitalize())
    return " ".join(names) or None


def given_sex(given: str, thesaurus: Thesaurus = BASE) -> str | None:
    """The sex that the first telling name gives: Jean Marie is a man, Marie Joseph a woman."""
    return next(filter(None, map(thesaurus.sex, _given_words(given))), None)


def split_alias(surname: str) -> tuple[str, str]:
    """`Roy dit Lapensée` as the surname and the dit name. Either may be empty."""
    for word in WORD.finditer(surname):
        if squeeze(word[0]) in word_set("names", "aliases"):
            return surname[: word.start()].strip(" ,(-"), surname[word.end() :].strip(" ,)-")
    return surname, ""


def standard_surname(surname: str, thesaurus: Thesaurus = BASE) -> str | None:
    """One surname, without dit name, in its standard form, or tidied if the thesaurus lacks it."""
    if is_unknown(surname):
        return None
    words = _DOUBT.sub("", surname).replace("^", "").strip(" ,.;:-*").split()
    while len(words) > 1 and squeeze(words[0]) in word_set("names", "titles"):
        del words[0]
    plain = " ".join(words)
    if family := thesaurus.family("surname", plain):
        return family.standard
    return plain.title() or None


@lru_cache(maxsize=1 << 16)
def given_key(given: str) -> str:
    """The folded standard form of given names, with a space between them."""
    return fold(standard_given(given) or "")


@lru_cache(maxsize=1 << 16)
def surname_key(surname: str) -> str:
    """The folded standard form of a surname, without its dit name or spaces."""
    name, alias = split_alias(surname)
    return squeeze(standard_surname(name or alias) or "")
