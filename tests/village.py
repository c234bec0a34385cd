"""Three generations of an invented village, written out so that tests know every value.

    Joseph Tremblay × Angélique Côté          Louis Gagnon × Rose Bouchard
      Édouard (1841) × Célina Gagnon            Célina (1845)
        Joséphine (1867), Ovide (1869)
      Adèle (1843) × Pierre Le Goff
        Yves (1870), who marries his cousin Joséphine in 1892
      twins Marie Anne and Marie Louise (1846); a Marie is buried, and nobody can tell which

The baptism of Ovide is a page with its ALTO. One act holds text that a page, a spreadsheet or a
GEDCOM file could take for something else.
"""

import json
import shutil
from functools import cache
from pathlib import Path
from tempfile import TemporaryDirectory

import duckdb
from PIL import Image, ImageDraw

from lignage import pipeline
from lignage.export.alto import write_alto
from lignage.records.page import Line, Page

MARKUP = "<img src=x onerror=alert(1)> **gras** [lien](x) :red[x] {{7*7}}"
FORMULA = '=HYPERLINK("x";"y")'
LONG_TEXT = "0 @I1@ INDI\n" + "Écrit à l'été, par@courriel " * 30 + "\n\x07fin"
OVIDE = (
    "Le six juin mil huit cent soixante-neuf, nous prêtre soussigné",
    "avons baptisé Ovide, né la veille du légitime mariage de",
    "Edouard Tremblay, forgeron, et de Célina Gagnon, de cette",
    "paroisse. Parrain Ferdinand Simard, marraine [illisible] Dufour.",
)


def named(role, given, surname=None, **more):
    return {"role": role, "given": given, "surname": surname, **more}


def couple(husband, wife, prefix=""):
    return [named(f"{prefix}father", *husband), named(f"{prefix}mother", *wife)]


JOSEPH, ANGELIQUE = ("Joseph", "Tremblay"), ("Angélique", "Côté")
LOUIS, ROSE = ("Louis", "Gagnon"), ("Rose", "Bouchard")
EDOUARD, CELINA = ("Édouard", "Tremblay"), ("Célina", "Gagnon")
PIERRE, ADELE = ("Pierre", "Le Goff"), ("Adèle", "Tremblay")


def act(key, kind, date, *persons, place="Saint-Alexis", **more):
    return {"id": key, "type": kind, "date": date, "place": place, "persons": persons, **more}


def birth(key, date, given, sex, father, mother, *others, **more):
    child = named("subject", given, father[1], sex=sex)
    return act(key, "birth", date, child, *couple(father, mother), *others, event_date=date, **more)


def marriage(key, date, groom, bride, his=(), hers=(), **more):
    parents = [*(couple(*his, "groom_") if his else ()), *(couple(*hers, "bride_") if hers else ())]
    spouses = named("groom", *groom), named("bride", *bride)
    return act(key, "marriage", date, *spouses, *parents, **more)


def death(key, date, person, sex, age, *others):
    return act(key, "death", date, named("subject", *person, sex=sex, age=age), *others)


FOUNDERS, IN_LAWS = (JOSEPH, ANGELIQUE), (LOUIS, ROSE)
ACTS = [
    marriage("founders", "1840-01-14", *FOUNDERS),
    birth("edouard", "1841-03-02", "Édouard", "M", *FOUNDERS),
    birth("adele", "1843-05-10", "Adèle", "F", *FOUNDERS),
    birth("celina", "1845-08-20", "Célina", "F", *IN_LAWS),
    birth("anne", "1846-02-01", "Marie Anne", "F", *FOUNDERS),
    birth("louise", "1846-02-01", "Marie Louise", "F", *FOUNDERS),
    death("marie", "1846-09-03", ("Marie", "Tremblay"), "F", 0.6, *couple(*FOUNDERS)),
    marriage("edouard-wed", "1866-02-06", ("Edward", "Tremblay"), CELINA, FOUNDERS, IN_LAWS),
    birth("josephine", "1867-01-20", "Joséphine", "F", EDOUARD, CELINA, named("godmother", *ADELE)),
    marriage("adele-wed", "1868-07-14", PIERRE, ADELE, hers=FOUNDERS),
    birth("yves", "1870-04-05", "Yves", "M", PIERRE, ADELE, place="Bagotville"),
    death("celina-died", "1880-08-19", CELINA, "F", 35, named("spouse", *EDOUARD)),
    marriage(
        "cousins",
        "1892-11-08",
        ("Yves", "Le Goff"),
        ("Joséphine", "Tremblay"),
        (PIERRE, ADELE),
        (EDOUARD, CELINA),
        place="Bagotville",
    ),
    act(
        "odd",
        "birth",
        "1900-05",
        named("subject", MARKUP, "Zed/Zod"),
        named("father", "Urbain", "Roy dit Lapensée", occupation=FORMULA, residence="@ville"),
        named("mother", "Zoé", "Żółć"),
        place="-Ailleurs",
        text=f"{MARKUP}\n{LONG_TEXT}",
    ),
    death("adele-died", "1901-03-03", ADELE, "F", 69, *couple(*FOUNDERS), named("spouse", *PIERRE)),
    act("undated", "birth", None, named("subject", "Rémi", "Passant")),
]


def write_acts(path: Path, acts) -> Path:
    path.write_text("".join(json.dumps(one) + "\n" for one in acts), encoding="utf-8")
    return path


def village_in(folder: Path) -> Path:
    """A database of the village that the caller may change."""
    return Path(shutil.copy(Path(_built().name) / "village.duckdb", folder))


def ask(db: Path, query: str, *values):
    """Through plain DuckDB, as a user would."""
    with duckdb.connect(str(db), read_only=True) as connection:
        return connection.execute(query, values).fetchall()


def mention(db: Path, key: str, role: str = "subject", column: str = "mention_id"):
    query = (
        f"SELECT m.{column} FROM mentions AS m JOIN acts USING (act_id) WHERE id = ? AND role = ?"
    )
    [(value,)] = ask(db, query, key, role)
    return value


def person(db: Path, key: str, role: str = "subject") -> str:
    return mention(db, key, role, "person_id")


def scanned_act(db: Path) -> str:
    [(key,)] = ask(db, "SELECT act_id FROM acts WHERE source LIKE '%page%'")
    return key


@cache
def _built() -> TemporaryDirectory:
    home = TemporaryDirectory()
    folder = Path(home.name)
    scan = folder / "register" / "page.png"
    scan.parent.mkdir()
    picture = Image.new("L", (1200, 900), 235)
    lines = []
    for rank, text in enumerate(OVIDE):
        y = 400 + 50 * rank
        ImageDraw.Draw(picture).text((200, y), text, fill=30, font_size=28, anchor="ls")
        lines.append(Line(((200, y), (1020, y)), text, pitch=13))
    picture.save(scan)
    write_alto(Page(str(scan), 1200, 900, tuple(lines), image=str(scan)), scan.with_suffix(".xml"))
    inputs = [write_acts(folder / "acts.jsonl", ACTS), scan.parent]
    pipeline.run(inputs, folder / "village.duckdb", place="Saint-Alexis")
    return home
