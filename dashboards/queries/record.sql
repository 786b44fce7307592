{# One record's status and findings, after waivers. #}
SELECT status, rule, pattern, waived
FROM (SELECT key, status FROM records WHERE id = $id) LEFT JOIN (SELECT key, rule, pattern, waived FROM findings WHERE id = $id) USING (key)
