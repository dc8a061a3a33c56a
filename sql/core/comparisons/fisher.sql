{# Parameters: none. #}
-- Purpose: Fisher's exact test, two-sided: the probability of all tables with these margins that are no likelier
-- than the one observed. k is the arm's count; each table's weight follows from the one before it.
-- One row: one pair of counts, unless both are 0.
SELECT
    pair_key,
    -- The allowance keeps tables that are exactly as likely from being lost to rounding.
    least(sum(CASE WHEN log_weight <= observed + 1e-7 THEN weight ELSE 0 END) / sum(weight), 1) AS p_value
FROM (
    SELECT pair_key, log_weight, observed, CASE WHEN log_weight > highest - 700 THEN exp(log_weight - highest) ELSE 0 END AS weight
    FROM (
        SELECT
            pair_key, log_weight,
            max(log_weight) OVER (PARTITION BY pair_key) AS highest,
            max(CASE WHEN k = n1 THEN log_weight END) OVER (PARTITION BY pair_key) AS observed
        FROM (
            SELECT
                pair_key, k, n1,
                sum(CASE
                    WHEN k > 0 AND denom0 - affected + k > 0
                    THEN ln(CAST((affected - k + 1) * (denom1 - k + 1) AS DOUBLE) / (k * (denom0 - affected + k)))
                    ELSE 0
                END) OVER (PARTITION BY pair_key ORDER BY k ROWS BETWEEN UNBOUNDED PRECEDING AND CURRENT ROW) AS log_weight
            FROM (
                SELECT pair_key, n1, denom1, denom0, affected, unnest(generate_series(greatest(affected - denom0, 0), least(affected, denom1))) AS k
                FROM (SELECT pair_key, n1, denom1, denom0, n1 + n0 AS affected FROM pairs WHERE n1 + n0 > 0) AS margins
            ) AS possible
        ) AS weighed
    ) AS scaled
) AS weights
GROUP BY pair_key
