{# Parameters: design. #}
{% set across = design.across %}
{% set named = across.groups.values() | select | sum(start=[]) %}
-- Purpose: the values that each column under an arm counts. One row: one value in one column.
SELECT across, coalesce(nullif(across, ''), 'Missing') AS across_label, level_order{{ " + " ~ across.groups | length if not across.shows_levels }} AS across_order FROM across_levels
{% if not across.shows_levels %}
WHERE {{ "FALSE" if none in across.groups.values() else "across NOT IN (" ~ named | literals ~ ")" }}
{% endif %}
{% for label, members in across.groups.items() %}
UNION ALL SELECT across, {{ label | literal }}, {{ "(SELECT count(*) FROM across_levels) + " if across.shows_levels }}{{ loop.index }} FROM across_levels
  {{- " WHERE across IN (" ~ members | literals ~ ")" if members }}
{% endfor %}
