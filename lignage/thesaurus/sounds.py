"""A key that French spellings of one name share: Thibault, Thibaut and Tibeau.

Soundex and Metaphone are built for English, and join far too many French names.
"""

import re
from functools import lru_cache

from lignage.thesaurus.folding import fold

_CONSONANT = "[bcdfgjklmnpqrstvxz]"
_SPELLINGS = [
    (re.compile(pattern), sound)
    for pattern, sound in (
        (r"\bste\b", "sainte"),
        (r"\bst\b", "saint"),
        (r"^mac ?(?=\w{4})", "mc"),
        (" ", ""),
        ("y", "i"),
        ("ph", "f"),
        ("s?ch|sh", "S"),
        ("h", ""),
        ("c(?=[ei])", "s"),
        ("c?qu?|ck?", "k"),
        ("ge(?=[ao])|g(?=[ei])", "j"),
        ("gu(?=[aei])", "g"),
        ("z", "s"),
        (r"(.)\1+", r"\1"),
        ("oeu", "eu"),
        ("e?aul(?=[tdx])|e?au", "o"),
        ("oulx", "ou"),
        (f"[ae]i[nm](?={_CONSONANT}|$)", "in"),
        (f"[ae][nm](?={_CONSONANT})", "an"),
        (f"om(?={_CONSONANT})", "on"),
        ("[ae]i", "e"),
        # The s that a circumflex later replaced: Lévesque, Mesnard.
        ("(?<=[eo])s(?=[klmnpt].)", ""),
    )
]
_MUTE_ENDINGS = [
    (re.compile(pattern), sound)
    for pattern, sound in (
        ("(?<=...)[sx]$", ""),
        ("(?<=..[aeiournl])[td]$", ""),
        ("(?<=...)er$", "e"),
        ("(?<=..[aeiou][lr])e$|(?<=..[iu])e$", ""),
    )
]


@lru_cache(maxsize=1 << 16)
def spelling_key(name: str) -> str:
    """The name's sounds, with its ending kept: that is what tells Louis from Louise."""
    key = fold(name.replace("ç", "s"))
    for pattern, sound in _SPELLINGS:
        key = pattern.sub(sound, key)
    return key


def sound_key(name: str) -> str:
    """The name's sounds, without its mute last letters. For surnames and places."""
    key = spelling_key(name)
    for pattern, sound in _MUTE_ENDINGS:
        key = pattern.sub(sound, key)
    return key
