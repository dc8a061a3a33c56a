-- Purpose: the study's name: the commonest STUDYID, or else the one in define.xml.
-- One row: a name, the best first.
SELECT name
FROM (
    SELECT value AS name, sum(records) AS records FROM study_values WHERE variable = 'STUDYID' GROUP BY value
    UNION ALL
    SELECT coalesce(study_name, protocol), 0 FROM define_study
) AS named
WHERE name <> ''
ORDER BY records DESC, encode(name)
