-- Purpose: list what differs, in the order of the first side's records.
-- Parameters: values, as pairs of variables.
-- One row: one value that differs, or one record that B lacks (missing) or that only B has (extra).
SELECT status, key, variable, a, b, record_a, record_b
FROM (
    SELECT
        CASE WHEN record_b IS NULL THEN 'missing' ELSE 'extra' END AS status, key, 0 AS position,
        CAST(NULL AS TEXT) AS variable, CAST(NULL AS TEXT) AS a, CAST(NULL AS TEXT) AS b, record_a, record_b
    FROM pairs
    WHERE (record_a IS NULL OR record_b IS NULL) AND NOT is_absent_zero
{% for pair in values %}
    UNION ALL
    SELECT 'different', key, {{ loop.index }}, {{ pair.name | literal }}, a{{ loop.index }}, b{{ loop.index }}, record_a, record_b
    FROM pairs
    WHERE differs{{ loop.index }} AND record_a IS NOT NULL AND record_b IS NOT NULL
{% endfor %}
) AS found
ORDER BY record_a NULLS LAST, record_b, position
