SELECT run_id AS run, command, strftime(started, '%Y-%m-%d %H:%M') AS started,
    strftime(finished, '%Y-%m-%d %H:%M') AS finished, version
FROM runs
ORDER BY run_id
