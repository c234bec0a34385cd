"""Invented tables, and pictures of them."""

from PIL import Image

from lignage.demo.pens import Hand, ScriptPen
from lignage.demo.tables import Sheet, draw_table
from lignage.extract.tables.template import load_template

HAND = Hand(ScriptPen(), slant=0.1, unsteadiness=0.4)
CENSUS = [
    "Garnier/Pierre/78/Nord//m/ch//tailleur/9132",
    "id/Louise/82/Oise//m/ep//couturière/",
    "id/Marcel/05/Paris///fils//commis/18377",
    "id/Suzanne/09/id///fille///",
    "Moreau/Jeanne/61/Loiret//veuve/ch//concierge/21399",
    "Bernard/Henri/90/Somme//m/ch//menuisier/10152",
    "id/Marthe/93/Savoie//m/ep///",
    "Petit/Emilie/99/Cantal///bonne//cuisinière/21399",
]
INDEX = [
    ("Aubert - Marie Louise", "7 Mars 1904"),
    ("Bernard - Jean Pierre", "22 Septembre 1910"),
    ("Blanc - Marguerite", "18 Janvier 1907"),
    ("Caron - Henri Joseph", "2 Avril 1906"),
    ("Dubois - Jeanne", "15 Octobre 1903"),
    ("Durand - Charles", "30 Juillet 1908"),
]


def census_rows():
    names = load_template("paris-census").settings.transcribed
    return [dict(zip(names, row.split("/"), strict=True)) for row in CENSUS]


def index_rows(entries=INDEX):
    return [{"name": name, "date": date} for name, date in entries]


def picture(template, rows, **sheet):
    return draw_table(load_template(template), rows, Sheet(**sheet), HAND)[0]


def save(path, template, rows, **sheet):
    path.parent.mkdir(parents=True, exist_ok=True)
    Image.fromarray(picture(template, rows, **sheet)).save(path)
    return path


def family():
    """The acts of the first household of `CENSUS`, and of a namesake of Henri Bernard."""

    def birth(day, given, father, mother):
        named = zip(("subject", "father", "mother"), (given, father, mother), strict=True)
        persons = [
            {"role": role, **dict(zip(("given", "surname"), name.split(), strict=False))}
            for role, name in named
        ]
        return {"type": "birth", "date": day, "place": "Paris", "persons": persons}

    return [
        birth("1905-04-02", "Marcel", "Pierre Garnier", "Louise Fabre"),
        birth("1909-08-17", "Suzanne", "Pierre Garnier", "Louise Fabre"),
        birth("1871-01-09", "Henri", "Jules Bernard", "Rose Vidal"),
    ]
