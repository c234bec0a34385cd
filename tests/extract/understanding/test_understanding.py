"""Every act here is invented."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from lignage.extract.understanding import opening_score, understand
from lignage.extract.understanding.captions import captioned
from lignage.records.act import Act, LineRef, Mention
from lignage.records.date import PartialDate

BAPTISM = """Le premier janvier mil huit cent soixante-dix, nous prêtre soussigné avons baptisé
Marie Rose, née la veille, du légitime mariage de Joseph Audet dit La-
pointe, forgeron, et de Délima Fortin, de cette paroisse. Parrain Louis Fortin, oncle de l'enfant,
marraine Adèle Caron, qui n'ont su signer."""
BURIAL = """Le six mars mil huit cent soixante-dix, nous curé soussigné avons inhumé dans le
cimetière de cette paroisse le corps de Angèle Dion, décédée l'avant-veille, âgée de soixante-deux
ans, veuve de Pierre Morin. Présents Paul Morin et Jean Bolduc qui ont signé."""
MARRIAGE = """Le douze juin mil neuf cent trente-deux, quinze heures vingt minutes, devant Nous ont
comparu publiquement en la maison commune: Henri Paul VASSEUR, serrurier, né à Dreux (Eure-et-Loir)
le trois mai mil neuf cent un, trente et un ans, domicilié à Paris, 12, rue des Lilas; fils de Jules
VASSEUR, décédé, et de Berthe COLLET, sa veuve, sans profession, domiciliée à Dreux; Divorcé de
Lucie MERLIN, d'une part. Et Odette GUIBERT, modiste, née à Turin (Italie) le neuf août mil neuf
cent six, vingt-cinq ans, domiciliée à Paris, 4, quai de Jemmapes; fille de Léon GUIBERT et de Rose
FERRY, époux cultivateurs, domiciliés à Laval (Mayenne), d'autre part. Les futurs époux déclarent
qu'il a été fait un contrat de mariage reçu le deux juin mil neuf cent trente-deux par Me Fabre,
notaire à Paris. Henri Paul VASSEUR et Odette GUIBERT ont déclaré l'un après l'autre vouloir se
prendre pour époux et Nous avons prononcé au nom de la loi qu'ils sont unis par le mariage. En
présence de Marcel BLOT, comptable, 8, rue Lepic, et de Jeanne HUE, lingère, 3, rue Monge, témoins
majeurs, qui, lecture faite, ont signé avec les époux et Nous, Albert PRIEUR, adjoint au Maire du
dixième arrondissement de Paris."""


def read(text, origin="transcribed", **stated):
    (act,) = understand([Act("a", "acts.txt", origin, text=text, **stated)])
    return act


def names(act):
    return [f"{p.role}: {p.given or ''}/{p.surname or ''}" for p in act.persons]


def person(act, role):
    return next(one for one in act.persons if one.role == role)


def dates(act):
    return act.type, act.date and act.date.iso(), act.event_date and act.event_date.iso()


def test_a_baptism_gives_its_dates_persons_and_what_is_said_of_them():
    act = read(BAPTISM)
    assert dates(act) == ("birth", "1870-01-01", "1869-12-31")
    assert names(act) == [
        "subject: Marie Rose/",
        "father: Joseph/Audet dit Lapointe",
        "mother: Délima/Fortin",
        "godfather: Louis/Fortin",
        "godmother: Adèle/Caron",
    ]
    father = person(act, "father")
    assert (father.occupation, father.residence) == ("forgeron", "cette paroisse")
    assert BAPTISM[slice(*father.spans["surname"])] == "Audet dit La-\npointe"
    assert BAPTISM[slice(*act.spans["event_date"])] == "la veille"
    assert person(act, "subject").sex == "F"
    assert person(act, "godfather").details["kinship"] == "oncle"


def test_a_widows_husband_is_dead():
    act = read(BURIAL)
    assert dates(act) == ("death", "1870-03-06", "1870-03-04")
    assert person(act, "subject").age == 62
    assert (person(act, "spouse").surname, person(act, "spouse").deceased) == ("Morin", True)


def test_an_english_year_may_have_its_and():
    act = read(
        "On the ninth of May one thousand nine hundred and two, I the undersigned have baptized "
        "Alice, born yesterday, daughter of John Hart and Jane Cole."
    )
    assert (act.date.iso(), act.flags) == ("1902-05-09", ())


