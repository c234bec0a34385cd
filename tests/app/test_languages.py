import re
from pathlib import Path
from typing import get_args

import pytest

import lignage
from lignage.app.degrees import french_degree
from lignage.db.browse.research import ready_queries
from lignage.export.language import Words
from lignage.linkage.plausibility import CHECKS
from lignage.linkage.relations import Relationship
from lignage.records.act import Role
from lignage.records.linked import EVIDENCE, LINK_KINDS
from lignage.standardize.validity import REASONS

ENGLISH, FRENCH = Words("en", "lignage.app"), Words("fr", "lignage.app")


def test_french_has_every_english_phrase_with_the_same_blanks():
    def blanks(words):
        return {key: set(re.findall(r"{\w+}", words.phrases[key])) for key in ENGLISH.phrases}

    assert blanks(FRENCH) == blanks(ENGLISH)


def test_every_phrase_that_a_screen_names_exists():
    package = Path(lignage.__file__).parent
    files = [f for part in ("app", "export") for f in (package / part).rglob("*.[ph][yt]*")]
    sources = "".join(file.read_text(encoding="utf-8") for file in files if file.suffix != ".pyc")
    named = set(re.findall(r"""words\(["']([\w.]*\w)["'][,) ]""", sources))
    assert len(named) > 100
    assert named <= set(ENGLISH.phrases)


def test_every_code_has_its_french():
    codes = {
        "reason": REASONS,
        "warning": CHECKS,
        "evidence": EVIDENCE,
        "kind": LINK_KINDS,
        "role": get_args(Role),
        "query": ready_queries(),
    }
    assert {f"{kind}.{code}" for kind in codes for code in codes[kind]} <= set(FRENCH.phrases)


def test_numbers_and_dates_follow_the_language():
    assert (ENGLISH.number(12345.6), FRENCH.number(12345.6)) == ("12,345.6", "12\u202f345,6")
    assert (ENGLISH.date("1876-02-03"), FRENCH.date("1876-02")) == ("3 Feb 1876", "févr. 1876")


@pytest.mark.parametrize(
    ("up", "down", "half", "sex", "name"),
    [
        (0, 3, False, "F", "arrière-grand-mère"),
        (2, 0, False, "F", "petite-fille"),
        (1, 1, True, "M", "demi-frère"),
        (1, 3, False, "M", "grand-oncle"),
        (2, 1, False, None, "neveu ou nièce"),
        (2, 2, False, "F", "cousine germaine"),
        (3, 3, False, "M", "cousin issu de germains"),
        (4, 3, False, "M", "cousin du 3e au 4e degré"),
    ],
)
def test_french_degrees_of_kinship(up, down, half, sex, name):
    assert french_degree(Relationship("", up, down, half, (), (), 0), sex) == name
