from lignage.extract import understanding
from lignage.records.act import Act
from lignage.records.staged import Entry
from lignage.workers import texts
from tests.standins import baptism

ENTRIES = [
    Entry(Act(key, "a.jsonl", "transcribed", text="\n".join(baptism(row))), row=row)
    for row, key in enumerate(["7", "7", "", "x.y"])
]


def test_acts_come_back_in_order_with_their_ids_on_any_number_of_cores(monkeypatch):
    monkeypatch.setattr(texts, "_CHUNK", 1)
    alone = list(texts.understood(ENTRIES, 4, workers=1))
    assert [(one.act.id, one.row, one.act.date.year) for [one] in alone] == [
        *[("7", 0, 1811), ("7", 1, 1813), ("", 2, 1815), ("x.y", 3, 1817)]
    ]
    assert list(texts.understood(ENTRIES, 10**6, workers=2)) == alone


def test_an_act_that_breaks_understanding_is_kept_and_marked(monkeypatch):
    def understand(acts):
        for act in acts:
            yield [act]["Thomas" in act.text]

    monkeypatch.setattr(understanding, "understand", understand)
    found = [entry.act for [entry] in texts.understood(ENTRIES, 4, workers=1)]
    assert [texts.FAULT in act.details for act in found] == [False, True, False, False]
    assert found[1].text == ENTRIES[1].act.text
