{# Parameters: previous, the last round of the search. #}
-- Purpose: the Mantel-Haenszel risk difference, per 100, with stratified Miettinen-Nurminen limits. One row: one pair.
SELECT pair_key, 100 * max(CASE WHEN side = 1 THEN difference END) AS estimate,
    100 * max(CASE WHEN side = 1 THEN low END) AS lower_limit, 0 - 100 * max(CASE WHEN side = -1 THEN low END) AS upper_limit
FROM {{ previous }} GROUP BY pair_key
