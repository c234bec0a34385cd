"""The ready queries of the explorer's SQL page, which the manual also gives."""

import re
from importlib.resources import files


def ready_queries() -> dict[str, str]:
    text = (files("lignage.db.browse") / "research.sql").read_text(encoding="utf-8")
    _, *parts = re.split(r"^-- (\w+)\n", text, flags=re.MULTILINE)
    return {name: query.strip() for name, query in zip(parts[::2], parts[1::2], strict=True)}
