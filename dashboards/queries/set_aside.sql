SELECT id, title, file, number, "offset", {{ said("reason") }} AS reason, count(*) OVER () AS total
FROM set_aside WHERE kind = $kind ORDER BY file, number LIMIT $limit OFFSET $offset
