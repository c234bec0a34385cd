"""What a person reading a few acts would conclude. Each story has names of its own."""

import pytest

from tests.registers import Linked, act, birth, death, marriage, named

SIMARD = ("François/Simard", "Émilie/Bouchard")
ROY = ("Louis/Roy", "Adèle/Côté")
GAGNON = ("Pierre/Gagnon", "Luce/Fortin")
MORIN = ("Octave/Morin", "Zoé/Caron")
DUFOUR = ("Isidore/Dufour", "Flavie/Lavoie")
PERRON = ("Damase/Perron", "Olive/Girard")
NADEAU = ("Ulric/Nadeau", "Justine/Blais")
STORIES = [
    # A dead child's name is given again.
    birth("first", "1850-03-01", "Joseph Ovide", "M", ROY),
    birth("second", "1853-06-10", "Ovide", "M", ROY),
    death("infant", "1851-09-05", "Ovide/Roy", 1.5, ROY),
    marriage("ovide", "1878-01-15", ("Ovide/Roy", "Exilda/Martel"), ROY),
    # A widower marries again.
    marriage("once", "1840-02-03", GAGNON, ("Jean/Gagnon", "Rose/Dion")),
    birth("elder", "1841-04-04", "Ursule", "F", GAGNON),
    death("luce", "1843-05-01", "Luce/Fortin", 24, spouse="Pierre/Gagnon"),
    marriage(
        "twice",
        "1844-07-09",
        ("Pierre/Gagnon", "Hermine/Savard"),
        (),
        (),
        named("groom_former_spouse", "Luce/Fortin"),
    ),
    birth("younger", "1845-08-08", "Léon", "M", ("Pierre/Gagnon", "Hermine/Savard")),
    # Twins share a name, and one of them dies.
    birth("anne", "1860-01-05", "Marie Anne", "F", MORIN),
    birth("louise", "1860-01-05", "Marie Louise", "F", MORIN),
    death("twin", "1860-07-01", "Marie/Morin", 0.5, MORIN),
    # One name of the four is misread, one is missing, and the family moves.
    marriage("dufour", "1865-02-01", DUFOUR),
    birth("clear", "1866-03-01", "Arthur", "M", DUFOUR),
    birth("misread", "1868-03-01", "Emma", "F", ("Isidore/Dnfour", "Flavie/Lavoie")),
    birth("unnamed", "1870-03-01", "Clara", "F", ("Isidore/Dufour", "Flavie/")),
    birth("moved", "1872-03-01", "Félix", "M", DUFOUR, place="Chicoutimi"),
    # Two couples with the same four names have children three months apart, and a century apart.
    birth("spring", "1870-03-01", "Paul", "M", PERRON),
    birth("summer", "1870-06-01", "Odile", "F", PERRON),
    birth("ancient", "1770-06-01", "Ignace", "M", PERRON),
    # A child is born eight months after its father's death, and another three years after.
    death("ulric", "1880-01-01", "Ulric/Nadeau", 40, spouse="Justine/Blais"),
    birth("before", "1878-02-01", "Eugène", "M", NADEAU),
    birth("posthumous", "1880-09-01", "Malvina", "F", NADEAU),
    death("cleophas", "1880-01-01", "Cléophas/Dubé", 40, spouse="Scholastique/Parent"),
    birth("impossible", "1883-01-01", "Honoré", "M", ("Cléophas/Dubé", "Scholastique/Parent")),
    # Brothers marry sisters.
    marriage("brother", "1890-01-10", ("Alexis/Cyr", "Délima/Proulx")),
    marriage("other", "1891-01-10", ("Thomas/Cyr", "Virginie/Proulx")),
    birth("cousin", "1892-01-10", "Ludger", "M", ("Thomas/Cyr", "Virginie/Proulx")),
    # The father declares the birth, and a man of his name is godfather.
    birth(
        "declared",
        "1895-01-01",
        "Gédéon",
        "M",
        ("Siméon/Bolduc", "Pélagie/Demers"),
        named("declarant", "Siméon/Bolduc"),
        named("godfather", "Siméon/Bolduc"),
        named("godmother", "Inconnue/Turcotte"),
    ),
]


@pytest.fixture(scope="module")
def stories(tmp_path_factory):
    return Linked(tmp_path_factory.mktemp("stories"), STORIES)


