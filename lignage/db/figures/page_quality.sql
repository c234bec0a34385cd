SELECT kind AS page_kind, quality AS odd_lines, count(*) AS pages,
    100 * count(*) / sum(count(*)) OVER () AS percent
FROM pages
GROUP BY kind, quality
ORDER BY kind, try_cast(split_part(quality, '-', 1) AS INTEGER), quality
