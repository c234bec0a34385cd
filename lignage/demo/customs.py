"""The naming customs of invented populations."""

import random
import tomllib
from dataclasses import dataclass
from functools import cache
from importlib.resources import files
from itertools import accumulate

from lignage.records.act import Sex


@dataclass(frozen=True, slots=True)
class Ranked:
    """Words drawn by a Zipf law, the first being the commonest."""

    words: tuple[str, ...]
    cumulated: tuple[float, ...]

    def draw(self, rng: random.Random) -> str:
        return rng.choices(self.words, cum_weights=self.cumulated)[0]


@dataclass(frozen=True, slots=True)
class Customs:
    given: dict[Sex, Ranked]
    surnames: Ranked
    occupations: Ranked
    aliases: list[str]
    first_names: dict[Sex, str]
    """Given to most children, and used by few."""
    spellings: list[list[str]]
    feminine: list[list[str]]
    wives_take_surname: bool
    parish: str

    def parish_name(self, rank: int) -> str:
        men, surnames = self.given["M"].words, self.surnames.words
        round_, patron = divmod(rank, len(men))
        name = men[-1 - patron]
        name = self.parish.format(name.lower() if self.parish[-3].isalpha() else name)
        return f"{name}-{surnames[-round_]}" if round_ else name

    def woman_surname(self, surname: str) -> str:
        for masculine, feminine in self.feminine:
            if surname.endswith(masculine):
                return surname.removesuffix(masculine) + feminine
        return surname


@cache
def customs_of(country: str) -> Customs:
    """The customs of `quebec`, `breton`, `polish` or `english`."""
    data = tomllib.loads((files(__package__) / "customs.toml").read_text("utf-8"))[country]

    def words(key: str) -> list[str]:
        return [word.replace("_", " ") for word in data.get(key, "").split()]

    rare = [stem + ending for stem in words("stems") for ending in words("endings")]
    random.Random(0).shuffle(rare)
    return Customs(
        given={"M": _ranked(words("men"), 3), "F": _ranked(words("women"), 3)},
        surnames=_ranked(words("surnames") + rare, 8),
        occupations=_ranked(words("occupations"), 0.3),
        aliases=words("alias"),
        first_names=data.get("first_names", {}),
        spellings=data["spellings"],
        feminine=data.get("feminine", []),
        wives_take_surname=data.get("wives_take_surname", False),
        parish=data["parish"],
    )


def _ranked(words: list[str], flatness: float) -> Ranked:
    unique = tuple(dict.fromkeys(words))
    return Ranked(unique, tuple(accumulate(1 / (flatness + rank) for rank in range(len(unique)))))
