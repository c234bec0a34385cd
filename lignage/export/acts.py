"""Acts as JSON Lines, in the form that `lignage run` reads back."""

import gzip
from contextlib import ExitStack
from io import BufferedIOBase
from pathlib import Path

from lignage.db.connection import reading
from lignage.export.atomic import whole_file

# Merging an object into an empty one drops its null keys.
_ACTS = """
WITH named AS (
    SELECT act_id, string_agg(json_merge_patch('{}', to_json({
        role: role, given: given, surname: surname, sex: sex,
        age: if(age = round(age), to_json(age::INTEGER), to_json(age)),
        occupation: occupation, residence: residence, deceased: deceased, person: person_id,
        mention_id: mention_id,
        given_written: nullif(given_written, given),
        surname_written: nullif(surname_written, surname),
        given_standard: given_standard, surname_standard: surname_standard,
        dit_standard: dit_standard, occupation_standard: occupation_standard, hisco: hisco,
        residence_standard: residence_standard,
        details: if(cardinality(details) > 0, details, NULL)
    })), ',' ORDER BY rank) AS persons
    FROM mentions GROUP BY act_id
),
noted AS (
    SELECT act_id, list(json_merge_patch('{}', to_json({
        type: type, text: text, date: date, place: place, person: person
    })) ORDER BY rank) AS notes
    FROM staged_notes GROUP BY act_id
)
SELECT json_merge_patch('{}', to_json({
    id: a.id, act_id: a.act_id, type: a.type, date: a.date, event_date: a.event_date,
    year_inferred: nullif(a.year_inferred, false), place: a.place,
    place_standard: a.place_standard, status: a.status, reason: a.reason, source: a.source,
    register: a.register, origin: a.origin, part: a.part, text: a.text, margin: a.margin,
    confidence: nullif(round(a.confidence::DOUBLE, 4), 1),
    flags: if(len(s.flags) > 0, s.flags, NULL),
    details: if(cardinality(a.details) > 0, a.details, NULL),
    notes: notes, persons: ('[' || coalesce(persons, '') || ']')::JSON
}))::VARCHAR || chr(10)
FROM acts AS a
JOIN staged_acts AS s USING (act_id)
LEFT JOIN named USING (act_id)
LEFT JOIN noted USING (act_id)
-- Acts that came without an id go by date; the others by id, with 9 before 10.
ORDER BY a.register, s.position, a.source, if(a.id = a.act_id, a.date, NULL),
    length(a.id), a.id, a.act_id
"""


def export_acts(db: Path | str, out: Path | str) -> int:
    """Write every act to `out`, gzipped if its name ends in .gz. Returns how many."""
    count = 0
    with reading(db) as connection, whole_file(Path(out)) as draft, ExitStack() as files:
        file: BufferedIOBase = files.enter_context(draft.open("wb"))
        if draft.suffix == ".gz":
            file = files.enter_context(gzip.GzipFile("", "wb", 6, file, mtime=0))
        connection.execute(_ACTS)
        while rows := connection.fetchmany(10_000):
            file.write("".join(line for (line,) in rows).encode())
            count += len(rows)
    return count
