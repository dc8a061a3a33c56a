{# Purpose: stand in for a domain that the study lacks, so that a query need not ask.
   Parameters: `columns`, which the query reads.
   One row: none. #}
(SELECT CAST(NULL AS TEXT) AS _dataset, CAST(NULL AS BIGINT) AS _record
{%- for column in columns %}, CAST(NULL AS TEXT) AS {{ column | name }}{% endfor %} WHERE FALSE)
