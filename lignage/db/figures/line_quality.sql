-- Lines that a person transcribed carry no reading of ours.
WITH read_lines AS (
    SELECT least(floor(confidence * 10), 9)::INTEGER AS tenth
    FROM lines
    WHERE source NOT IN (SELECT source FROM acts WHERE origin = 'transcribed')
), counted AS (
    SELECT tenth, count(*) AS lines FROM read_lines GROUP BY tenth
)
SELECT
    format('{}–{}', 10 * tenth, 10 * tenth + 10) AS confidence,
    coalesce(lines, 0) AS lines,
    100 * coalesce(lines, 0) / sum(lines) OVER () AS percent
FROM range(10) AS tenths(tenth) LEFT JOIN counted USING (tenth)
QUALIFY sum(lines) OVER () > 0
ORDER BY tenth
