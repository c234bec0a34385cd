import csv
import random
from functools import cache

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from lignage.export.kinship import write_kinship
from lignage.records.errors import LignageError

SIBLINGS = "ind\tfather\tmother\tsex\n1\t0\t0\t1\n2\t0\t0\t2\n3\t1\t2\t1\n4\t1\t2\t2\n"


def kinship(folder, text, encoding="utf-8", **options):
    (folder / "tree.tsv").write_text(text, encoding=encoding)
    write_kinship(folder / "out.csv", pedigree=folder / "tree.tsv", **options)
    rows = csv.DictReader((folder / "out.csv").read_text().splitlines())
    return {(int(row["ind1"]), int(row["ind2"])): float(row["kinship"]) for row in rows}


@settings(max_examples=25, deadline=None)
@given(st.integers(0, 2**32))
def test_kinship_is_that_of_the_recursive_definition(tmp_path_factory, seed):
    rng, parents = random.Random(seed), {1: (0, 0), 2: (0, 0)}
    for person in range(3, 40):
        parents[person] = tuple(rng.choice([0, *range(sex, person, 2)][-5:]) for sex in (1, 2))

    @cache
    def expected(young, old):
        if young < old:
            return expected(old, young)
        if old == 0:
            return 0
        if young == old:
            return (1 + expected(*parents[young])) / 2
        return sum(expected(parent, old) for parent in parents[young]) / 2

    lines = [f"{key} {father} {mother} {2 - key % 2}" for key, (father, mother) in parents.items()]
    rng.shuffle(lines)
    text = "\n".join(["ind father mother sex", *lines])
    found = kinship(tmp_path_factory.mktemp("random"), text, probands=parents)
    assert len(found) == 39 * 38 // 2
    assert found == pytest.approx({pair: expected(*pair) for pair in found})


def test_many_probands_are_written_in_blocks(tmp_path):
    children = "".join(f"{key}\t1\t2\t1\n" for key in range(5, 303))
    found = kinship(tmp_path, SIBLINGS + children)
    assert len(found) == 300 * 299 // 2
    assert set(found.values()) == {0.25}


@pytest.mark.parametrize(
    "text",
    [
        "Pedigree of 2024\r\n\r\nSex;Mother;Father;IND\r\n1;2;1;3\r\n2;2.0;1;4\r\n;;;\r\n",
        '"ind" "father" "mother" "sex"\n"a" 3 1e+05 NA 1\n"b" 4 100000 2 2\n"c" 5 100000 2 2\n',
        "3,1,2,1\n4,1,2,2",
    ],
    ids=["spreadsheet", "from R", "no header"],
)
def test_pedigrees_are_read_as_people_save_them(tmp_path, text):
    found = kinship(tmp_path, text, "utf-16")
    assert found == (
        {(3, 4): 0.125, (3, 5): 0.125, (4, 5): 0.25} if "NA" in text else {(3, 4): 0.25}
    )


def test_probands_come_from_a_file(tmp_path):
    (tmp_path / "probands.tsv").write_text("pop\tind\nSaguenay\t1\nGaspésie\t4\n", encoding="utf-8")
    assert kinship(tmp_path, SIBLINGS, probands=tmp_path / "probands.tsv") == {(1, 4): 0.25}


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("", "is not a GENLIB pedigree"),
        (SIBLINGS.replace("1\t0\t0", "1\t3\t0"), "[13] is their own ancestor"),
        (SIBLINGS + "3\t0\t0\t1", "line 6 gives 3 a second set"),
        (SIBLINGS + "5\t2\t0\t1", "line 6 makes 2 both"),
        (SIBLINGS + "5\t=1+1\t0\t1", "line 6 has .=1.1. for an id"),
        (SIBLINGS + "5\t1", "line 6 has too few"),
    ],
)
def test_a_faulty_pedigree_is_refused_and_leaves_no_file(tmp_path, text, cause):
    with pytest.raises(LignageError, match=rf"tree\.tsv: {cause}"):
        kinship(tmp_path, text)
    assert not (tmp_path / "out.csv").exists()
