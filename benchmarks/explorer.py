"""Time the explorer in Chromium, from the key or the click until the page is drawn.

    python -m benchmarks.explorer FILE

FILE is a linked database, such as one of a million acts from benchmarks/invented.py.
"""

import argparse
import statistics
import time
from collections import defaultdict
from collections.abc import Callable
from pathlib import Path

from tests.browsing import chromium, explorer
from tests.village import ask

_SAMPLE = """
    SELECT given, surname, birth_place FROM persons
    WHERE mentions >= 8 AND birth_act_id IS NOT NULL AND given IS NOT NULL AND surname IS NOT NULL
    ORDER BY hash(person_id) LIMIT ?
"""
_COMMONEST = "SELECT mode(string_split(given, ' ')[1]), mode(surname) FROM persons"
_SCREEN = "[class*=st-key-screen] .paper"
_SHOWN = f"[...document.querySelectorAll('{_SCREEN}')].map(part => part.shown).join()"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("db", type=Path)
    parser.add_argument("--persons", type=int, default=8)
    asked = parser.parse_args()
    print(f"{ask(asked.db, 'SELECT count(*) FROM acts')[0][0]:,} acts")
    sample, [commonest] = ask(asked.db, _SAMPLE, asked.persons), ask(asked.db, _COMMONEST)
    seconds: dict[str, list[float]] = defaultdict(list)
    with chromium() as browser:
        tab = browser.new_page(locale="en")

        def timed(what: str, action: Callable[[], object], sign: str) -> None:
            tab.wait_for_timeout(400)  # The browser is still painting the page before.
            before, start = tab.evaluate(_SHOWN), time.perf_counter()
            action()
            tab.wait_for_function(
                f"([before, sign]) => document.querySelector(sign) && {_SHOWN} != before",
                arg=[before, sign],
                timeout=120_000,
            )
            seconds[what].append(time.perf_counter() - start)

        def search(what: str, label: str, text: object) -> None:
            tab.get_by_label(label, exact=True).fill(str(text))
            timed(what, lambda: tab.keyboard.press("Enter"), ".results, .none")

        def follow(what: str, link: str, sign: str) -> None:
            timed(what, lambda: tab.locator(link).first.dispatch_event("click"), sign)

        start = time.perf_counter()
        with explorer(asked.db) as address:
            tab.goto(address)
            tab.wait_for_selector(".results", timeout=120_000)
            seconds["from the command to the first page"].append(time.perf_counter() - start)
            for name in commonest:
                search("search: the commonest given name, or surname", "Name", name)
            for given, surname, place in sample:
                search("search: a surname", "Name", surname.upper())
                search("search: a full name", "Name", f"{given} {surname}".lower())
                search("search: with a place", "Place", place)
                follow("person", f"{_SCREEN} .results a", "#acts")
                if len(seconds["person"]) <= 3:
                    follow("tree", ".tabs a[href*=tree]", ".tree")
                    follow("links", ".tabs a[href*=links]", ".link")
                    follow("act", ".link a[href*='act=']", ".values")
                    follow("person", "[data-role] h3 a", "#acts")
                    follow("family", "a[href*='family=']", ".uneven-left")
                follow("list of persons", ".brand", ".results")
            follow("review queue", "a[href*='page=review']", ".candidate, .none")
            follow("list of acts", "a[href*='page=acts']", ".results")
            for given, surname, _ in sample[:3]:
                search("search: acts", "Name", f"{given} {surname}")
    for what, times in seconds.items():
        middle = statistics.median(times)
        print(f"{what:46}{len(times):3}  median {middle:.2f} s  worst {max(times):.2f} s")


if __name__ == "__main__":
    main()
