-- Purpose: required variables that a dataset lacks, beyond those that other rules demand without a standard.
-- One row: such a variable of a dataset.
{% import "standards/macros.sql" as standards %}
SELECT DISTINCT datasets.dataset, guide.variable
FROM study_datasets AS datasets
JOIN reference_variables AS guide ON guide.domain IN (datasets.domain, datasets.standard_domain)
LEFT JOIN study_variables AS own
    ON own.dataset = datasets.dataset
    AND ({{ standards.names("guide.variable", "own.variable") }} OR guide.variable = '--' || substring(own.variable, 3))
WHERE datasets.problem IS NULL AND guide.core = 'Req' AND own.variable IS NULL
    AND guide.variable NOT IN ('STUDYID', 'USUBJID', 'PARAM', 'PARAMCD')
    AND NOT (datasets.domain = 'ADSL' AND guide.variable IN ('SUBJID', 'SITEID', 'AGE', 'AGEU', 'SEX', 'RACE', 'ARM', 'TRTxxP'))
