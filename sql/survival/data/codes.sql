{# Parameters: most. #}
-- Purpose: the status codes that occur, and what is needed to refuse bad times and censoring flags.
-- One row: one status code, with CNSR zero, positive or missing.
SELECT
    code,
    cnsr > 0 AS flagged,
    count(*) AS records,
    min(time) AS earliest,
    max(time) AS latest,
    min(cnsr) AS least_cnsr,
    count(*) FILTER (WHERE time <> floor(time) OR entry <> floor(entry)) AS fractional_times,
    count(*) FILTER (WHERE time < 0) AS negative_times,
    count(*) FILTER (WHERE entry > time) AS reversed_intervals
FROM selected_records
GROUP BY code, cnsr > 0
LIMIT {{ most + 1 }}