def test_three_acts_of_one_family_make_three_persons(tmp_path):
    linked = Linked(
        tmp_path,
        [
            marriage("wed", "1870-01-10", SIMARD),
            birth("born", "1871-02-01", "Marie Joséphine", "F", SIMARD),
            death("died", "1873-03-01", "Joséphine/Simard", 2, SIMARD),
        ],
    )
    assert linked.same("wed:groom", "born:father", "died:father")
    assert linked.same("wed:bride", "born:mother", "died:mother")
    assert linked.same("born:subject", "died:subject")
    father, mother = linked.person["wed:groom"], linked.person["wed:bride"]
    assert linked.of("born:subject", "surname, birth_date, death_year, father_id, mother_id") == (
        ("Simard", "1871-02-01", 1873, father, mother)
    )
    assert linked.rows("SELECT husband_id, wife_id, marriage_date, children FROM families") == [
        (father, mother, "1870-01-10", 1)
    ]
    assert sorted(linked.rows("SELECT role, parent_id FROM parentage")) == [
        ("father", father),
        ("mother", mother),
    ]


def test_a_dead_childs_name_is_given_again(stories):
    assert stories.same("first:subject", "infant:subject")
    assert stories.same("second:subject", "ovide:groom")
    assert stories.distinct("first:subject", "second:subject")


def test_a_widower_is_followed_into_his_second_family(stories):
    assert stories.same(
        "once:groom", "elder:father", "luce:spouse", "twice:groom", "younger:father"
    )
    assert stories.same("once:bride", "luce:subject", "twice:groom_former_spouse")
    assert stories.distinct("elder:mother", "younger:mother")


def test_two_equal_candidates_are_both_left_and_queued(stories):
    assert stories.same("anne:mother", "louise:mother", "twin:mother")
    assert stories.distinct("anne:subject", "louise:subject", "twin:subject")
    three = {stories.mention[f"{key}:subject"] for key in ("anne", "louise", "twin")}
    doubts = stories.rows(
        "SELECT [mention_id, other_mention_id, rival_mention_id], score FROM doubts"
    )
    scores = [score for mentions, score in doubts if set(mentions) == three]
    assert scores and max(scores) <= 0.5


@pytest.mark.parametrize("key", ["misread", "unnamed", "moved"])
def test_one_wrong_or_missing_thing_does_not_lose_the_couple(stories, key):
    assert stories.same("dufour:groom", "clear:father", f"{key}:father")
    assert stories.same("dufour:bride", f"{key}:mother")


def test_the_family_corrects_a_misread_name(stories):
    assert stories.of("misread:father", "given, surname") == ("Isidore", "Dufour")
    assert stories.of("misread:subject", "given, surname") == ("Emma", "Dufour")


def test_homonym_couples_are_kept_apart_by_their_births(stories):
    assert stories.distinct("spring:mother", "summer:mother", "ancient:mother")


def test_a_child_may_be_posthumous_by_months_but_not_by_years(stories):
    assert stories.same("ulric:subject", "before:father", "posthumous:father")
    assert stories.distinct("cleophas:subject", "impossible:father")


def test_brothers_who_marry_sisters_stay_two_couples(stories):
    assert stories.distinct("brother:groom", "other:groom")
    assert stories.same("other:groom", "cousin:father")


def test_a_declarant_may_be_the_father_and_a_godfather_may_not(stories):
    assert stories.same("declared:father", "declared:declarant")
    assert stories.distinct("declared:father", "declared:godfather")


def test_links_span_each_person_and_their_evidence_adds_up_to_their_score(stories):
    [(mentions, persons, links)] = stories.rows(
        "SELECT count(*), count(DISTINCT person_id), (SELECT count(*) FROM links) FROM mentions"
    )
    assert links == mentions - persons
    weighed = stories.rows("SELECT score, list_sum(map_values(evidence)) FROM links")
    assert all(score == pytest.approx(1 / (1 + 2**-bits), abs=0.01) for score, bits in weighed)
    assert min(score for score, _ in weighed) >= 0.8
    [(evidence,)] = stories.rows(
        "SELECT evidence FROM links WHERE ? IN (mention_id, other_mention_id) LIMIT 1",
        stories.mention["moved:father"],
    )
    assert evidence["husband_surname"] > 0 > evidence["prior"]


