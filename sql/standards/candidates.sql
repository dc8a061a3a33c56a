-- Purpose: each dataset's listed variables, then what its class and the supplement add, each with a place among the listed.
{# Parameters: none. #}
-- One row: a variable of a dataset, before lengths and overflow variables.
WITH own AS (
    SELECT domain_id, listed.* EXCLUDE (class), model_order
    FROM listed
    JOIN domains USING (id, domain)
    LEFT JOIN model ON (model.id, model.class, model.variable) = (listed.id, domains.class, listed.model_name)
),

everything AS (
    SELECT
        domain_id, variable, label, type, role, core, length, codelists, format, value_list, notes,
        CASE WHEN sponsor THEN 'sponsor' WHEN in_guide THEN 'guide' ELSE 'model' END AS source,
        TRUE AS listed,
        1 AS preference,
        position AS anchor,
        0 AS step
    FROM own
    JOIN versions USING (id)

    UNION ALL BY NAME
    -- An addition follows every listed variable that the model puts before it.
    SELECT
        domain_id, replace(variable, '--', domain) AS variable, label, type, role, length, codelists, format, notes,
        source,
        is_custom AS listed,
        2 AS preference,
        (SELECT coalesce(max(position), 0) FROM own
         WHERE own.domain_id = domains.domain_id AND own.model_order < model.model_order) AS anchor,
        model_order AS step
    FROM domains
    JOIN model USING (id, class)

    UNION ALL BY NAME
    -- The model's table for a dataset such as DM gives a label to what the supplement disallows there.
    SELECT domain_id, variable, exported.label, exported.type, exported.role, 'model' AS source, FALSE AS listed,
        3 AS preference, 9999 AS anchor, exported.entry AS step
    FROM exported_variables AS exported
    JOIN domains USING (id, domain)
    SEMI JOIN (FROM facts WHERE allowed IS NOT NULL) AS ruled USING (domain_id, variable)

    UNION ALL BY NAME
    SELECT
        domain_id, variable, label, type, role,
        (SELECT mode(codelists ORDER BY entry) FROM own
         WHERE own.id = domains.id AND own.variable = facts.variable) AS codelists,
        CASE WHEN variable LIKE '%DTC' THEN 'ISO 8601'
            WHEN regexp_matches(variable, '^..(DUR|ELTM)$') THEN 'ISO 8601 duration' END AS format,
        reason AS notes,
        CASE WHEN facts.sponsor THEN 'sponsor' ELSE 'supplement' END AS source,
        facts.sponsor AS listed,
        CASE WHEN facts.sponsor THEN 5 WHEN allowed THEN 2 ELSE 4 END AS preference,
        (SELECT coalesce(max(position), 9999) FROM own
         WHERE own.domain_id = facts.domain_id AND list_contains(split(after, ' '), own.variable)) AS anchor,
        1000 + entry AS step
    FROM facts
    JOIN domains USING (domain_id)
    JOIN versions USING (id)
    -- A sponsor's standard allows only what it lists, whatever our supplement adds to CDISC's.
    WHERE (facts.sponsor AND allowed AND type IS NOT NULL)
        OR (facts.sponsor AND NOT allowed AND names_domain)
        OR (NOT facts.sponsor AND type IS NOT NULL AND NOT (allowed AND versions.sponsor))
)

SELECT * EXCLUDE (preference)
FROM everything
QUALIFY row_number() OVER (PARTITION BY domain_id, variable ORDER BY preference, step DESC) = 1
