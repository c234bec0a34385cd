SELECT
    (SELECT count(*) FROM pages) AS pages,
    count(DISTINCT register) AS registers,
    count(*) AS acts,
    (SELECT count(*) FROM persons) AS persons,
    (SELECT count(*) FROM families) AS families,
    min(year) AS first_year,
    max(year) AS last_year,
    (SELECT count(*) FROM set_aside) AS set_aside
FROM validity
