-- A mention that is not yet standardised shows its staged values.
SELECT
    m.mention_id,
    m.act_id,
    i.person_id,
    if(s.mention_id IS NULL, m.role, s.role) AS role,
    if(s.mention_id IS NULL, m.given, s.given) AS given,
    if(s.mention_id IS NULL, m.surname, s.surname) AS surname,
    m.given AS given_written,
    m.surname AS surname_written,
    s.given_standard,
    s.surname_standard,
    s.dit_standard,
    if(s.mention_id IS NULL, m.sex, s.sex) AS sex,
    if(s.mention_id IS NULL, m.age, s.age) AS age,
    if(s.mention_id IS NULL, m.occupation, s.occupation) AS occupation,
    s.occupation_standard,
    s.hisco,
    if(s.mention_id IS NULL, m.residence, s.residence) AS residence,
    s.residence_standard,
    if(s.mention_id IS NULL, m.deceased, s.deceased) AS deceased,
    m.details,
    m.confidence,
    m.rank
FROM staged_mentions AS m
LEFT JOIN standard_mentions AS s ON s.mention_id = m.mention_id
LEFT JOIN identities AS i ON i.mention_id = m.mention_id
