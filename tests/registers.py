"""Acts written in a line or two, and what the pipeline makes of them."""

import json
from dataclasses import asdict
from pathlib import Path

import duckdb

from lignage import pipeline
from lignage.demo.clerks import write_acts


def named(role, name, **more):
    """`name` is `Given Names/Surname`."""
    given, _, surname = name.partition("/")
    return {"role": role, "given": given or None, "surname": surname or None, **more}


def act(key, kind, date, persons, place="Saint-Alexis", **more):
    return {"id": key, "type": kind, "date": date, "place": place, "persons": persons, **more}


def parents(couple, prefix=""):
    roles = (f"{prefix}father", f"{prefix}mother")
    return [named(role, name) for role, name in zip(roles, couple, strict=False) if name]


def birth(key, date, given, sex, couple, *others, **more):
    persons = [named("subject", given, sex=sex), *parents(couple), *others]
    return act(key, "birth", date, persons, event_date=date, **more)


def marriage(key, date, couple, his=(), hers=(), *others, **more):
    spouses = [named("groom", couple[0]), named("bride", couple[1])]
    persons = [*spouses, *parents(his, "groom_"), *parents(hers, "bride_"), *others]
    return act(key, "marriage", date, persons, **more)


def death(key, date, name, age=None, couple=(), spouse=None, **more):
    persons = [named("subject", name, age=age), *parents(couple)]
    return act(
        key, "death", date, [*persons, *([named("spouse", spouse)] if spouse else [])], **more
    )


def invented(people, faults, godparents=False):
    """An invented population's acts, and the true person of each (act, role)."""
    acts, truth = [], {}
    for written, persons in write_acts(people, faults, godparents):
        mentions = [asdict(mention) for mention in written.persons]
        fields = ("role", "given", "surname", "sex", "age", "occupation", "deceased")
        mentions = [{key: one[key] for key in fields} for one in mentions]
        when = {"place": written.place, "event_date": written.event_date.iso()}
        acts.append(act(written.id, written.type, written.date.iso(), mentions, **when))
        for mention, person in zip(mentions, persons, strict=True):
            truth[written.id, mention["role"]] = person.number
    return acts, truth


class Linked:
    """A database made from acts. Mentions are named `act id:role`."""

    def __init__(self, folder: Path, acts, name="acts.jsonl", **options):
        folder.mkdir(parents=True, exist_ok=True)
        self.folder, self.db = folder, folder / "linked.duckdb"
        self.add(acts, name, **options)

    def add(self, acts, name, **options):
        (self.folder / name).write_text("".join(json.dumps(one) + "\n" for one in acts))
        pipeline.run(self.folder / name, self.db, **options)
        self._read()

    def relink(self, **options):
        pipeline.link(self.db, **options)
        self._read()

    def _read(self):
        rows = self.rows(
            "SELECT id || ':' || role, mention_id, person_id FROM mentions JOIN acts USING (act_id)"
        )
        self.mention = {name: mention for name, mention, _ in rows}
        self.person = {name: person for name, _, person in rows}

    def rows(self, query, *values):
        with duckdb.connect(self.db, read_only=True) as connection:
            return connection.execute(query, values).fetchall()

    def same(self, *names):
        return len({self.person[name] for name in names}) == 1

    def distinct(self, *names):
        return len({self.person[name] for name in names}) == len(names)

    def of(self, name, columns):
        return self.rows(f"SELECT {columns} FROM persons WHERE person_id = ?", self.person[name])[0]

    def warnings(self):
        return {check for (check,) in self.rows("SELECT check_id FROM warnings")}
