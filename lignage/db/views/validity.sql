SELECT act_id, type, status, reason, register, place, year, year - year % 10 AS decade
FROM acts
