-- Purpose: compare a result with a multiple of its reference limit.
-- One row: one value.

-- A value as a multiple of its limit, rounded to 12 significant digits, so that a value on a boundary compares as
-- it does on paper: plain division puts 3.3 / 1.1 just below 3. NULL unless the limit is above 0. A ratio below
-- 1e-10 or from 1e11 up is not rounded.
-- Example: times_limit(3.3, 1.1) gives 3.0
-- Example: times_limit(1.8, 1.2) gives 1.5
FUNCTION times_limit(value DOUBLE, upper_limit DOUBLE) RETURNS DOUBLE
    LET ratio = CASE WHEN upper_limit > 0 THEN value / upper_limit END
    -- Read from its digits, a power of ten is exact on every engine.
    LET factor = CASE WHEN abs(ratio) >= 1e-10 AND abs(ratio) < 1e11
        THEN CAST('1e' || CAST(11 - CAST(floor(ln(abs(ratio)) / ln(10)) AS INTEGER) AS TEXT) AS DOUBLE) END
    RETURN coalesce(sign(ratio) * floor(abs(ratio) * factor + 0.5) / factor, ratio);
