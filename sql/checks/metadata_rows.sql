{# Parameters: name, has_datasets, is_whole (a sponsor's rule may read any row). #}
-- Purpose: what a standalone query needs of the metadata table {{ name }}: the rows that our rules can reach in this study.
-- One row: one of its rows.
SELECT * FROM {{ name }}
{% if is_whole %}
{% elif name == "reference_terms" %}
WHERE codelist_code IN (
    SELECT codelist_code FROM variable_codelists
    UNION SELECT codelist_code FROM value_definitions
    UNION SELECT codelist_code FROM define_codelists
)
    {% if not has_datasets %}
    -- Metadata that is checked alone is held to the codes of the standard's own lists, which one term of each tells.
    OR codelist_code || term IN (SELECT codelist_code || min(term) FROM reference_terms GROUP BY codelist_code)
    {% endif %}
{% elif name in ("reference_variables", "reference_codelists") and has_datasets %}
WHERE domain IN (
    SELECT standard_domain FROM study_files UNION SELECT domain FROM study_files UNION SELECT domain FROM define_datasets
    -- The parents of supplemental qualifiers.
    UNION SELECT substring(dataset, 5, 2) FROM study_files
    -- One domain of each standard tells its version, though the study may have none of them.
    UNION SELECT min(domain) FROM reference_variables GROUP BY standard, version
)
{% endif %}
