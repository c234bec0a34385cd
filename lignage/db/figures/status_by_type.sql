WITH counted AS (
    SELECT
        if(grouping(type) = 1, 'all', type) AS kind,
        count(*) AS acts,
        count(*) FILTER (status = 'valid') AS valid,
        count(*) FILTER (status = 'fusion') AS fusion,
        count(*) FILTER (status = 'invalid') AS invalid,
        count(*) FILTER (status = 'special') AS special
    FROM validity
    GROUP BY ROLLUP (type)
    HAVING acts > 0
)
SELECT
    kind AS type, acts,
    valid, 100 * valid / acts AS valid_percent,
    fusion, 100 * fusion / acts AS fusion_percent,
    invalid, 100 * invalid / acts AS invalid_percent,
    special, 100 * special / acts AS special_percent
FROM counted
ORDER BY list_position(['birth', 'marriage', 'death', 'other', NULL, 'all'], kind)
