SELECT m.household_id, m.year, m.place, m.street, m.house, sizes.members, r.source
FROM staged_members AS m
JOIN staged_rows AS r ON r.row_id = m.row_id
JOIN (
    SELECT household_id, count(*)::INTEGER AS members FROM staged_members GROUP BY household_id
) AS sizes ON sizes.household_id = m.household_id
WHERE m.rank = 0
