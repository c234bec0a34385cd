SELECT origin, count(DISTINCT source) AS files, count(*) AS acts
FROM acts
GROUP BY origin
ORDER BY acts DESC, origin
