WITH principals AS (
    SELECT a.type, m.role, p.mentions, p.birth_act_id, p.death_act_id, f.marriage_act_id
    FROM mentions AS m
    JOIN acts AS a USING (act_id)
    LEFT JOIN persons AS p USING (person_id)
    LEFT JOIN families AS f USING (family_id)
), rates AS (
    SELECT unnest([
        ('birth_to_marriage',
            count(*) FILTER (type = 'birth' AND role = 'subject'),
            count(marriage_act_id) FILTER (type = 'birth' AND role = 'subject')),
        ('birth_to_death',
            count(*) FILTER (type = 'birth' AND role = 'subject'),
            count(death_act_id) FILTER (type = 'birth' AND role = 'subject')),
        ('spouse_to_birth',
            count(*) FILTER (role IN ('groom', 'bride')),
            count(birth_act_id) FILTER (role IN ('groom', 'bride'))),
        ('death_to_birth',
            count(*) FILTER (type = 'death' AND role = 'subject'),
            count(birth_act_id) FILTER (type = 'death' AND role = 'subject')),
        ('parent_to_any',
            count(*) FILTER (role IN ('father', 'mother')),
            count(*) FILTER (role IN ('father', 'mother') AND mentions > 1)),
        ('witness_to_any',
            count(*) FILTER (role IN ('godfather', 'godmother', 'witness', 'declarant')),
            count(*) FILTER (
                role IN ('godfather', 'godmother', 'witness', 'declarant') AND mentions > 1
            ))
    ]) AS rate
    FROM principals
)
SELECT rate[1] AS link, rate[2] AS mentions, rate[3] AS linked, 100 * rate[3] / rate[2] AS percent
FROM rates
WHERE rate[2] > 0
