SELECT
    m.row_id,
    m.household_id,
    l.person_id,
    m.rank,
    m.role,
    m.given,
    m.surname,
    m.sex,
    m.birth_year,
    m.birth_place,
    m.nationality,
    m.marital_status,
    m.occupation,
    l.score,
    l.evidence
FROM staged_members AS m
LEFT JOIN member_links AS l ON l.row_id = m.row_id
