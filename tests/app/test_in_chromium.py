"""The explorer as a user meets it."""

import re
import socket
import subprocess
import sys
from urllib.parse import urlsplit

import pytest
from playwright.sync_api import expect

from lignage import pipeline
from lignage.app.server import explore
from lignage.db.connection import writing
from lignage.records.errors import LignageError
from tests.village import MARKUP, ask, mention, person, scanned_act

expect.set_options(timeout=30_000)


def click(tab, name):
    tab.get_by_role("link", name=name, exact=isinstance(name, str)).first.click()


def press(tab, name):
    tab.get_by_role("button", name=name).first.click()


def search(tab, label, text):
    tab.get_by_label(label, exact=True).fill(text)
    tab.keyboard.press("Enter")


def title(tab):
    return expect(tab.locator("h1").first)


def shows(tab, text):
    expect(tab.get_by_text(text).first).to_be_visible()


def correct(row, value):
    row.locator("summary").click()
    row.locator("input[aria-label]").fill(value)
    row.get_by_role("button", name="Save").click()


def candidates(tab):
    expect(tab.locator(".candidate")).to_have_count(2)
    return [card.get_attribute("data-mention") for card in tab.locator(".candidate").all()]


def persons_of(db, mentions):
    return ask(db, "SELECT DISTINCT person_id FROM mentions WHERE mention_id IN ?", mentions)


def link(db):
    subprocess.run([sys.executable, "-m", "lignage", "link", "--db", db], check=True)


def test_from_a_search_to_a_decision_that_the_next_linking_honours(db, tab):
    asked = []
    tab.on("request", lambda request: asked.append(urlsplit(request.url).hostname))
    tab.goto("/")
    search(tab, "Name", "EDWARD tremble")
    shows(tab, "Persons found: 1.")
    click(tab, "Édouard Tremblay")
    title(tab).to_contain_text("Édouard Tremblay")
    assert tab.url.endswith(f"?person={person(db, 'edouard')}")
    click(tab, "Birth, 6 Jun 1869")
    expect(tab.locator(".scan image")).to_be_visible()
    expect(tab.locator(".scan .outline")).to_have_count(1)
    expect(tab.locator("mark[title='Mother · Surname']")).to_have_text("Gagnon")
    assert "".join(tab.locator(".transcript .doubtful").all_inner_texts()) == "[illisible]"
    tab.go_back()
    title(tab).to_contain_text("Édouard Tremblay")
    tab.go_back()
    expect(tab.get_by_label("Name", exact=True)).to_have_value("EDWARD tremble")
    click(tab, "Review")
    pair = candidates(tab)
    assert mention(db, "marie") in pair
    assert len(persons_of(db, pair)) == 2
    press(tab, "Same person")
    shows(tab, "take effect at the next linking: 1")
    link(db)
    [(joined,)] = persons_of(db, pair)
    tab.goto(f"/?person={joined}&view=links")
    shows(tab, "A user decided so")
    assert set(asked) - {None} == {"127.0.0.1"}


def test_a_case_can_be_skipped_and_a_verdict_undone(db, tab):
    tab.goto("/?page=review")
    pair = candidates(tab)
    shows(tab, "Evidence for and against")
    press(tab, "Skip")
    shows(tab, "skipped: 1")
    press(tab, "Undo")
    shows(tab, "skipped: 0")
    press(tab, "Different persons")
    shows(tab, "Decision recorded")
    press(tab, "Undo")
    shows(tab, "Decision undone")
    assert candidates(tab) == pair
    assert ask(db, "SELECT kind, author, undone_by FROM decisions") == [
        ("different", "Anne", "Anne")
    ]
    click(tab, "Decisions")
    shows(tab, "Undone by Anne")


def test_a_link_shows_its_evidence_and_can_be_broken(db, tab):
    tab.goto(f"/?person={person(db, 'yves')}&view=links")
    expect(tab.locator(".link svg")).to_contain_text("Given names")
    press(tab, "Not the same person")
    shows(tab, "Decision recorded")
    pipeline.link(db)
    assert person(db, "yves") != person(db, "cousins", "groom")


