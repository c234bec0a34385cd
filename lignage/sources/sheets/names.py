"""Names as indexers type them in a cell."""

import re
from functools import lru_cache

from lignage.sources import limits
from lignage.standardize.splitting import split_name
from lignage.thesaurus.lookup import BASE

_DEAD = re.compile(r"\(\s?[+†]\s?\)|^[+†]|[+†]$|^(?:feue?|défunte?) ", re.IGNORECASE)


def without_cross(name: str) -> tuple[str, bool]:
    """The name without the cross or the `feu` that marks the dead, and whether it had one."""
    plain, marks = _DEAD.subn("", name)
    return plain.strip(), bool(marks)


@lru_cache(maxsize=1 << 16)
def name_parts(name: str, is_child: bool) -> tuple[str | None, str | None]:
    """The given names and the surname. A child's surname is often left to be the father's."""
    words = re.split("[ -]", name)
    if len(name) > limits.NAME_CHARACTERS or (
        is_child and "," not in name and all(BASE.family("given", word) for word in words)
    ):
        return name, None
    return split_name(name)
