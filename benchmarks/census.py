"""Real census rows that are standardised; and the links of a simulated census to its acts."""

import csv
import json
import random
import tempfile
from collections import Counter
from datetime import date
from pathlib import Path

import duckdb
from invented import write_population
from scoring import arguments, lignage

from lignage.demo.population import invent_population

COLUMNS = ("birth_year", "marital_status", "relation")


def standardised(listing, folder):
    lignage("run", listing, "--db", folder / "real.duckdb", "--year", 1926)
    splits = [line.split("\t")[1] for line in listing.read_text(encoding="utf-8").splitlines()]
    with duckdb.connect(folder / "real.duckdb", read_only=True) as connection:
        rows = connection.execute("SELECT source_row, written, standard FROM table_rows").fetchall()
    for split in ("train", "valid", "test"):
        count = Counter()
        for number, written, standard in rows:
            if splits[number - 1] == split:
                count.update(f"{name} written" for name in COLUMNS if written.get(name))
                count.update(name for name in COLUMNS if standard.get(name))
                count["whole"] += all(standard.get(name) for name in COLUMNS if written.get(name))
        shares = ", ".join(
            f"{name} {count[name] / count[f'{name} written']:.3f}" for name in COLUMNS
        )
        total = splits.count(split)
        print(f"{split}: {count['whole'] / total:.3f} of {total} rows; of written cells: {shares}")


def households(people, day):
    """Couples and the widowed with their unmarried children, as (role, person, surname)."""
    wed = {}
    for event in people.events:
        if event.type == "marriage" and event.day < day:
            wed[event.person], wed[event.partner] = event.partner, event.person
    alive = {one for one in people.persons if one.born < day < one.dies and not one.gone}
    for head in sorted(alive & wed.keys(), key=lambda one: one.number):
        other = wed[head]
        if head.sex == "M" or other not in alive:
            mother = head if head.sex == "F" else other
            name = (head if head.sex == "M" else other).surname
            yield [
                ("ch", head, name),
                *[("ép", other, name)] * (other in alive),
                *(
                    ("f", one, one.surname)
                    for one in mother.children
                    if one in alive and one not in wed
                ),
            ]


def linked(folder, seed):
    """Half the households are of another population, which has the same names and is in no act."""
    acts = write_population(folder / "acts.jsonl", 20_000, "breton", seed=seed)
    lines = [json.loads(line) for line in acts.read_text(encoding="utf-8").splitlines()]
    year, rng, truth = int(lines[-1]["date"][:4]) - 2, random.Random(seed), {}
    with (folder / "census.csv").open("w", encoding="utf-8", newline="") as file:
        rows = csv.writer(file)
        rows.writerow(("surname", "given", "birth_year", "relation"))
        for is_known, its_seed in ((True, seed), (False, seed + 100)):
            people = invent_population(5, country="breton", seed=its_seed)
            for household in households(people, date(year, 3, 7).toordinal()):
                for role, person, surname in household:
                    born = (
                        date.fromordinal(person.born).year
                        + rng.choices((0, 1, -1, 3), (85, 6, 6, 3))[0]
                    )
                    at = rng.randrange(1, len(surname) * 10)
                    spelt = surname[:at] + "n" * (at < len(surname)) + surname[at + 1 :]
                    rows.writerow((spelt, person.usual, min(born, year), role))
                    truth[len(truth) + 2] = f"p{person.number}" if is_known else None
    db = folder / "both.duckdb"
    lignage(
        "run", acts, folder / "census.csv", "--template", "paris-census", "--year", year, "--db", db
    )
    true = {
        (act["id"], rank): one["person"] for act in lines for rank, one in enumerate(act["persons"])
    }
    with duckdb.connect(db, read_only=True) as connection:
        named = connection.execute(
            "SELECT person_id, id, rank FROM mentions JOIN acts USING (act_id)"
        )
        votes = {}
        for person, act, rank in named.fetchall():
            votes.setdefault(person, Counter())[true[act, rank]] += 1
        links = connection.execute(
            """SELECT source_row, person_id FROM household_members JOIN table_rows USING (row_id)
               WHERE person_id IS NOT NULL"""
        ).fetchall()
    right = sum(votes[person].most_common(1)[0][0] == truth[row] for row, person in links)
    findable = len(set(truth.values()) & set(true.values()))
    print(
        f"Simulated census of {len(truth)} rows, {findable} of them in the acts: "
        f"precision {right / len(links):.3f}, recall {right / findable:.3f}"
    )


parser = arguments(__doc__)
parser.add_argument("--seed", type=int, default=1, help="the weights were chosen on seed 0")
options = parser.parse_args()
with tempfile.TemporaryDirectory() as scratch:
    standardised(options.data / "census" / "popp-rows.tsv", Path(scratch))
    linked(Path(scratch), options.seed)
