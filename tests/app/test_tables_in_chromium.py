"""Rows and households, as a user meets them."""

from playwright.sync_api import expect

import lignage
from lignage import pipeline
from tests.browsing import chromium, explorer
from tests.ruled import census_rows, family, save
from tests.standins import query, write_acts

MARKUP = "<img src=x onerror=alert(1)>"


def test_from_a_row_and_its_scan_to_a_persons_households(tmp_path):
    db = tmp_path / "census.duckdb"
    scan = save(tmp_path / "scans" / "1.png", "paris-census", census_rows(), width=2000)
    lignage.run(scan, db, template="paris-census", year=1926, place=MARKUP)
    expect.set_options(timeout=30_000)
    with explorer(db) as address, chromium() as browser:
        tab = browser.new_page(base_url=address, locale="en-GB")
        tab.goto("/")
        expect(tab.get_by_text("Rows: 8,")).to_be_visible()
        tab.get_by_label("Words in the cells", exact=True).fill("SUZANNE")
        tab.keyboard.press("Enter")
        expect(tab.get_by_text("Rows: 1,")).to_be_visible()
        tab.get_by_role("link", name="1.png, row 4").click()
        expect(tab.locator(".scan image")).to_be_visible()
        expect(tab.locator("tr[data-line=birth_place]")).to_contain_text("A ditto mark repeats")
        expect(tab.locator(".household")).to_contain_text(f"1926 · {MARKUP}")
        cell = tab.locator("tr[data-line=birth_year]")
        cell.locator("summary").click()
        cell.locator("input[aria-label]").fill("10")
        cell.get_by_role("button", name="Save").click()
        expect(cell).to_contain_text("Corrected by")
        pipeline.run(write_acts(tmp_path / "acts.jsonl", family()), db)
        assert query(db, "SELECT birth_year FROM household_members WHERE given = 'Suzanne'") == [
            (1910,)
        ]
        tab.reload()
        tab.locator(".household").get_by_role("link", name="Louise").click()
        expect(tab.locator("h1").first).to_contain_text("Louise Fabre")
        expect(tab.locator(".household tr.focus")).to_contain_text("spouse")