def test_a_wife_under_her_husbands_surname_keeps_her_own(tmp_path):
    couple = ("John/Smith", "Mary/Smith")
    linked = Linked(
        tmp_path,
        [
            birth("mary", "1826-04-01", "Mary", "F", ("Isaac/Jones", "Ann/Jones")),
            marriage("wed", "1848-05-01", ("John/Smith", "Mary/Jones"), (), ("Isaac/Jones",)),
            birth("one", "1849-06-01", "Thomas", "M", couple),
            birth("two", "1851-06-01", "Sarah", "F", couple),
            death("buried", "1880-01-01", "Mary/Smith", 53, spouse="John/Smith"),
        ],
    )
    assert linked.same("mary:subject", "wed:bride", "one:mother", "two:mother", "buried:subject")
    assert linked.of("one:mother", "surname") == ("Jones",)


def test_gendered_surnames_and_articles_are_one_name(tmp_path):
    polish = ("Wojciech/Kowalski", "Agnieszka/Nowakówna")
    linked = Linked(
        tmp_path,
        [
            marriage("slub", "1850-01-01", polish, (), ("Jakub/Nowak", "Zofia/Mazurówna")),
            birth("syn", "1851-01-01", "Antoni", "M", ("Wojciech/Kowalski", "Agnieszka/Nowak")),
            birth("corka", "1853-01-01", "Tekla", "F", polish),
            death("zgon", "1855-01-09", "Tekla/Kowalska", 2, polish),
            birth("goff", "1800-01-01", "Yves", "M", ("Hervé/Le Goff", "Barbe/Le Bihan")),
            birth("bihan", "1802-01-01", "Anne", "F", ("Hervé/Goff", "Barbe/Bihan")),
        ],
    )
    assert linked.same("slub:bride", "syn:mother", "corka:mother")
    assert linked.same("corka:subject", "zgon:subject")
    assert linked.same("goff:father", "bihan:father")


@pytest.mark.parametrize(
    "acts",
    [
        [act("empty", "other", None, [named("witness", "/")])],
        [act("alone", "death", "1850", [named("subject", "Jean/")])],
        [act("wife", "marriage", None, [named("bride", "/Roy"), named("groom_mother", "Anne/")])],
    ],
    ids=["nameless", "no couple", "half a wedding"],
)
def test_a_fragment_of_an_act_still_gives_each_mention_a_person(tmp_path, acts):
    linked = Linked(tmp_path, acts)
    assert linked.rows("SELECT count(*) FROM persons") == [(len(acts[0]["persons"]),)]
    assert all(linked.person.values())


def test_undated_acts_and_twins_in_one_act_join_their_family(tmp_path):
    twins = birth("twins", "1872-01-01", "Paul", "M", SIMARD, named("subject", "Luce", sex="F"))
    linked = Linked(
        tmp_path,
        [marriage("wed", "1870", SIMARD), twins, birth("undated", None, "Zoé", "F", SIMARD)],
    )
    assert linked.rows("SELECT children FROM families") == [(3,)]


def test_an_act_entered_twice_makes_no_rival_and_is_reported(tmp_path):
    born = birth("born", "1850-01-01", "Ovide", "M", ROY)
    wed = marriage("wed", "1875-01-01", ("Ovide/Roy", "Zoé/Cyr"), ROY)
    linked = Linked(tmp_path, [born, born | {"id": "copy"}, wed, wed | {"id": "again"}])
    assert linked.same("born:subject", "wed:groom", "again:groom")
    assert linked.warnings() == {"duplicate-act"}


def test_relations_that_a_source_states_are_kept_and_its_individuals_stay_apart(tmp_path):
    def stated(one, *keys):
        for person, key in zip(one["persons"], keys, strict=True):
            person["details"] = {"same_as": key}
        return one

    linked = Linked(
        tmp_path,
        [
            stated(birth("a", "1850-01-01", "Paul", "M", ROY), "I1", "I2", "I3"),
            stated(birth("b", None, "Luce", "F", ("Lewis/King", "/")), "I4", "I2", "I3"),
            stated(birth("c", "1852-01-01", "Zoé", "F", ROY), "I5", "I6", "I7"),
            stated(birth("d", "1854-01-01", "Léon", "M", ROY[:1]), "I8", "I2"),
            stated(death("e", "1840-01-01", "Paul/Roy"), "I1"),
        ],
    )
    assert linked.same("a:father", "b:father", "d:father")
    assert linked.distinct("a:father", "c:father")
    assert linked.of("d:subject", "mother_id") == (None,)
    assert linked.same("a:subject", "e:subject")
    assert "act-after-death" in linked.warnings()
