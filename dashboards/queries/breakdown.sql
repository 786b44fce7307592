{% include "selection.sql" %}
SELECT {{ column(dimension) }} AS value, count(*) AS records,
  count(*) FILTER (status = 'ok') AS ok,
  count(*) FILTER (status = 'warning') AS warning,
  count(*) FILTER (status = 'error') AS error,
  count(*) FILTER (missed OR wrong_filter) AS misfiled,
  count(*) FILTER (wrong_filter) AS wrong,
  count(*) OVER () AS total
FROM chosen_records GROUP BY value ORDER BY {{ order }} DESC, value LIMIT $limit OFFSET $offset
