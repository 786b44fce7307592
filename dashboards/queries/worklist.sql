{# A row for each finding, and one for each chosen record that has none. #}
{% include "selection.sql" %}
SELECT id, title, status, material, source, year_entered, local_group, r.verdict, pattern
FROM chosen_records r LEFT JOIN chosen_findings USING (key)
ORDER BY key, {{ gravity("severity") }}, rule, pattern
