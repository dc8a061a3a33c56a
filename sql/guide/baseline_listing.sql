-- Purpose: the audit of duplicate baselines, in order.
{# Parameters: none. #}
-- One row: a baseline record whose key has several.
{% import "core/values.sql" as c %}
SELECT * FROM guide_baseline_audit
ORDER BY encode(domain), {{ c.alphabetical("usubjid") }}, encode(test_key), seq, kept, record
