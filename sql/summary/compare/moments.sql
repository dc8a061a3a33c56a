{# Parameters: source, a step with `frequency`; keys, the columns that tell a sample; value, the column to sum. #}
-- Purpose: each sample's size, mean, and sum of squares about the mean. One row: one sample.
SELECT {{ keys }}, CAST(sum(frequency) AS BIGINT) AS n, count(*) AS distinct_values, min(mean) AS mean,
    sum(frequency * ({{ value }} - mean) * ({{ value }} - mean)) AS squares
FROM (
    SELECT *, sum(frequency * {{ value }}) OVER (PARTITION BY {{ keys }}) / sum(frequency) OVER (PARTITION BY {{ keys }}) AS mean FROM {{ source }}
) AS centred
GROUP BY {{ keys }}
