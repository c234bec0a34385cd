SELECT kind AS decision,
    count(*) FILTER (undone_at IS NULL AND NOT lost) AS in_force,
    count(undone_at) AS undone,
    count(*) FILTER (undone_at IS NULL AND lost) AS lost
FROM decisions
GROUP BY kind
ORDER BY kind
