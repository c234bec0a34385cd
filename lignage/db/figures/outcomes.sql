-- One row for each act: its traits, and whether it was rejected or left unlinked.
WITH cast_of AS (
    SELECT
        act_id,
        bool_or(p.mentions > 1) AS linked,
        min(m.sex) FILTER (role = 'subject') AS sex,
        arg_min(
            coalesce(occupation_standard, occupation),
            (list_position(['subject', 'groom', 'father', 'spouse'], role), mention_id)
        ) FILTER (role IN ('subject', 'groom', 'father', 'spouse')) AS occupation
    FROM mentions AS m
    LEFT JOIN persons AS p USING (person_id)
    WHERE role NOT IN ('godfather', 'godmother', 'witness', 'declarant', 'officiant')
    GROUP BY act_id
)
SELECT
    (year - year % 10)::INTEGER AS decade,
    coalesce(place_standard, place) AS place,
    if(type = 'marriage', 'couple', sex) AS sex,
    occupation,
    status <> 'valid' AS rejected,
    NOT coalesce(linked, false) AS unlinked
FROM acts LEFT JOIN cast_of USING (act_id)
WHERE status IS NOT NULL
