"""Spellings reduced to what matters when they are compared."""

import re
import unicodedata
from functools import lru_cache

# Letters that Unicode does not decompose.
_LETTERS = str.maketrans({"œ": "oe", "æ": "ae", "ø": "o", "đ": "d", "ł": "l", "ı": "i", "^": None})
_SIGNS = re.compile(r"[\W_]+")


@lru_cache(maxsize=1 << 16)
def fold(text: str) -> str:
    """`text` in lower case without accents, with one space for each run of other signs."""
    plain = text.casefold().translate(_LETTERS)
    if not plain.isascii():
        marked = unicodedata.normalize("NFKD", plain)
        plain = "".join(letter for letter in marked if not unicodedata.combining(letter)).lower()
    return _SIGNS.sub(" ", plain).strip()


def squeeze(text: str) -> str:
    """`fold` without spaces: clerks and the recogniser put them anywhere."""
    return fold(text).replace(" ", "")
