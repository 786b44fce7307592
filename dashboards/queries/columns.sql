{# What records are grouped and filtered by. A dash stands for no value. #}
{% macro column(dimension) -%}
  {{ {
    "material": "material",
    "vocabulary": "vocabulary",
    "source": "coalesce(nullif(source, ''), '-')",
    "year": "coalesce(year_entered::VARCHAR, '-')",
    "group": "coalesce(nullif(local_group, ''), '-')",
  }[dimension] }}
{%- endmacro %}

{# Errors, then warnings, then the rest. #}
{% macro gravity(column) -%}
  CASE {{ column }} WHEN 'error' THEN 0 WHEN 'warning' THEN 1 ELSE 2 END
{%- endmacro %}

{# The harm to patrons of `n` records with a finding. Being certainly wrong, or under a wrong filter, weighs ten times as much as being missing from one.
   A record with no 33X is missing from its filters for that reason, and not for its other findings. #}
{% macro harm(error) -%}
  sum(n * CASE WHEN concern <> 'patrons' THEN 0 WHEN {{ error }} OR wrong_filter THEN 10
    WHEN missed AND (vocabulary <> 'none' OR regexp_matches(tag, '^(33[678]|18[123]|203)')) THEN 1 ELSE 0 END)::BIGINT
{%- endmacro %}

{# A stored text, which is worded in the reader's language as the rows come back. #}
{% macro said(name) %}struct_pack(en := {{ name }}_en, es := {{ name }}_es, wording){% endmacro %}
