-- Purpose: rows of a sponsor's supplement that did not do what they say.
{# Parameters: none. #}
-- One row: such a row, with the cause and the remedy.
WITH outcomes AS (
    SELECT
        given.entry, given.origin, given.variable, given.allowed, given.max_length,
        count(completed.variable) AS matches,
        max(completed.max_length) AS longest
    FROM supplement_variables AS given
    LEFT JOIN facts USING (entry)
    LEFT JOIN completed ON (completed.domain_id, completed.variable) = (facts.domain_id, facts.variable)
    WHERE given.sponsor
    GROUP BY ALL
)

SELECT
    origin,
    coalesce(matches = 0 AND allowed, FALSE) AS is_error,
    CASE
        WHEN matches > 0 THEN variable || ' stays at ' || longest || ' characters.'
        WHEN allowed THEN variable || ' cannot be added.'
        ELSE variable || ' is in no dataset that the row covers.'
    END AS cause,
    CASE
        WHEN matches > 0 THEN 'Give each variable one length, no more than the standard allows.'
        WHEN allowed THEN 'Give its type, and a domain that the standard has.'
        ELSE 'Check its spelling and its domain.'
    END AS remedy
FROM outcomes
WHERE matches = 0 OR longest < max_length
ORDER BY entry