def test_a_value_and_a_line_are_corrected_in_place(db, tab):
    tab.goto(f"/?act={scanned_act(db)}")
    correct(tab.locator("[data-field=date]"), "la Saint-Glinglin")
    shows(tab, "cannot be the date")
    correct(tab.locator("[data-role=father] [data-field=occupation]"), "meunier")
    shows(tab, "Corrected by Anne to meunier")
    line = "avons baptisé Octave, né la veille du légitime mariage de"
    correct(tab.locator("div[data-line=body-1]"), line)
    shows(tab, f"Corrected by Anne to {line}")
    pipeline.link(db)
    query = "SELECT given, occupation FROM mentions WHERE act_id = ?"
    assert {("Octave", None), ("Edouard", "meunier")} <= set(ask(db, query, scanned_act(db)))


def test_a_decision_made_while_a_job_holds_the_file_is_not_lost(db, tab):
    tab.goto("/?page=review")
    pair = candidates(tab)
    with writing(db):
        press(tab, "Same person")
        title(tab).to_contain_text("A job is writing")
        shows(tab, "Decisions kept until the database is free: 1")
    shows(tab, "take effect at the next linking: 1")
    assert ask(db, "SELECT mention_id, other_mention_id FROM decisions") == [tuple(pair)]


def test_one_moves_through_the_tree_to_a_family_and_a_relationship(db, tab):
    tab.goto(f"/?person={person(db, 'josephine')}&view=tree")
    tab.locator(".tree a", has_text="Angélique Côté").click()
    title(tab).to_contain_text("Angélique Côté")
    tab.locator(".tree a", has_text="Yves Le Goff").first.click()
    title(tab).to_contain_text("Yves Le Goff")
    click(tab, "Life")
    click(tab, re.compile("The parents' family sheet"))
    title(tab).to_have_text("Pierre Le Goff × Adèle Tremblay")
    cells = tab.locator("#children tbody td").all_inner_texts()
    assert cells[:7] == ["1", "Yves Le Goff", "M", "5 Apr 1870", "26", "1", "20"]
    click(tab, "Yves Le Goff")
    click(tab, "Relationship to someone else")
    search(tab, "Name of the second person", "josephine")
    click(tab, "Joséphine Tremblay")
    shows(tab, "Yves Le Goff is the first cousin of Joséphine Tremblay.")
    shows(tab, "0.0625")
    click(tab, "Français")
    shows(tab, "cousin germain de Joséphine Tremblay")


def test_text_from_a_source_is_shown_as_text(db, tab):
    tab.goto(f"/?act={mention(db, 'odd', column='act_id')}")
    expect(tab.locator(".transcript")).to_contain_text(MARKUP)
    assert tab.locator("img, a[href=x]").count() == 0
    tab.locator("[data-role=subject] h3 a").click()
    for view in ("Tree", "Life"):
        click(tab, view)
        expect(tab.locator(".tabs [aria-current]")).to_have_text(view)
        title(tab).to_contain_text(MARKUP)
        assert tab.locator("img, a[href=x]").count() == 0
    tab.goto(f"/?family={MARKUP}")
    shows(tab, f"has the id {MARKUP}")


def test_statistics_lists_and_sql_in_french(db, tab):
    tab.goto("/?page=statistics&lang=fr")
    for section, heading in (
        ("Contrôles démographiques", "Mortalité infantile"),
        ("Validité des actes", "Statut selon le registre"),
        ("Qualité", "Taux de jumelage"),
        ("Biais", "selon la profession"),
        ("Provenance", "Réglages"),
        ("Actes", "Actes : 17"),
        ("Révision", "Liens douteux"),
        ("Alertes", "Un acte donne un âge éloigné"),
        ("SQL", "Bagotville"),
    ):
        click(tab, section)
        expect(tab.get_by_text(heading).first).to_be_attached()
    tab.get_by_label("Requête", exact=True).fill("SELECT surname FROM persons WHERE given = 'Zoé'")
    press(tab, "Exécuter")
    shows(tab, "Lignes : 1")
    with tab.expect_download() as download:
        press(tab, "Télécharger le CSV")
    assert download.value.path().read_text(encoding="utf-8-sig") == '"surname"\n"Żółć"\n'


def test_an_empty_database_says_what_to_do(db, tab):
    db.unlink()
    with writing(db, create=True):
        pass
    tab.goto("/")
    shows(tab, "lignage run INPUT... --db")


def test_it_listens_on_loopback_and_refuses_a_busy_port_or_a_missing_file(db, served, tmp_path):
    assert served[1].startswith("http://127.0.0.1:")
    with (
        socket.create_server(("127.0.0.1", 0)) as taken,
        pytest.raises(LignageError, match="--port"),
    ):
        explore(db, port=taken.getsockname()[1])
    with pytest.raises(LignageError, match="no such database"):
        explore(tmp_path / "absent.duckdb")
