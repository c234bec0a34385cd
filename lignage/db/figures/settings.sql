WITH entries AS (
    SELECT run_id, unnest(map_keys($by)) AS name, unnest(map_values($by)) AS value FROM runs
)
SELECT name, value, string_agg(run_id, ', ' ORDER BY run_id) AS runs
FROM entries
GROUP BY name, value
ORDER BY name, min(run_id)
