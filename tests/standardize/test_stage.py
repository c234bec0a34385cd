import pyarrow as pa
import pytest

from lignage.records.staged import STAGED_ACTS, STAGED_MENTIONS
from lignage.records.standard import VARIANTS
from lignage.standardize.splitting import split_name
from lignage.standardize.stage import standardize
from lignage.standardize.validity import REASONS
from lignage.standardize.visual import visual_distance

FAMILY = {"subject": "Rose/", "father": "Jean/Roy", "mother": "Anne/Gagnon"}


def act(persons=FAMILY, **columns):
    stated = {"origin": "transcribed", "type": "birth", "year": 1850, "month": 6, "day": 3}
    return stated | {"part": "full", "register": "r", "source": "s", "persons": persons} | columns


def run(*acts):
    rows, mentions = [], []
    for at, one in enumerate(acts):
        rows.append({"act_id": f"a{at}", "id": str(at), "position": at} | one)
        for role, name in one["persons"].items():
            given, surname = (part or None for part in name.split("/"))
            mentions.append(
                {"mention_id": f"a{at}-{role}", "act_id": f"a{at}", "role": role}
                | {
                    "given": given,
                    "surname": surname,
                    "confidence": one.get("sure", 0.7 if one["origin"] == "read" else 0.99),
                }
                | {"residence": one.get("residence")}
            )
    tables = (
        pa.Table.from_pylist(rows, STAGED_ACTS),
        pa.Table.from_pylist(mentions, STAGED_MENTIONS),
    )
    return [table.to_pylist() for table in standardize(*tables, VARIANTS.empty_table())]


def test_no_acts_give_no_rows():
    assert run() == [[], [], []]


def test_a_child_takes_the_fathers_surname_and_dit_name():
    _, (child, *_), log = run(act(FAMILY | {"father": "Jos./Audet dit Lapointe"}))
    assert (child["surname"], child["sex"]) == (None, "F")
    assert (child["surname_standard"], child["dit_standard"]) == ("Audet", "Lapointe")
    assert {row["rule"] for row in log} == {"surname-of-father", "variant"}


def test_a_father_named_by_his_given_name_takes_the_childs_surname():
    _, mentions, _ = run(act(FAMILY | {"subject": "Yves/Le Goff", "father": "Marc/"}))
    assert mentions[1]["surname_standard"] == "Le Goff"


def test_this_parish_is_the_place_of_the_act():
    _, mentions, _ = run(act(place="St-Ours", residence="cette paroisse"))
    assert mentions[1]["residence_standard"] == "Saint-Ours"


@pytest.mark.parametrize(
    ("name", "parts"),
    [
        ("Marie Louise Tremblay", ("Marie Louise", "Tremblay")),
        ("Tremblay Marie Louise", ("Marie Louise", "Tremblay")),
        ("MARTIN Pierre", ("Pierre", "MARTIN")),
        ("Roy, Jean Baptiste", ("Jean Baptiste", "Roy")),
        ("Yves de la Villeneuve", ("Yves", "de la Villeneuve")),
        ("Jean Roy dit Laliberté", ("Jean", "Roy dit Laliberté")),
        ("Marie Anne", ("Marie Anne", None)),
    ],
)
def test_given_names_are_parted_from_the_surname(name, parts):
    assert split_name(name) == parts


def test_letters_that_look_alike_cost_less():
    assert 0 < visual_distance("Gagnon", "Gaguon") < visual_distance("Gagnon", "Gagkon") <= 1


MISREAD = FAMILY | {"mother": "Margnerite/Trembloy"}


def test_a_misread_name_is_mended_and_the_reading_kept():
    _, mentions, log = run(act(MISREAD, origin="read"))
    assert (mentions[2]["given"], mentions[2]["surname"]) == ("Marguerite", "Tremblay")
    assert {row["written"] for row in log if row["rule"] == "misread"} == {"Margnerite", "Trembloy"}


@pytest.mark.parametrize(
    "how", [{"origin": "transcribed"}, {"origin": "indexed"}, {"origin": "read", "sure": 1}]
)
def test_a_name_that_a_person_typed_is_never_corrected(how):
    _, mentions, _ = run(act(MISREAD, **how))
    assert (mentions[2]["given"], mentions[2]["surname"]) == ("Margnerite", "Trembloy")


def test_a_rare_name_that_was_read_clearly_is_left_alone():
    rare = FAMILY | {"father": "Jean/Gravet"}
    found = [run(act(rare, origin="read", sure=sure))[1][1]["surname"] for sure in (0.5, 0.99)]
    assert found == ["Gravel", "Gravet"]


