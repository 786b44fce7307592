{# Records with one verdict have the same open findings, so they are counted together. Fixed ones are counted singly. #}
{% include "selection.sql" %},
alike AS MATERIALIZED (
  SELECT rule, concern, pattern, severity, safe, verdict, {{ "key" if s.findings == "fixed" else "NULL" }} AS single, count(*) AS n
  FROM chosen_findings GROUP BY ALL
),
touched AS (
  SELECT rule, concern, verdict, max(n) AS n, bool_or(safe) AS safe, min(tag) AS tag,
    bool_or(severity = 'error') AS error, bool_or(severity = 'warning') AS warning, bool_or(severity = 'info') AS info
  FROM alike JOIN (SELECT pattern, tag FROM patterns) USING (pattern) GROUP BY rule, concern, verdict, single
),
counted AS (
  SELECT rule, concern, sum(n)::BIGINT AS records, {{ harm("error") }} AS harm,
    sum(n * (missed OR wrong_filter)::INT)::BIGINT AS misfiled,
    {% for flag in ("safe", "error", "warning", "info") %} sum(n * {{ flag }}::INT)::BIGINT AS {{ flag }}, {% endfor %}
  FROM touched JOIN (SELECT verdict, missed, wrong_filter, vocabulary FROM verdicts) USING (verdict) GROUP BY rule, concern
),
kinds AS (
  SELECT rule, count(DISTINCT pattern) AS patterns, min(pattern) AS pattern,
    count(DISTINCT pattern) FILTER (NOT safe AND pattern NOT IN (SELECT pattern FROM decided WHERE id = '')) AS undecided
  FROM alike GROUP BY rule
)
FROM counted JOIN kinds USING (rule) ORDER BY records DESC, error DESC, rule
