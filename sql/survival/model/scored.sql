{# Parameters: beta; terms; has_entry; fine_gray. #}
{% from "survival/macros.sql" import linear, numbered %}
-- Purpose: each record's relative risk, exp(x beta).
-- One row: one record, in the cell where it ends; with entry times, also in the cell where it enters.
SELECT cell, exp{{ linear(beta, "x", terms) }} AS risk, {{ numbered("x", terms) }}, {{ "carry" if fine_gray else "is_event" }}
FROM model_rows
{% if has_entry %}
UNION ALL
-- Sums run from late times to early ones, so a record's entry takes it out again.
SELECT entry_cell, -exp{{ linear(beta, "x", terms) }}, {{ numbered("x", terms) }}, FALSE
FROM model_rows
{% endif %}