def test_the_events_date_helps_to_read_the_acts():
    act = read(
        BURIAL.replace("six mars", "six mas").replace("l'avant-veille", "le quatre mai"), "read"
    )
    assert dates(act) == ("death", "1870-05-06", "1870-05-04")


def test_the_margin_and_the_father_outvote_a_misread_surname():
    text = BAPTISM.replace("Marie Rose", "Rose Gariepy").replace("Audet dit La-\npointe", "Qarupy")
    father = person(read(text, "read", margin="B. 4 Rose Gariepy", confidence=0.7), "father")
    assert (father.surname, father.details["surname_read"]) == ("Gariepy", "Qarupy")
    assert person(read(text, margin="B. 4 Rose Gariepy"), "father").surname == "Qarupy"


@pytest.mark.parametrize(
    ("written", "margin", "given"),
    [
        ("Touge", "B. 4\nLouise\nAudet", "Louise"),
        ("Rose", "N° 4\nNaissance de\nAudet Marie Rose\n14 mai", "Marie Rose"),
        ("Marie Rose", "B. 4\nRose Audet", "Marie Rose"),
        ("Marie Rose", "B. 5\nJosephte Cloutier", "Marie Rose"),
    ],
    ids=["misread in the text", "cut short there", "shorter in the margin", "another act's"],
)
def test_the_caption_in_the_margin_helps_to_name_the_child(written, margin, given):
    act = read(BAPTISM.replace("Marie Rose", written), "read", margin=margin, confidence=0.6)
    assert person(act, "subject").given == given


def test_a_rare_name_cut_with_no_hyphen_is_joined():
    act = read(BAPTISM.replace("Marie Rose", "Marie Gé\nralda"), "read", confidence=0.6)
    assert person(act, "subject").given == "Marie Géralda"


def test_a_godmothers_double_surname_does_not_go_to_the_mother():
    text = (
        "Le cinq juillet mil huit cent douze par nous prêtre soussigné a été baptisé François, né "
        "ce jour de Louis Roy et de Marguerite Rapidieux, de cette paroisse. Parrain Amable Roy, "
        "marraine Anne Rapidieux Segot, qui ont déclaré ne savoir signer."
    )
    sure = tuple(0.3 if word == "Rapidieux," else 0.9 for word in text.split())
    assert person(read(text, "read", word_confidences=sure), "mother").surname == "Rapidieux"


def test_twins_do_not_both_take_the_whole_caption():
    text = BAPTISM.replace("Marie Rose, née", "Rose et Louise, jumelles, nées")
    act = read(text, "read", margin="B. 4 Rose Louise Audet", confidence=0.6)
    assert [one.given for one in act.persons if one.role == "subject"] == ["Rose", "Louise"]


def test_a_marriages_caption_names_the_groom_and_then_the_bride():
    assert captioned("N° 8\nMarrage de\nPaul Roy et de\nMarie Le Goff\nveuve Blanc") == [
        {"given": "Paul", "surname": "Roy"},
        {"given": "Marie", "surname": "Le Goff"},
    ]


def test_a_round_century_is_doubted_only_on_a_scan():
    text = BAPTISM.replace(" soixante-dix", "")
    assert "doubtful-year" in read(text, "read").flags
    assert "doubtful-year" not in read(text).flags


def test_a_civil_marriage_gives_each_spouse_their_own_parents_and_details():
    act = read(MARRIAGE)
    assert (act.date.iso(), act.details["hour"]) == ("1932-06-12", "15:20")
    assert names(act) == [
        "groom: Henri Paul/VASSEUR",
        "groom_father: Jules/VASSEUR",
        "groom_mother: Berthe/COLLET",
        "groom_former_spouse: Lucie/MERLIN",
        "bride: Odette/GUIBERT",
        "bride_father: Léon/GUIBERT",
        "bride_mother: Rose/FERRY",
        "witness: Marcel/BLOT",
        "witness: Jeanne/HUE",
        "officiant: Albert/PRIEUR",
    ]
    assert person(act, "groom").details == {
        "birth_date": "1901-05-03",
        "birth_place": "Dreux",
        "birth_department": "Eure-et-Loir",
        "street_number": "12",
        "street_type": "rue",
        "street": "des Lilas",
        "marital_status": "divorced",
    }
    assert person(act, "groom_father").deceased
    assert not person(act, "groom_mother").deceased
    assert person(act, "bride_father").residence == person(act, "bride_mother").residence == "Laval"


