import pytest

from lignage import pipeline
from lignage.db import waiting
from lignage.db.connection import reading
from lignage.records.errors import LignageError
from tests.village import ask, mention, village_in


def correction(db, field, value):
    target = {"mention_id": mention(db, "yves"), "field": field}
    return {"action": "correct_mention", **target, "value": value, "author": "Anne"}


def test_decisions_made_while_the_database_is_busy_bind_the_next_job_in_order(tmp_path):
    db = village_in(tmp_path)
    requests = [correction(db, "given", name) for name in ("Yann", "Yvon")]
    with reading(db):
        assert [waiting.submit(db, one, patience=0.1) for one in requests] == [False, False]
    pipeline.link(db)
    assert mention(db, "yves", column="given") == "Yvon"
    assert ask(db, "SELECT value, author FROM decisions") == [("Yann", "Anne"), ("Yvon", "Anne")]
    assert waiting.waiting(db) == []


def test_a_refusal_is_raised_at_once_or_kept_for_later(tmp_path):
    db = village_in(tmp_path)
    bad, good = correction(db, "sex", "X"), correction(db, "age", "0")
    with pytest.raises(LignageError, match="cannot be the sex"):
        waiting.submit(db, bad)
    with reading(db):
        waiting.submit(db, bad, patience=0.1)
    assert waiting.submit(db, good)
    assert ["cannot be the sex" in cause for cause in waiting.refusals(db)] == [True]
    assert ask(db, "SELECT field FROM decisions") == [("age",)]
    waiting.forget_refusals(db)
    assert waiting.refusals(db) == []
