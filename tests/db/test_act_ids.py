import hashlib

import duckdb
import pytest

from lignage.db import schema
from lignage.db.staging import replace_acts
from lignage.records.act import Act, Mention
from lignage.records.date import PartialDate
from lignage.records.staged import Entry, tabulate


@pytest.fixture
def connection():
    with duckdb.connect() as opened:
        schema.create(opened)
        yield opened


def act(key, year, *names):
    persons = tuple(Mention("witness", *name.split()) for name in names)
    return Act(key, "a", "indexed", "birth", PartialDate(year), persons=persons)


def stage(connection, *acts, name="a"):
    replace_acts(connection, {name: tabulate(map(Entry, acts))})
    rows = connection.execute("SELECT act_id FROM staged_acts WHERE input = ?", [name])
    return [act_id for (act_id,) in rows.fetchall()]


def test_an_id_is_the_digest_that_released_databases_hold(connection):
    said = "7\tbirth\t1811\t\t\t\t\t\t\twitness\tLuc\tRoy\t\t\t\t\nwitness\tLéa\t\t\t\t\t"
    act_id = "A" + hashlib.md5(said.encode()).hexdigest()[:14]
    assert stage(connection, act("7", 1811, "Luc Roy", "Léa")) == [act_id]
    assert connection.execute("SELECT mention_id FROM staged_mentions").fetchall() == [
        (f"{act_id}-witness",),
        (f"{act_id}-witness-2",),
    ]


def test_ids_follow_the_acts_through_renumbering_and_mending(connection):
    luc, lea = stage(connection, act("1", 1811, "Luc Roy"), act("2", 1813, "Léa Roy"))
    new, *kept = stage(
        connection,
        act("1", 1809, "Jean Morin"),
        act("2", 1811, "Luc Roy"),
        act("3", 1813, "Léa Roi"),
    )
    assert kept == [luc, lea]
    assert new not in kept


def test_another_act_under_an_old_number_gets_a_new_id(connection):
    assert stage(connection, act("1", 1811, "Luc Roy")) != stage(
        connection, act("1", 1850, "Adèle Bouchard")
    )


def test_no_two_acts_share_an_id(connection):
    first, mended = act("", 1811, "Luc Roy"), act("", 1811, "Luc Roi")
    stage(connection, first)
    stage(connection, mended)
    ids = stage(connection, mended, first, first) + stage(connection, first, first, name="b")
    assert len(set(ids)) == 5