@pytest.mark.parametrize(
    ("text", "when", "persons"),
    [
        (
            "Yves Morvan fils légitime de Hervé et d'Anne Le Goff né le trente juin mil sept cent "
            "douze a été baptisé le lendemain par moi soussigné recteur, parrain Yves Riou et "
            "marraine Marie Cariou qui ne signent",
            ("birth", "1712-07-01", "1712-06-30"),
            "subject: Yves/Morvan, father: Hervé/, mother: Anne/Le Goff, godfather: Yves/Riou, "
            "godmother: Marie/Cariou",
        ),
        (
            "L'an sept de la République, le douze germinal, devant nous officier public de la "
            "commune de Baud est comparu Tanguy Pierre, âgé de trente ans, meunier, lequel nous a "
            "présenté un enfant du sexe féminin, né hier, de lui déclarant et "
            "de Jaffré Louise, son "
            "épouse, auquel il a déclaré vouloir donner le prénom de Perrine.",
            ("birth", "1799-04-01", "1799-03-31"),
            "father: Pierre/Tanguy, mother: Louise/Jaffré, subject: Perrine/",
        ),
        (
            "William Hart of the Township of Eaton, farmer, bachelor, and Sarah Ellis of the same "
            "place, spinster, were married by banns on the third day of May one thousand eight "
            "hundred and forty in the presence of John Ellis and Mary Cole.",
            ("marriage", "1840-05-03", "1840-05-03"),
            "groom: William/Hart, bride: Sarah/Ellis, witness: John/Ellis, witness: Mary/Cole",
        ),
        (
            "Ann Reid, wife of Thomas Kerr, mason, died on the 30th of April "
            "1851, aged forty years, "
            "and was buried on the second of May in the presence of James Kerr and Peter Shaw.",
            ("death", "1851-05-02", "1851-04-30"),
            "subject: Ann/Reid, spouse: Thomas/Kerr, witness: James/Kerr, witness: Peter/Shaw",
        ),
        (
            "Anno Domini 1702 die quinta mensis maii ego parochus baptizavi Petrum heri natum ex "
            "Joanne Muller et Maria Klein conjugibus. Patrini fuerunt Petrus Weber et Anna Meyer.",
            ("birth", "1702-05-05", "1702-05-04"),
            "subject: Petrum/, father: Joanne/Muller, mother: Maria/Klein, "
            "godfather: Petrus/Weber, "
            "godmother: Anna/Meyer",
        ),
    ],
    ids=["Breton parish", "Republic", "English marriage", "English burial", "Latin"],
)
def test_other_formulas_and_languages_are_understood(text, when, persons):
    act = read(text)
    assert dates(act) == when
    assert ", ".join(names(act)) == persons


def test_misread_formulas_do_not_hide_the_family():
    act = read(
        "Le quatorse favrier mil huit ceut soixaute douse nons pretre sonsigne avous bap\n"
        "tise Louis ne hicr dulegitime mariagc de Pierre Morin cultivatcur etde Rose\n"
        "Dion de cete paroise le parain a ete Jean Roy et la marrainc Anne "
        "Caron qui nont su siguer",
        origin="read",
    )
    assert dates(act) == ("birth", "1872-02-14", "1872-02-13")
    assert names(act)[:3] == ["subject: Louis/", "father: Pierre/Morin", "mother: Rose/Dion"]


def test_what_the_input_states_is_kept():
    stated = PartialDate(1871, 1, 1)
    assert read(BAPTISM, date=stated, place="Lévis").date == stated
    indexed = Act("a", "f", "indexed", text=BAPTISM, persons=(Mention("subject", "Luc"),))
    assert list(understand([indexed])) == [indexed]


