-- Purpose: find which text columns of a Parquet file need cleaning. The others are read much faster as they are.
-- One row: one column that has a blank value or a trailing blank.
{% for variable in variables %}
(SELECT {{ variable.name | literal }} FROM read_parquet({{ path | literal }}, hive_partitioning = false)
    WHERE suffix({{ variable | name }}, ' ') OR suffix({{ variable | name }}, chr(0)) OR {{ variable | name }} = '' LIMIT 1)
{{ "UNION ALL" if not loop.last }}
{% endfor %}
