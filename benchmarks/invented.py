"""Write an invented population as JSON Lines, with the true person of each mention."""

import argparse
import gc
import json
from itertools import islice
from pathlib import Path

from lignage.demo.clerks import MISREAD, TYPED, Faults, write_acts
from lignage.demo.population import invent_population

ACTS_OF_A_PARISH = 4000
FIELDS = ("role", "given", "surname", "sex", "age", "occupation", "deceased")


def write_population(
    out: Path,
    acts: int,
    country: str = "quebec",
    faults: Faults = TYPED,
    seed: int = 0,
    godparents: bool = False,
) -> Path:
    """The first `acts` acts of as many parishes as it takes. Lignage never reads `person`."""
    # Millions of objects that all stay alive: collecting would double the time.
    gc.disable()
    people = invent_population(-(-acts // ACTS_OF_A_PARISH), country=country, seed=seed)
    with out.open("w", encoding="utf-8") as file:
        for act, persons in islice(write_acts(people, faults, godparents, seed), acts):
            mentions = [
                {key: value for key in FIELDS if (value := getattr(mention, key)) is not None}
                | {"person": f"p{person.number}"}
                for mention, person in zip(act.persons, persons, strict=True)
            ]
            line = {"id": act.id, "type": act.type, "date": act.date.iso()}
            line |= {"event_date": act.event_date.iso(), "place": act.place, "persons": mentions}
            file.write(json.dumps(line, ensure_ascii=False) + "\n")
    gc.enable()
    return out


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("out", type=Path)
    parser.add_argument("acts", type=int)
    parser.add_argument("--country", default="quebec")
    parser.add_argument("--misread", action="store_true")
    parser.add_argument("--godparents", action="store_true")
    parser.add_argument("--seed", type=int, default=0)
    given = parser.parse_args()
    faults = MISREAD if given.misread else TYPED
    write_population(given.out, given.acts, given.country, faults, given.seed, given.godparents)