def test_fused_acts_are_parted_with_their_own_lines():
    lines = tuple(LineRef("page.png", 0, rank) for rank in range(7))
    first, second = understand(
        [Act("a", "page.png", "read", text=f"{BAPTISM}\n{BURIAL}", lines=lines)]
    )
    assert (first.id, first.text, first.lines) == ("a.1", BAPTISM, lines[:4])
    assert (second.id, second.type, second.lines) == ("a.2", "death", lines[4:])


def test_twins_are_both_subjects():
    act = read(BAPTISM.replace("Marie Rose, née", "Rose et Blanche, jumelles, nées"))
    assert names(act)[:2] == ["subject: Rose/", "subject: Blanche/"]


@pytest.mark.parametrize(
    ("old", "new", "flag"),
    [
        (
            "du légitime mariage de Joseph Audet dit La-\npointe, forgeron, et de Délima Fortin",
            "de parents inconnus",
            "unknown-parents",
        ),
        ("baptisé", "baptisé sous condition", "conditional-baptism"),
        ("forgeron", "sauvage de nation", "indigenous"),
        ("signer.", "signer. Acte nul.", "voided"),
        ("Délima", "[illisible]", "illegible"),
    ],
)
def test_special_acts_are_flagged(old, new, flag):
    assert read(BAPTISM).flags == ()
    assert flag in read(BAPTISM.replace(old, new)).flags


def test_a_surname_is_not_taken_for_a_keyword():
    assert read(BAPTISM.replace("Fortin, de", "Sauvage de")).flags == ()


def test_struck_words_are_not_facts():
    assert person(read(BAPTISM.replace("Délima", ">Emma< Délima")), "mother").given == "Délima"


def test_tagged_text_is_read_without_its_struck_words_and_with_its_margin():
    body = BAPTISM.replace("Délima", "<striped>Emma<\\striped> <added above>Délima<\\added above>")
    body = body.replace("Adèle", "<unreadable><\\unreadable>")
    margin = "<margin>\nDécédée à Lévis\nle 8 avril 1931.\n<\\margin>"
    text = f"<begin>\nN° 3\nAudet\n<text>\n{body}\n<\\text>\n{margin}"
    act = read(text)
    mother = person(act, "mother")
    assert text[slice(*mother.spans["given"])] == mother.given == "Délima"
    assert [(note.type, note.date.iso()) for note in act.notes] == [("death", "1931-04-08")]
    assert act.flags == ("illegible",)


def test_an_unclosed_tag_is_reported_by_line():
    act = read("<text>\n" + BAPTISM.replace("Marie", "<ptext>Marie") + "<\\text>")
    assert "bad-markup" in act.flags
    assert act.details["markup"].startswith("line 3: <ptext>")


def test_a_note_typed_after_the_act_names_nobody_in_it():
    act = read(BAPTISM + "\nEn marge : mariée à Lévis le 3 mai 1892 avec Paul Roy.")
    assert names(act) == names(read(BAPTISM))
    assert [note.person for note in act.notes] == ["Paul Roy"]


def test_only_the_start_of_an_act_opens_one():
    assert opening_score(BURIAL) > 0.8
    assert opening_score(MARRIAGE[MARRIAGE.index("le trois mai") :][:200]) < 0.3
    assert opening_score("") == 0


@settings(max_examples=60, deadline=None)
@given(
    st.lists(
        st.one_of(st.sampled_from(f"{MARRIAGE} {BAPTISM} <text> 0 ²".split()), st.text(max_size=4)),
        max_size=40,
    )
)
def test_any_text_gives_acts_whose_spans_are_in_it(words):
    for act in understand(
        [Act("a", "f", "read", text=" ".join(words) + ".", margin=" ".join(words))]
    ):
        spans = [span for holder in (act, *act.persons) for span in holder.spans.values()]
        assert all(0 <= start < end <= len(act.text) for start, end in spans)


@pytest.mark.parametrize("given", ["Angèle", "Zéphirette Jeanne"])
def test_a_lone_parent_with_a_womans_name_is_the_mother(given):
    parents = "Léon GUIBERT et de Rose\nFERRY, époux cultivateurs, domiciliés"
    assert parents in MARRIAGE
    act = read(MARRIAGE.replace(parents, f"{given} GUIBERT, sans profession, domiciliée"))
    assert [name for name in names(act) if name.startswith("bride_")] == [
        f"bride_mother: {given}/GUIBERT"
    ]
