-- Purpose: the metadata that is written into CDISC's rules before they run.
-- Parameters: subject (variables, classes, links, filled, releases or terms), and for terms, codelist.
{% if subject == "variables" %}
-- One row: a variable that the standard allows in a domain.
SELECT v.domain, v.class, v.domain_label, v.variable, v.label, v.type, v.role, v.core, v.variable_order, c.codelist,
    v.listed AND v.source NOT IN ('model', 'inferred') AS listed
FROM reference_variables AS v
LEFT JOIN (SELECT domain, variable, min(codelist) AS codelist FROM reference_codelists GROUP BY domain, variable) AS c
    ON c.domain = v.domain AND c.variable = v.variable
WHERE v.allowed
ORDER BY v.variable_order, v.variable, v.domain
{% elif subject == "classes" %}
-- One row: a variable that the model allows in a general class.
SELECT c.class, c.variable, c.label, c.type, c.role, c.core, c.variable_order
FROM standard_classes AS c
JOIN chosen_standards AS chosen ON chosen.standard = c.standard AND chosen.version = c.version
ORDER BY chosen.preference, c.variable_order
{% elif subject == "links" %}
-- One row: a value of a variable that names a domain or points at records.
SELECT dataset, variable, value FROM study_values WHERE variable IN ('DOMAIN', 'RDOMAIN', 'IDVAR', 'QNAM')
{% elif subject == "filled" %}
-- One row: a variable of a dataset, with how many of the records have a value.
SELECT v.dataset, v.variable, v.populated, CAST(d.records AS BIGINT) AS records
FROM study_variables AS v JOIN study_datasets AS d ON d.dataset = v.dataset
{% elif subject == "releases" %}
-- One row: a release of terminology that was given.
SELECT DISTINCT upper(package) AS package, release FROM terminology_codelists
{% else %}
-- One row: a term of the codelist, from the most preferred release that has it.
SELECT c.codelist_code, c.codelist, c.name, c.extensible, t.code, t.term, t.preferred_term
FROM (
    SELECT c.*, row_number() OVER (ORDER BY chosen.preference) AS place
    FROM terminology_codelists AS c
    JOIN chosen_releases AS chosen ON chosen.package = c.package AND chosen.release = c.release
    WHERE {{ codelist | literal }} IN (c.codelist, c.codelist_code)
) AS c
JOIN terminology_terms AS t ON t.package = c.package AND t.release = c.release AND t.codelist_code = c.codelist_code
WHERE c.place = 1
ORDER BY encode(t.term)
{% endif %}
