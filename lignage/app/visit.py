"""One showing of a screen: its address, its language, and the way to the page and the database.

Streamlit's own text elements read Markdown, so nothing from a source ever goes through them.
It goes through the templates, which escape it.
"""

import re
import shlex
from collections.abc import Sequence
from contextlib import AbstractContextManager
from dataclasses import dataclass, field
from importlib.resources import files
from pathlib import Path
from typing import Any
from urllib.parse import urlencode

import streamlit as st
from streamlit.components.v2 import component
from streamlit.components.v2.types import ComponentRenderer

from lignage.db import waiting
from lignage.db.browse.sheet import Duration
from lignage.db.connection import reading
from lignage.db.rows import Connection, Row
from lignage.export.language import Words, templates
from lignage.export.report.layout import reason_name, warning_name
from lignage.records.errors import LignageError

PAGE_LENGTH = 50
_PATIENCE = 2.0
"""Seconds to wait for the database before saying that a job holds it."""
_SCRIPT = (files("lignage.app") / "templates" / "explorer.js").read_text(encoding="utf-8")
_INTEGERS = ("decision_id", "frame", "rank")


def register_component() -> ComponentRenderer:
    return component("lignage_html", js=_SCRIPT, isolate_styles=False)


@dataclass(frozen=True, slots=True)
class Visit:
    db: Path
    words: Words
    author: str
    asked: dict[str, str]
    """The parameters of the address."""
    mount: ComponentRenderer
    state: Row = field(default_factory=dict)

    def reading(self) -> AbstractContextManager[Connection]:
        return reading(self.db, _PATIENCE)

    def choice(self, name: str, options: Sequence[str]) -> str:
        """The parameter if it is one of the options, or else the first of them."""
        return self.asked[name] if self.asked.get(name) in options else options[0]

    def number(self, name: str, default: int = 0, most: int = 10**9) -> int:
        text = self.asked.get(name, "")
        return min(int(text), most) if text.isdecimal() and len(text) < 12 else default

    def url(self, **parameters: object) -> str:
        if "lang" in self.asked:
            parameters.setdefault("lang", self.words.language)
        return "?" + urlencode({k: v for k, v in parameters.items() if v not in (None, "")})

    def here(self, **changes: object) -> str:
        """This address, with some parameters changed."""
        return self.url(**(self.asked | changes))

    def entitle(self, title: str) -> None:
        st.set_page_config(page_title=f"{title} · Lignage")

    def render(self, template: str, /, **values: Any) -> None:
        html = (
            templates("lignage.app")
            .get_template(f"{template}.html")
            .render(
                visit=self,
                words=self.words,
                url=self.url,
                reason_name=reason_name,
                warning_name=warning_name,
                page_length=PAGE_LENGTH,
                **values,
            )
        )
        key = f"html-{template}"
        self.mount(key=key, data={"html": html}, on_form_change=lambda: self._take_form(key))

    def missing(self, kind: str) -> None:
        text = self.words("missing.text", id=self.asked[kind])
        self.render("message", title=self.words(f"missing.{kind}"), text=text)

    def decide(self, action: str, **arguments: object) -> bool:
        """Record a decision, and leave word of how that went for the page that follows."""
        try:
            entered = waiting.submit(
                self.db, {**arguments, "action": action, "author": self.author}
            )
        except LignageError as error:
            st.session_state["notice"] = ("refused", str(error))
            return False
        if entered:
            said = self.words("notice.undone" if action == "undo" else "notice.recorded")
            st.session_state["notice"] = ("done", said)
        return True

    def command(self, name: str) -> str:
        return f"lignage {name} --db {shlex.quote(str(self.db))}"

    def file_name(self, source: str) -> str:
        return re.split(r"[/\\]", source)[-1]

    def name(self, row: Row | None) -> str:
        """Of a person or a mention."""
        parts = (row["given"], row["surname"]) if row else ()
        return " ".join(filter(None, parts)) or self.words("unnamed")

    def years(self, person: Row) -> str:
        born, died = person["birth_year"], person["death_year"]
        if born or died:
            return f"{born or '?'}–{died or ''}"
        seen = dict.fromkeys(filter(None, (person["first_year"], person["last_year"])))
        return self.words("seen", years="–".join(map(str, seen))) if seen else ""

    def age(self, duration: Duration | None) -> str:
        """In completed years, or months or days for the very young."""
        if duration is None:
            return ""
        if not duration.exact:
            return "~" + self.words("duration.years", n=duration.years)
        if duration.months >= 24:
            return self.words("duration.years", n=duration.years)
        if duration.months:
            return self.words("duration.months", n=duration.months)
        return self.words("duration.days", n=duration.days)

    def _take_form(self, key: str) -> None:
        form = st.session_state[key].get("form")
        if not form:
            return
        values = {name: int(value) if name in _INTEGERS else value for name, value in form.items()}
        if (action := str(values.pop("action"))) == "dismiss":
            waiting.forget_refusals(self.db)
        else:
            self.decide(action, **values)
