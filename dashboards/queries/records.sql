{# A worklist's totals and one page of it, the worst first: together, so that the titles are searched only once. #}
{% include "selection.sql" %},
page AS MATERIALIZED (
  SELECT key, {{ gravity("status") }} AS gravity FROM chosen_records ORDER BY gravity, key LIMIT $limit OFFSET $offset
),
said AS (
  SELECT key, list({severity: f.severity, message: {{ said("message") }} } ORDER BY {{ gravity("f.severity") }}, tag, pattern) AS findings
  FROM (FROM chosen_findings SEMI JOIN page USING (key)) f JOIN patterns USING (pattern) GROUP BY key
)
SELECT (SELECT count(*) FROM chosen_records) AS records, count(*) AS findings, count(*) FILTER (safe) AS safe, (
  SELECT coalesce(list({id: id, title: title, material: material, findings: coalesce(findings, [])} ORDER BY gravity, key), [])
  FROM page JOIN records USING (key) LEFT JOIN said USING (key)
) AS page
FROM chosen_findings
