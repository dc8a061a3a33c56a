-- Purpose: give each not-submitted annotation the author's reason, and the raw variable that has its label.
--   Of several entries that fit, the one that names most of page, form, label and variable counts, then the first.
{# Parameters: none. #}
-- One row: an annotation, in reading order.
WITH raw_labels AS (
    SELECT upper(label) AS label, min(variable) AS variable
    FROM guide_raw
    GROUP BY upper(label)
    HAVING count(DISTINCT variable) = 1
),
annotations AS (
    SELECT a.place, a.page, a.form, a.label, coalesce(a.variable, r.variable) AS variable
    FROM guide_annotations AS a
    LEFT JOIN raw_labels AS r ON r.label = upper(a.label)
),
fitting AS (
    SELECT a.place, e.entry, e.reason, e.variable, e.field,
        row_number() OVER (PARTITION BY a.place ORDER BY e.conditions DESC, e.entry) AS preference
    FROM annotations AS a
    CROSS JOIN guide_reasons AS e
    WHERE (e.page IS NULL OR e.page = a.page)
        AND (e.form IS NULL OR upper(e.form) = upper(a.form))
        AND (e.label IS NULL OR upper(e.label) = upper(a.label))
        AND (e.variable IS NULL OR upper(e.variable) = upper(a.variable) OR (a.variable IS NULL AND e.conditions > 1))
)
SELECT a.page, a.form, coalesce(a.variable, f.variable) AS variable, coalesce(f.field, a.label) AS label, f.reason, f.entry
FROM annotations AS a
LEFT JOIN fitting AS f ON f.place = a.place AND f.preference = 1
ORDER BY a.place