def test_correction_learns_the_names_of_the_database():
    misread = act(FAMILY | {"father": "Jean/Zabrouski"}, origin="read")
    typed = act(FAMILY | {"father": "Jean/Zabrowski"})
    assert run(misread)[1][1]["surname"] == "Zabrouski"
    assert run(misread, *[typed] * 5)[1][1]["surname"] == "Zabrowski"


def years(*acts):
    return [(row["year"], row["year_inferred"]) for row in run(*acts)[0]]


def test_a_missing_year_is_that_of_the_neighbours_and_turns_with_january():
    found = years(act(month=12), act(year=None, month=12), act(year=None, month=1))
    assert found == [(1850, False), (1850, True), (1851, True)]


def test_the_event_follows_the_year_that_is_settled():
    (row,), _, _ = run(act(year=None, year_hint=1801, month=1, day=1, event_month=12, event_day=31))
    assert (row["year"], row["event_year"], row["status"]) == (1801, 1800, "valid")


def test_a_misread_year_yields_to_its_neighbours_and_a_typed_one_does_not():
    around = act(origin="read")
    assert years(around, act(origin="read", year=1650), around)[1] == (1850, True)
    assert years(around, act(year=1650), around)[1] == (1650, False)
    corrected = act(origin="read", year=1650, flags=["doubtful-year", "typed-date"])
    assert years(around, corrected, around)[1] == (1650, False)


def reasons(*days, **how):
    acts = (act(origin="read", sure=0.99, day=day) | how for day in days)
    return [row["reason"] == "uncertain-date" for row in run(*acts)[0]]


@pytest.mark.parametrize(
    ("days", "doubted"),
    [
        ((3, 3, 5, 9), []),
        ((3, 16, 5, 6, 9), [1]),
        ((5, 1, 5, 6), [1]),
        ((9, 3, 4, 6), [0]),
        ((3, 7, 8, 2), [3]),
        ((9, 3), []),
    ],
)
def test_a_read_date_that_breaks_the_order_is_doubted(days, doubted):
    assert [at for at, found in enumerate(reasons(*days)) if found] == doubted


@pytest.mark.parametrize("how", [{"origin": "transcribed"}, {"flags": ["typed-date"]}])
def test_a_typed_date_may_break_the_order(how):
    assert not any(reasons(3, 16, 5, **how))


def test_the_acts_of_a_loose_page_are_in_the_order_of_their_numbers():
    def page(name, days):
        loose = {"origin": "read", "sure": 0.99, "position": None}
        return [act(id=f"{name}-{n}", day=day, **loose) for n, day in enumerate(days, 1)]

    found = run(*page("a", range(10, 22)), *page("a-p2", (1, 2, 3)))[0]
    assert {row["reason"] for row in found} == {"complete"}


def test_a_clear_year_that_keeps_the_order_stands_after_a_pause():
    around = act(origin="read")
    assert years(around, around, act(origin="read", year=1853))[2] == (1853, False)
    assert years(around, around, act(origin="read", year=1847))[2] == (1850, True)
    assert years(around, around, act(origin="read", year=1880))[2] == (1850, True)


def test_loose_pages_say_nothing_of_each_other():
    pages = [act(origin="read", position=None, source=name) for name in "ab"]
    assert years(*pages, act(origin="read", position=None, year=None))[2] == (None, False)


@pytest.mark.parametrize(
    ("one", "status", "reason"),
    [
        (act(), "valid", "complete"),
        (act({"subject": "Jean/Roy", "spouse": "Anne/Dion"}, type="death"), "valid", "complete"),
        (act({"subject": "Jean/Roy"}, type="death"), "invalid", "no-couple"),
        (act({"groom": "Jean/Roy"}, type="marriage"), "invalid", "no-subject"),
        (act({"subject": "Rose/"}, part="start"), "invalid", "partial"),
        (act(year=None), "invalid", "no-date"),
        (act(type="other"), "invalid", "not-an-act"),
        (act(flags=["voided"]), "invalid", "voided"),
        (act(flags=["doubtful-year"]), "invalid", "uncertain-date"),
        (act(sure=0.1), "invalid", "uncertain-persons"),
        (act(flags=["fused"]), "fusion", "fused"),
        (act(flags=["indigenous"]), "special", "indigenous"),
        (act(FAMILY | {"father": "inconnu/"}), "special", "unknown-parents"),
        (act(FAMILY | {"subject": "anonyme/"}), "special", "unnamed"),
    ],
)
def test_an_act_has_a_status_and_a_listed_reason(one, status, reason):
    (row,), _, _ = run(one)
    assert (row["status"], row["reason"]) == (status, reason)
    assert reason in REASONS
