SELECT status, reason, count(*) AS acts, 100 * count(*) / (SELECT count(*) FROM validity) AS percent
FROM validity
WHERE status <> 'valid'
GROUP BY status, reason
ORDER BY acts DESC, status, reason
