"""One file, or one image of a IIIF manifest, as the database knows it."""

import re
from dataclasses import dataclass
from pathlib import PurePath
from typing import Literal

from lignage.thesaurus.folding import fold

Kind = Literal["image", "layout", "iiif", "jsonl", "table", "workbook", "nimegue", "gedcom", "text"]
NaturalKey = tuple[tuple[str | int, ...], str]


@dataclass(slots=True)
class Source:
    source: str
    """Its name: the path as the user first gave it, unless another source had that name."""
    kind: Kind
    register: str
    """A typed file is its own register, as is a file of several pages."""
    path: str
    """Where it is: an absolute path, or an address."""
    relative: str = ""
    """The way to it from the database, by which it is known after both were moved."""
    register_path: str = ""
    rank: int | None = None
    """Its place in a manifest."""
    frames: int | None = None
    """How many pages it holds: 0 while that is unknown, and None for a typed file."""
    digest: str = ""
    stamp: str = ""
    """Its size and times. While they hold, a scan is not digested again."""
    recipe: str = ""
    """The options or models with which it is read."""

    @property
    def edition(self) -> str:
        """Changes whenever reading it again could give another result."""
        return f"{self.digest[:20]} {self.recipe}"

    def order(self) -> tuple[int, NaturalKey, str]:
        """Its place in its register."""
        return self.rank or 0, natural_key(PurePath(self.path).stem), self.path


def natural_key(name: str) -> NaturalKey:
    """Sorts `page 9` before `Page 10`."""
    parts = re.split(r"([0-9]{1,30})", fold(name))
    return tuple(int(part) if at % 2 else part.strip() for at, part in enumerate(parts)), name
