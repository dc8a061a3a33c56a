-- Purpose: where the deviation log and DV disagree.
{# Parameters: none. #}
-- One row: a log row or a DV record that lacks its counterpart.
SELECT status, match_values, usubjid, seq
FROM guide_deviations
WHERE status NOT IN ('matched', 'filtered out')
ORDER BY encode(status), encode(match_values), seq
