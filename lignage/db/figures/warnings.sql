SELECT check_id AS warning, count(*) AS cases,
    1000 * count(DISTINCT person_id) / (SELECT count(*) FROM persons) AS per_thousand_persons
FROM warnings
GROUP BY check_id
ORDER BY cases DESC, check_id
