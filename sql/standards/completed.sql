-- Purpose: add numbered overflow variables and the variables of other versions, and number each dataset's list.
{# Parameters: none. #}
-- One row: a variable of a dataset in one version. Those that are not allowed come last.
WITH overflow AS (
    SELECT
        * EXCLUDE (overflow) REPLACE (
            variable || copy AS variable,
            label || ' ' || copy AS label,
            'Perm' AS core,
            'overflow' AS source,
            FALSE AS listed,
            'Continues ' || variable || '.' AS notes
        )
    FROM (SELECT *, unnest(generate_series(1, overflow)) AS copy FROM measured WHERE allowed AND overflow > 0)
),

numbered_copies AS (
    FROM overflow
    ANTI JOIN (FROM measured WHERE listed OR NOT allowed) AS kept USING (domain_id, variable)
    WHERE length(variable) <= 8
),

own AS (
    SELECT * FROM (
        SELECT * EXCLUDE (overflow), 0 AS copy FROM measured ANTI JOIN numbered_copies USING (domain_id, variable)
        UNION ALL BY NAME
        FROM numbered_copies
    )
    JOIN domains USING (domain_id)
    JOIN versions USING (id)
),

-- The label and type are those of the newest version that allows the variable.
from_other_versions AS (
    SELECT
        domains.*, versions.* EXCLUDE (id),
        other.variable, other.label, other.type, other.role, other.max_length,
        FALSE AS allowed, FALSE AS listed, 'other version' AS source,
        'It is in ' || other.standard || ' ' || other.version || '.' AS notes
    FROM domains
    JOIN versions USING (id)
    JOIN own AS other
        ON other.standard = versions.standard AND other.domain = domains.domain AND other.id <> domains.id
    WHERE other.allowed AND domains.domain <> '--' AND NOT versions.sponsor
        AND NOT EXISTS (FROM own WHERE own.domain_id = domains.domain_id AND own.variable = other.variable)
    QUALIFY row_number() OVER (PARTITION BY domains.domain_id, other.variable ORDER BY other.id DESC) = 1
)

SELECT
    *,
    row_number() OVER (PARTITION BY domain_id ORDER BY NOT allowed, anchor, step, copy, variable) AS variable_order
FROM (FROM own UNION ALL BY NAME FROM from_other_versions)
