{# What each chosen pattern says. #}
{% include "selection.sql" %}
SELECT pattern, rule, severity, tag, safe, {{ said("message") }} AS message, {{ said("fix") }} AS fix
FROM patterns SEMI JOIN chosen_findings USING (pattern)
