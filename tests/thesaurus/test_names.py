import re

import pytest

from lignage.records.errors import LignageError
from lignage.thesaurus import languages
from lignage.thesaurus.base import families
from lignage.thesaurus.folding import fold
from lignage.thesaurus.lookup import Thesaurus
from lignage.thesaurus.names import (
    given_key,
    given_sex,
    split_alias,
    standard_given,
    standard_surname,
    surname_key,
)
from lignage.thesaurus.sounds import sound_key
from lignage.thesaurus.terms import find_occupation, standard_place


def test_folding_drops_accents_case_and_signs_but_keeps_other_scripts():
    assert fold("  L'Œuvre d'Éloïse--Côté ") == "l oeuvre d eloise cote"
    assert fold("Иван") == "иван"


@pytest.mark.parametrize(
    ("written", "standard"),
    [
        ("Edward", "Édouard"),
        ("William", "Guillaume"),
        ("Joannis", "Jean"),
        ("Catharinae", "Catherine"),
        ("J.-Bte", "Jean Baptiste"),
        ("J. B^te", "Jean Baptiste"),
        ("Jos.", "Joseph"),
        ("Frs Xavier", "François Xavier"),
        ("M. Magdelaine", "Marie Madeleine"),
        ("Anthoinette", "Antoinette"),
        ("feu Pierre", "Pierre"),
        ("zdenka", "Zdenka"),
        ("[?]", None),
        ("inconnu", None),
    ],
)
def test_given_names_take_their_standard_form(written, standard):
    assert standard_given(written) == standard


@pytest.mark.parametrize(
    ("one", "other"), [("Louis", "Louise"), ("Jean", "Jeanne"), ("François", "Françoise")]
)
def test_a_mans_name_is_not_joined_to_a_womans(one, other):
    assert given_key(one) != given_key(other)


def test_the_first_telling_name_gives_the_sex():
    assert [given_sex(name) for name in ("Jean Marie", "Marie Joseph", "Zz")] == ["M", "F", None]


def test_old_spellings_of_a_surname_share_a_key():
    assert surname_key("Thibeau") == surname_key("THIBAULT dit Léveillé") == "thibault"
    assert surname_key("Saint Pierre") == surname_key("St-Pierre")
    assert surname_key("Le Goff") == surname_key("legoff")
    assert sound_key("Quervazeau") == sound_key("Kervazo")
    assert surname_key("Girard") != surname_key("Giraud")


def test_a_dit_name_is_parted_from_the_surname():
    assert split_alias("Audet dite Lapointe") == ("Audet", "Lapointe")
    assert split_alias("Bandit") == ("Bandit", "")


def test_the_users_variants_outrank_the_base():
    own = Thesaurus([{"kind": "surname", "variant": "Gagnon", "standard": "Gaignon"}])
    assert standard_surname("gagnon", own) == "Gaignon"
    assert standard_surname("gagnon") == "Gagnon"


@pytest.mark.parametrize(
    ("title", "standard", "hisco"),
    [
        ("cultivatrices", "cultivateur", "61110"),
        ("ancien maître maçon", "maçon", "95135"),
        ("ouvrier menuisier", "menuisier", "95420"),
        ("tailleur de pierre", "tailleur de pierre", "82020"),
        ("Blacksmith", "forgeron", "83110"),
        ("tisserant", "tisserand", "75400"),
    ],
)
def test_occupations_have_a_standard_title_and_a_hisco_code(title, standard, hisco):
    family = find_occupation(title)
    assert (family.standard, family.group) == (standard, hisco)


def test_places_take_todays_name_or_a_regular_spelling():
    assert standard_place("Three Rivers") == "Trois-Rivières"
    assert standard_place("ste anne des monts") == "Sainte-Anne des Monts"
    assert standard_place("Paris, quinzième arrondissement") == "Paris"


def test_the_base_is_of_real_size_and_well_formed():
    assert sum(bool(family.variants) for family in families("given")) > 400
    assert all(re.fullmatch(r"\d{5}|-[12]", family.group) for family in families("occupation"))


@pytest.fixture
def language_folder(tmp_path, monkeypatch):
    monkeypatch.setenv(languages.USER_FOLDER, str(tmp_path))
    return tmp_path


def test_a_users_language_file_adds_to_the_packages(language_folder):
    (language_folder / "fr.toml").write_text('[dates.months]\n6 = ["mezheven"]\n')
    june = languages.languages.__wrapped__()["fr"]["dates"]["months"]["6"]
    assert (june[0], june[-1]) == ("juin", "mezheven")


@pytest.mark.parametrize(
    "content",
    [
        "[dates",
        '[dates.months]\n6 = "junio"',
        '[dates.months]\njune = ["junio"]',
        "[notes]\nplace = [1]",
    ],
)
def test_a_faulty_language_file_is_named(language_folder, content):
    (language_folder / "es.toml").write_text(content)
    with pytest.raises(LignageError, match=r"es\.toml"):
        languages.languages.__wrapped__()
