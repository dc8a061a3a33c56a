{# Parameters: none. #}
-- Purpose: whether the lookup selects anything, and whether any event's term is in it. One row: the lookup.
SELECT listed, observed, matched
FROM (SELECT count(*) AS listed FROM lookup_terms) AS selected
CROSS JOIN (
    SELECT count(*) AS observed, count(lookup_terms.lookup_term) AS matched
    FROM (SELECT DISTINCT lookup_term FROM selected_events) AS occurring
    LEFT JOIN lookup_terms ON lookup_terms.lookup_term = occurring.lookup_term
) AS joined
