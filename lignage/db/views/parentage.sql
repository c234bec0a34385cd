SELECT person_id AS child_id, father_id AS parent_id, 'father' AS role, family_id
FROM linked_persons
WHERE father_id IS NOT NULL
UNION ALL
SELECT person_id, mother_id, 'mother', family_id
FROM linked_persons
WHERE mother_id IS NOT NULL
