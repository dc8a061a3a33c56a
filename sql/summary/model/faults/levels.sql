{# Parameters: formula; factor, one of its factors. #}
-- Purpose: a factor's levels in the records that the model can use. One row: one level.
SELECT {{ factor.column }}{% if factor.sort_column %}, min({{ factor.sort_column }}) AS {{ factor.sort_column }}{% endif %}

FROM model_records WHERE is_used
GROUP BY {{ factor.column }}
