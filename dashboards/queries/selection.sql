{# The filter, as two tables that every other query reads. Values are always bound, never written into the SQL. #}
{% macro shared_conditions() %}
  {% if s.material %} AND material = $material {% endif %}
  {% if s.vocabulary %} AND vocabulary = $vocabulary {% endif %}
  {% for dimension in ("source", "year", "group") if s[dimension] %} AND {{ column(dimension) }} = ${{ dimension }} {% endfor %}
  {% for facet in ("subformat", "platform", "access") if s[facet] %}
    AND verdict IN (SELECT verdict FROM verdicts WHERE list_contains({{ facet }}, ${{ facet }}))
  {% endfor %}
  {% if s.form == "-" or s.media == "-" %}
    AND verdict IN (SELECT verdict FROM verdicts WHERE len(pairs) = 0)
  {% elif s.form or s.media %}
    AND verdict IN (
      SELECT verdict FROM (SELECT verdict, unnest(pairs) AS pair FROM verdicts) WHERE true
      {% if s.form %} AND split_part(pair, '|', 1) = $form {% endif %}
      {% if s.media %} AND split_part(pair, '|', 2) = $media {% endif %}
    )
  {% endif %}
{% endmacro %}

{# Searching the titles is the one filter that costs too much to do twice. #}
WITH matching_records AS {{ "MATERIALIZED" if s.q else "NOT MATERIALIZED" }} (
  FROM records WHERE true {{ shared_conditions() }}
  {% if s.status %} AND status = $status {% endif %}
  {% if s.misfiled == "missed" %} AND missed {% endif %}
  {% if s.misfiled == "wrong" %} AND wrong_filter {% endif %}
  {% if s.misfiled == "any" %} AND (missed OR wrong_filter) {% endif %}
  {% if s.misfiled == "none" %} AND NOT (missed OR wrong_filter) {% endif %}
  {% if s.q %} AND (contains(lower(id), lower($q)) OR regexp_matches(title, $title, 'i')) {% endif %}
),
chosen_findings AS NOT MATERIALIZED (
  SELECT key, pattern, rule, severity, safe, concern, verdict
  {% if s.findings == "fixed" %}
    FROM (SELECT *, false AS safe FROM fixed) JOIN (SELECT id, key, verdict FROM matching_records) USING (id) WHERE true
  {% else %}
    FROM findings WHERE {{ "waived" if s.findings == "waived" else "NOT waived" }} {{ shared_conditions() }}
    {% if s.findings == "new" %} AND first_seen = $run {% endif %}
    {% if s.status or s.misfiled or s.q %} AND key IN (SELECT key FROM matching_records) {% endif %}
  {% endif %}
  {% if s.rule %} AND rule = $rule {% endif %}
  {% if s.pattern %} AND pattern = $pattern {% endif %}
  {% if s.severity == "problem" %} AND severity <> 'info' {% elif s.severity %} AND severity = $severity {% endif %}
  {% if s.concern == "faults" %} AND (concern = 'patrons' OR concern = 'cataloguer' AND severity <> 'info')
  {% elif s.concern %} AND concern = $concern {% endif %}
  {% if s.safe %} AND safe {% endif %}
),
chosen_records AS NOT MATERIALIZED (
  {% if s.names_findings %} FROM records WHERE key IN (SELECT key FROM chosen_findings)
  {% else %} FROM matching_records {% endif %}
)
