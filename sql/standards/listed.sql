-- Purpose: the variables that an export lists for each dataset. A dataset comes from the model only if the guide lacks it.
{# Parameters: none. #}
-- One row: a variable of a dataset in one version.
WITH marked AS (
    SELECT *, bool_or(core IS NOT NULL) OVER (PARTITION BY id, domain) AS in_guide
    FROM exported_variables
    WHERE domain IS NOT NULL
),

first_of_each_name AS (
    SELECT
        *,
        -- Order numbers that start again within a dataset, or have gaps in them, say less than the order of rows.
        count(DISTINCT position) OVER (PARTITION BY id, domain) = count(*) OVER (PARTITION BY id, domain) AS is_numbered
    FROM (
        SELECT * FROM marked
        QUALIFY row_number() OVER (PARTITION BY id, domain, variable ORDER BY core IS NULL, entry) = 1
    )
),

guide_rows AS (
    SELECT id, domain, max(entry) FILTER (WHERE core IS NOT NULL) AS last_entry
    FROM marked
    GROUP BY id, domain
)

SELECT
    listed.* EXCLUDE (position, is_numbered),
    CASE WHEN starts_with(variable, domain) AND length(domain) = 2 AND variable <> 'DOMAIN'
        THEN '--' || substr(variable, 3) ELSE variable END AS model_name,
    row_number() OVER (PARTITION BY id, domain ORDER BY CASE WHEN is_numbered THEN position END, entry) AS position
FROM first_of_each_name AS listed
JOIN guide_rows USING (id, domain)
-- The model's own table for a dataset follows the guide's rows, and gives way to them.
WHERE NOT in_guide OR entry <= last_entry
