{# Parameters: scope; design; further, more columns as SQL by name. #}
{% from "core/by.sql" import by_columns %}
{% from "core/records.sql" import from_records, subject_id %}
{% from "occurrence/macros.sql" import level_columns, matched_term %}
-- Purpose: the events that meet the filter, in subjects of the population. A blank term is ''. One row: one event{{ " under one subgroup variable" if design.columns.subgroups[1:] }}.
{% if design.onset %}
-- An event before day 1 ends the time at risk on day 1; one after exposure, or without a day, does not end it.
{% endif %}
SELECT {{ subject_id(scope) }}{{ " AS USUBJID" if subject_id(scope) != "USUBJID" }}, population.arm
    {%- for key in design.columns.subgroup_keys + design.subject_keys %}, population.{{ key }}{% endfor %}
    {{- by_columns(design.by) }}
    {%- for level in design.levels if level.origin == "events" %}{{ level_columns(level) }}{% endfor %}
    {%- if design.lookup %}, {{ matched_term(design.lookup.event_term) }} AS lookup_term{% endif %}
    {%- for name, sql in further.items() %}, {{ sql }} AS {{ name }}{% endfor %}
{%- for block in design.blocks if block.flag and not block.counts_adsl %},
    ({{ block.flag_sql }}) AS {{ block.flag }}
{%- endfor %}
{%- if design.onset %},
    CASE WHEN {{ design.onset.sql }} < population.days THEN greatest(population.days - greatest({{ design.onset.sql }}, 1), 0) ELSE 0 END AS days_after
{%- endif %}

{{ from_records(scope, ["population.period = " ~ design.event_period] if design.event_period else []) }}
