-- Purpose: apply the supplement to each variable, and find its greatest length.
{# Parameters: none. #}
-- One row: a variable of a dataset.
WITH ruling AS (
    SELECT
        domain_id,
        variable,
        arg_max(allowed, weight) FILTER (WHERE sponsor) AS sponsor_allows,
        arg_max(allowed, weight) FILTER (WHERE NOT sponsor) AS we_allow,
        arg_max(reason, weight) FILTER (WHERE NOT allowed) AS refusal,
        arg_max(label, weight) FILTER (WHERE sponsor) AS sponsor_label,
        arg_max(type, weight) FILTER (WHERE sponsor) AS sponsor_type,
        arg_max(role, weight) FILTER (WHERE sponsor) AS sponsor_role,
        arg_max(core, weight) AS given_core,
        min(max_length) FILTER (WHERE sponsor) AS sponsor_length,
        arg_max(max_length, weight) FILTER (WHERE NOT sponsor) AS our_length,
        arg_max(overflow, weight) AS overflow
    FROM facts
    GROUP BY domain_id, variable
),

-- Only a sentence that sets a limit counts: "can be longer than 8" and "text over 200 characters" set none.
limits AS (
    SELECT
        domain_id,
        variable,
        regexp_extract(
            notes,
            '(?i)([^.]*?)(?:not be longer than|not exceed|limited to|up to|no more than|maximum(?: of)?|must be) (\d{1,4}) characters',
            ['subject', 'length']
        ) AS sentence
    FROM candidates
    WHERE type = 'Char' AND notes ILIKE '%characters%'
),

-- A note may be about a companion: one on ARM says that ARMCD is limited to 20 characters.
stated AS (
    SELECT domain_id, variable, CAST(nullif(sentence.length, '') AS INTEGER) AS stated_length
    FROM limits
    WHERE NOT EXISTS (
        FROM candidates AS other
        WHERE other.domain_id = limits.domain_id
            AND other.variable <> limits.variable
            AND other.variable = regexp_extract(sentence.subject, '^\s*(?:The values? (?:in|of) )?(\w+)', 1)
    )
),

ruled AS (
    SELECT
        candidates.* EXCLUDE (length) REPLACE (
            coalesce(sponsor_label, label) AS label,
            coalesce(sponsor_type, type, 'Char') AS type,
            coalesce(sponsor_role, role) AS role,
            coalesce(given_core, core, 'Perm') AS core,
            CASE WHEN coalesce(sponsor_allows::TEXT, sponsor_label, sponsor_type, sponsor_role) IS NULL
                THEN source ELSE 'sponsor' END AS source
        ),
        -- What a guide or a sponsor's standard lists, our supplement does not overrule.
        coalesce(sponsor_allows, CASE WHEN core IS NULL THEN we_allow END, TRUE) AS allowed,
        refusal,
        overflow,
        least(
            CASE WHEN coalesce(sponsor_type, type) = 'Num' THEN 8 ELSE coalesce(length, stated_length, our_length, 200) END,
            sponsor_length
        ) AS max_length
    FROM candidates
    LEFT JOIN ruling USING (domain_id, variable)
    LEFT JOIN stated USING (domain_id, variable)
)

SELECT * EXCLUDE (refusal) REPLACE (
    CASE WHEN allowed THEN core END AS core,
    CASE WHEN allowed OR source = 'sponsor' THEN source ELSE 'disallowed' END AS source,
    allowed AND listed AS listed,
    CASE WHEN allowed THEN notes ELSE refusal END AS notes
)
FROM ruled
