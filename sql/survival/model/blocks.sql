{# Parameters: keys, the columns that tell blocks apart; strata; censoring_keys. #}
-- Purpose: number the strata and, within them, the sets of records that can share running sums.
-- One row: one block: the records with one stratum, one censoring curve, and the same values in all time terms.
SELECT
    *,
{% for name, columns in (("stratum", strata), ("censoring_group", censoring_keys)) %}
    {{ "dense_rank() OVER (ORDER BY " ~ columns | join(", ", "alias") ~ ")" if columns else 1 }} AS {{ name }},
{% endfor %}
    row_number() OVER (ORDER BY {{ keys | join(", ", "alias") }}) AS block
FROM (SELECT DISTINCT {{ keys | join(", ", "alias") }} FROM complete_records) AS combinations
