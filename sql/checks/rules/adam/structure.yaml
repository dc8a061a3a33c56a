# Which datasets and variables an ADaM study has, and how they are named and typed.
rules:
  - id: adam-dataset-name
    severity: warning
    title: The name of an analysis dataset does not start with AD
    remedy: Rename it, or move it out of the folder if it is not ADaM.
    query: |
      SELECT own.dataset, own.dataset AS value,
          CASE WHEN subject.variable IS NULL THEN 'note' ELSE 'warning' END AS severity,
          CASE WHEN subject.variable IS NULL AND own.problem IS NULL THEN 'without USUBJID, it may be a lookup table' END AS detail
      FROM study_datasets AS own
      LEFT JOIN study_variables AS subject ON subject.dataset = own.dataset AND subject.variable = 'USUBJID'
      WHERE own.dataset NOT LIKE 'AD%' AND own.dataset NOT LIKE 'AX%'

  - id: adam-identifier-absent
    severity: error
    title: An identifier of the study or the subject is absent
    remedy: Add it.
    in: [ADSL, Basic Data Structure, Occurrence Data Structure]
    expects: [STUDYID, USUBJID]

  - id: adam-identifier-missing
    severity: error
    title: The study or subject identifier is missing
    remedy: Fill in STUDYID and USUBJID.
    in: [ADSL, Basic Data Structure, Occurrence Data Structure]
    when: USUBJID IS NULL OR STUDYID IS NULL

  - id: adam-sequence-duplicate
    severity: error
    title: ASEQ repeats within a subject
    remedy: Number each subject's records again.
    unique: [USUBJID, ASEQ]
    when: ASEQ IS NOT NULL
    show: [ASEQ]

  - id: adam-index-malformed
    severity: error
    title: The number in a variable's name has the wrong form
    remedy: Use two digits from 01 for periods and analysis flags (TRT01P), and no leading zero elsewhere (CRIT1).
    query: |
      SELECT dataset, variable FROM study_variables
      WHERE regexp_matches(variable, '^(TRT([0-9]|00)[PA]N?|ANL([0-9]|00)F[LN]|(TR|AP)([0-9]|00)[SE]DTM?)$')
          OR regexp_matches(variable, '^(M?CRIT|SHIFT|(PAR|AVAL|BASE|CHG)CAT|(AGE|RACE|SITE)GR)0[0-9]?(N|FL|FN|ML|MN)?$')

  - id: adam-code-without-text
    severity: error
    title: A numeric code variable is present without its character variable
    remedy: Add the text variable, or drop the code.
    query: |
      SELECT code.dataset, code.variable
      FROM study_variables AS code
      LEFT JOIN study_variables AS coded ON coded.dataset = code.dataset AND coded.variable || 'N' = code.variable
      WHERE coded.variable IS NULL AND regexp_matches(code.variable,
          '^(TRT([0-9][0-9]|SEQ)?[PA]|AVISIT|ATPT|APHASE|ASEV|AREL|[AB]TOXGR|.+GR[1-9]|(PARCAT|CHGCAT|SHIFT)[1-9])N$')

  # An empty column of a CSV file has no type. A stored length shows that the file gave it one.
  - id: adam-date-is-text
    severity: error
    title: A date or datetime is stored as text
    remedy: Store it as a number with a date format. Text dates belong in variables that end in DTC.
    query: |
      SELECT dataset, variable FROM study_variables
      WHERE regexp_matches(variable, '.DTM?$') AND kind = 'text' AND (populated > 0 OR length IS NOT NULL)

  - id: adam-number-is-text
    severity: error
    title: An analysis value is stored as text
    remedy: Store it as a number. A result in words belongs in AVALC.
    query: |
      SELECT dataset, variable FROM study_variables
      WHERE variable IN ('AVAL', 'BASE', 'CHG', 'PCHG', 'CNSR') AND kind = 'text' AND (populated > 0 OR length IS NOT NULL)

  - id: adam-date-format
    severity: warning
    title: A date or datetime variable has no format of its own type
    remedy: Give a variable that ends in DT a date format, and one that ends in DTM a datetime format.
    query: |
      SELECT dataset, variable, format AS value FROM study_variables
      WHERE populated > 0 AND kind <> 'text'
          AND ((variable LIKE '_%DT' AND kind <> 'date') OR (variable LIKE '_%DTM' AND kind <> 'datetime'))

  - id: adam-required-absent
    severity: error
    title: A variable that the standard requires is absent
    remedy: Add it.
    needs: [standard]
    query: required_absent.sql

  - id: adam-variable-type
    severity: error
    title: A variable's type is not the standard's
    remedy: Convert it, or give it another name if it means something else.
    needs: [standard]
    query: |
      {% import "checks/rules/adam/macros.sql" as a %}
      {% import "standards/macros.sql" as standards %}
      SELECT DISTINCT own.dataset, own.variable, own.type AS value, guide.variable || ' is ' || guide.type AS detail
      FROM {{ a.with_guide_variables() }}
      WHERE {{ standards.type_differs("guide", "own") }} AND (own.populated > 0 OR own.length IS NOT NULL)
          AND NOT (own.kind = 'text' AND regexp_matches(own.variable, '.DTM?$|^(AVAL|BASE|CHG|PCHG|CNSR)$'))

  - id: adam-variable-label
    severity: warning
    title: A variable's label is not the standard's
    remedy: Use the standard's label. A numbered variable may have more words after it.
    needs: [standard]
    query: variable_label.sql

  - id: adam-value-too-long
    severity: error
    title: A value is longer than the sponsor's standard or supplement allows
    remedy: Shorten it.
    needs: [standard]
    query: |
      {% import "checks/rules/adam/macros.sql" as a %}
      SELECT DISTINCT own.dataset, own.variable, CAST(own.longest AS TEXT) AS value,
          'the limit is ' || CAST(guide.max_length AS TEXT) AS detail
      FROM {{ a.with_guide_variables() }}
      WHERE own.type = 'Char' AND guide.type = 'Char' AND own.longest > guide.max_length
          AND guide.max_length < CASE WHEN own.variable = 'PARAMCD' THEN 8 ELSE 200 END

  - id: adam-variable-disallowed
    severity: error
    title: The sponsor's supplement does not allow this variable
    remedy: Drop it.
    needs: [standard]
    query: |
      {% import "checks/rules/adam/macros.sql" as a %}
      SELECT DISTINCT own.dataset, own.variable FROM {{ a.with_guide_variables() }}
      WHERE NOT guide.allowed AND guide.source = 'sponsor'
