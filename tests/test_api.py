import re
from pathlib import Path

import lignage

DOCS = Path(__file__).parent.parent / "docs"


def test_every_public_name_loads_and_is_in_the_manual():
    manual = (DOCS / "python.md").read_text(encoding="utf-8")
    for name in lignage.__all__:
        assert getattr(lignage, name).__doc__, name
        assert re.search(rf"`{name}[`.]", manual), name


def test_the_manual_calls_only_public_names():
    called = {
        name
        for page in DOCS.glob("*.md")
        for name in re.findall(r"\blignage\.(\w+)\(", page.read_text(encoding="utf-8"))
    }
    assert called - set(lignage.__all__) == set()
