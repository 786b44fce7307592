{# Faults of the export are told beside the run, so they are here only when asked for. #}
{% include "selection.sql" %},
counted AS (
  SELECT pattern, concern, sum(n)::BIGINT AS records, {{ harm("severity = 'error'") }} AS harm,
    coalesce(sum(n) FILTER (missed OR wrong_filter), 0)::BIGINT AS misfiled
  FROM (SELECT pattern, concern, severity, verdict, count(*) AS n FROM chosen_findings GROUP BY ALL)
  JOIN (SELECT verdict, missed, wrong_filter, vocabulary FROM verdicts) USING (verdict)
  JOIN (SELECT pattern, tag FROM patterns) USING (pattern)
  {% if not (s.concern or s.rule or s.pattern) %} WHERE concern <> 'export' {% endif %}
  GROUP BY ALL
)
SELECT pattern, records, misfiled, rule, concern, severity, safe, {{ said("message") }} AS message, {{ said("fix") }} AS fix,
  count(*) OVER () AS total
FROM counted JOIN patterns USING (pattern)
ORDER BY concern <> 'patrons', harm DESC, {{ gravity("severity") }}, records DESC, pattern LIMIT $limit OFFSET $offset
