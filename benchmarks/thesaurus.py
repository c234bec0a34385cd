"""How often the thesaurus joins the two names of a true pair, and those of a false one."""

import csv
from collections.abc import Callable
from pathlib import Path

from scoring import arguments

from lignage.thesaurus.lookup import BASE
from lignage.thesaurus.names import given_key, surname_key
from lignage.thesaurus.sounds import sound_key

Pairs = list[tuple[str, str]]


def rows(path: Path) -> list[dict[str, str]]:
    with path.open(encoding="utf-8", errors="replace", newline="") as file:
        return list(csv.DictReader(file))


def judged(path: Path, bad: str) -> Pairs:
    """Pairs marked `?` are neither true nor false."""
    found = ((row["HeadName"], row["VariantName"]) for row in rows(path) if row["Bad"] == bad)
    return [(one, other) for one, other in found if one and other and one != other]


def share(pairs: Pairs, key: Callable[[str], str]) -> str:
    joined = sum(key(one) == key(other) for one, other in pairs)
    return f"{joined:,} of {len(pairs):,} ({joined / len(pairs):.1%})"


def main() -> None:
    names = arguments(__doc__).parse_args().data / "names"
    for kind, key, file in (
        ("given", given_key, "givenname-pairs.csv"),
        ("surname", surname_key, "surname-pairs.csv"),
    ):
        for title, bad in (("true", ""), ("false", "1")):
            pairs = judged(names / file, bad)
            known = [pair for pair in pairs if BASE.family(kind, pair[0])]
            print(f"{kind}, {title} pairs joined: {share(pairs, key)}")
            print(f"  where the head name is in the thesaurus: {share(known, key)}")
            sounds = [(key(one), key(other)) for one, other in pairs]
            print(f"  by the sound of the standard forms: {share(sounds, sound_key)}")
    nicknames = [(row["name1"], row["name2"]) for row in rows(names / "english-nicknames.csv")]
    print(f"English nicknames joined: {share(nicknames, given_key)}")
    born = rows(names / "france-given-1900-1930.csv")
    total = sum(int(row["births"]) for row in born)
    known = sum(
        int(r["births"]) for r in born if all(map(BASE.index("given").find, r["name"].split("-")))
    )
    print(f"French births of 1900-1930 whose given name is known: {known / total:.1%}")


if __name__ == "__main__":
    main()
