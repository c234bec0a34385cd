import pytest

from lignage.extract.understanding.notes import read_notes


def notes(margin):
    return [(n.type, n.date and n.date.iso(), n.place, n.person) for n in read_notes(margin)]


@pytest.mark.parametrize(
    "label", ["B. 12 Marie Le Gall", "Mariage de Jean Roy et Marie Dion", "S. 3 Marie"]
)
def test_the_acts_own_label_is_no_note(label):
    assert notes(label) == []


def test_each_note_is_an_event_with_its_own_date():
    assert notes(
        "N° 4 Marie Roy\nMariée à Saint-Malo le douze juin mil neuf cent dix avec Yves Le Goff.\n"
        "Le 20 juin 1910. Mariage dissous par jugement de divorce rendu le 3/4/1921.\n"
        "Décédée à Brest le 1er 9bre 1950. Le 9 janvier 1951"
    ) == [
        ("marriage", "1910-06-12", "Saint-Malo", "Yves Le Goff"),
        ("divorce", "1921-04-03", None, None),
        ("death", "1950-11-01", "Brest", None),
    ]


@pytest.mark.parametrize(
    ("margin", "note"),
    [
        ("Reconnu par Anne Riou le 5 mai 1880", ("recognition", "1880-05-05", None, "Anne Riou")),
        (
            "Légitimé par le mariage célébré à Vannes le 2 mars 1885",
            ("legitimation", "1885-03-02", "Vannes", None),
        ),
        (
            "Par jugement du 3 mai 1921, le tribunal a prononcé le divorce",
            ("divorce", "1921-05-03", None, None),
        ),
        (
            "Married to John Hart at Eaton, May 3rd 1901",
            ("marriage", "1901-05-03", "Eaton", "John Hart"),
        ),
    ],
)
def test_notes_are_read_in_their_usual_wordings(margin, note):
    assert notes(margin) == [note]
