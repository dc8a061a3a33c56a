# The datasets as files, and the limits of the SAS transport format in which they are submitted.
rules:
  - id: dataset-unreadable
    refs: SD0062 FDAC013
    severity: error
    title: The dataset cannot be read, so it was not checked
    remedy: Export it again.
    query: SELECT dataset, file AS value, rtrim(problem, '.') AS detail FROM study_datasets WHERE problem IS NOT NULL

  - id: dataset-empty
    refs: SD0001 FDAC014 CORE-000573 SEND278
    severity: error
    title: The dataset has no records
    remedy: Leave it out, and say so in define.xml and the reviewer's guide.
    query: SELECT dataset FROM study_datasets WHERE records = 0

  - id: dataset-over-5-gb
    refs: SD1071 FDAC016 CORE-000765 FB2401 FDAB024
    title: The file is larger than 5 GB
    remedy: Also supply it split into smaller datasets.
    query: SELECT dataset, file AS value FROM study_datasets WHERE bytes > 5368709120

  - id: dataset-name-invalid
    refs: CORE-000293 CORE-000357 CG0018 CG0205
    severity: error
    title: The dataset's name is not valid in a SAS transport file
    remedy: Use up to 8 letters and digits, starting with a letter.
    query: SELECT dataset FROM study_datasets WHERE NOT regexp_matches(dataset, '^[A-Z][A-Z0-9_]{0,7}$')

  - id: variable-name-invalid
    refs: CORE-000182 CG0310 SEND2
    severity: error
    title: The variable's name is not valid in a SAS transport file
    remedy: Use up to 8 letters, digits and underscores, starting with a letter.
    query: SELECT dataset, variable FROM study_variables WHERE NOT regexp_matches(variable, '^[A-Z][A-Z0-9_]{0,7}$')

  - id: label-too-long
    refs: CORE-000019 CG0311 SEND3
    severity: error
    title: The label exceeds the 40 bytes allowed in a SAS transport file
    remedy: Shorten it.
    query: |
      SELECT dataset, variable, label AS value FROM study_variables WHERE strlen(label) > 40 AND NOT not_utf8
      UNION ALL SELECT dataset, NULL, label FROM study_datasets WHERE length(label) > 40

  - id: label-not-ascii
    title: The label has a character outside printable ASCII
    remedy: Spell it in ASCII, since reviewers' tools may garble it.
    query: |
      SELECT dataset, variable, label AS value, CASE WHEN not_utf8 THEN 'it was read as Windows-1252' END AS detail
      FROM study_variables WHERE regexp_matches(label, '[^ -~]')
      UNION ALL SELECT dataset, NULL, label, NULL FROM study_datasets WHERE regexp_matches(label, '[^ -~]')

  - title: The value has a character outside printable ASCII
    values: |
      SELECT x.dataset, x.variable, x.value, CASE WHEN v.not_utf8 THEN 'it was read as Windows-1252' END AS detail
      FROM study_values AS x
      JOIN study_variables AS v ON v.dataset = x.dataset AND v.variable = x.variable
      WHERE regexp_matches(x.value, '[^ -~]')
          AND $not regexp_matches(x.variable, '^((..)?(TEST|TESTCD|PARM|PARMCD)|QNAM|QLABEL|PARAMCD)$')
    variants:
      - {id: text-not-ascii, not: NOT, remedy: "Spell it in ASCII, since reviewers' tools may garble it."}
      - id: name-text-not-ascii
        refs: SD1029 FDAC214
        severity: error
        not: ""
        remedy: Spell it in ASCII, since it becomes a variable's name or label when the data are transposed.

  - id: text-over-200
    severity: error
    title: The value exceeds the 200 bytes allowed in a SAS transport file
    remedy: Split it between words, and carry the rest in further variables or supplemental qualifiers.
    values: |
      SELECT x.dataset, x.variable, x.value
      FROM study_values AS x
      JOIN study_variables AS v ON v.dataset = x.dataset AND v.variable = x.variable
      WHERE v.longest > 200 AND CASE WHEN v.not_utf8 THEN length(x.value) ELSE strlen(x.value) END > 200

  - id: define-unreadable
    severity: error
    title: define.xml cannot be read, so nothing was checked against it
    remedy: Generate it again.
    query: SELECT 'define.xml' AS value, rtrim(problem, '.') AS detail FROM unreadable_define

  - id: define-missing
    refs: TRC1736
    severity: warning
    needs: study
    title: The datasets have no define.xml
    remedy: Add it before submission, or FDA's gateway rejects the study.
    query: |
      SELECT 'define.xml' AS value
      FROM (SELECT count(*) AS found FROM define_study) AS readable
      CROSS JOIN (SELECT count(*) AS found FROM unreadable_define) AS broken
      CROSS JOIN (SELECT count(*) AS found FROM study_datasets WHERE standard_domain <> 'SIMPLIFIED TS') AS standardized
      WHERE readable.found + broken.found = 0 AND standardized.found > 0

  - id: adsl-missing
    refs: TRC1736 CORE-000560
    for: adam
    severity: error
    needs: study
    title: There is no ADSL dataset
    remedy: Add it. FDA's gateway rejects analysis data without one.
    query: SELECT 'ADSL' AS dataset FROM study_datasets HAVING count(*) FILTER (WHERE dataset = 'ADSL') = 0
