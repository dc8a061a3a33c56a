{% import "checks/macros.sql" as m %}
-- Purpose: values outside the codelist that define.xml gives to their variable, or to it under a condition.
--   Case matters. In a numeric list 1.0 is 1. Dictionaries such as MedDRA list no terms, so they are left out.
-- One row: one value of one variable; `context` is NULL if it is the variable's own list that it breaks.
WITH terms AS (
    SELECT DISTINCT t.codelist_oid, coalesce(l.name, l.oid) AS name, t.term,
        CASE WHEN l.data_type IN ('integer', 'float') THEN {{ m.number("t.term") }} END AS number
    FROM define_terms AS t
    JOIN define_codelists AS l ON l.oid = t.codelist_oid
),
spellings AS (
    SELECT codelist_oid, term FROM terms
    UNION SELECT codelist_oid, {{ m.text("number") }} FROM terms WHERE number IS NOT NULL
),
coded AS (
    SELECT x.dataset, x.variable, x.value, '' AS context, d.codelist_oid
    FROM study_values AS x
    JOIN study_datasets AS s ON s.dataset = x.dataset
    JOIN define_variables AS d ON d.dataset = s.described_as AND d.variable = x.variable
    UNION
    SELECT dataset, variable, value, context, codelist_oid FROM conditional_values WHERE value IS NOT NULL
),
unlisted AS (
    SELECT coded.dataset, coded.variable, coded.value, coded.context, min(lists.name) AS name, min(near.term) AS suggestion,
        min(lists.numbers) > 0 AND {{ m.number("coded.value") }} IS NULL AS is_text_for_number,
        min(coded.context) OVER (PARTITION BY coded.dataset, coded.variable, coded.value) AS first_context
    FROM coded
    JOIN (SELECT codelist_oid, name, count(number) AS numbers FROM terms GROUP BY codelist_oid, name) AS lists ON lists.codelist_oid = coded.codelist_oid
    LEFT JOIN spellings ON spellings.codelist_oid = coded.codelist_oid AND spellings.term = coded.value
    LEFT JOIN terms AS near ON near.codelist_oid = coded.codelist_oid AND upper(near.term) = upper(trim(coded.value, ' '))
    WHERE spellings.term IS NULL
    GROUP BY coded.dataset, coded.variable, coded.value, coded.context
)
SELECT dataset, variable, value, nullif(context, '') AS context, name, is_text_for_number,
    name || coalesce(' has ' || suggestion, ' lacks it') AS detail
FROM unlisted
-- A value outside the variable's own list is reported once, not again for each condition.
WHERE context = '' OR first_context <> ''
