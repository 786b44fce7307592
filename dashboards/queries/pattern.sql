{# How many records have one pattern, waived or not, and how many have come since the run `since`. #}
SELECT coalesce(sum(n), 0)::BIGINT AS records, coalesce(sum(later), 0)::BIGINT AS later,
  coalesce(sum(n) FILTER (missed OR wrong_filter), 0)::BIGINT AS misfiled
FROM (SELECT verdict, count(*) AS n, count(*) FILTER (first_seen > $since) AS later FROM findings WHERE pattern = $pattern GROUP BY verdict)
JOIN verdicts USING (verdict)
