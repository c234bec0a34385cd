"""An act: its scan, its text, and its values."""

from lignage.app.fields import act_fields, mention_fields
from lignage.app.scans import scans
from lignage.app.transcript import transcript
from lignage.app.visit import Visit
from lignage.db.browse.acts import neighbours, read_act


def show(visit: Visit) -> None:
    with visit.reading() as connection:
        record = read_act(connection, visit.asked["act"])
        if record is None:
            visit.missing("act")
            return
        before, after = neighbours(connection, visit.asked["act"])
    words, whole = visit.words, visit.asked.get("scan") == "page"
    visit.entitle(f"{words.term('act', record.act['type'])} {words.date(record.act['date'])}")
    visit.render(
        "act",
        record=record,
        before=before,
        after=after,
        whole=whole,
        scans=scans(record, whole),
        text=transcript(record, "body", words),
        margin=transcript(record, "margin", words),
        fields=act_fields(record, words),
        mentions=[(one, mention_fields(record, one, words)) for one in record.mentions],
    )
