# Which variables a dataset has, and their attributes, against the standard and against each other.
rules:
  - needs: standard
    query: |
      {% import "checks/rules/sdtm/macros.sql" as sdtm %}
      SELECT s.dataset, r.variable FROM study_datasets AS s
      JOIN reference_variables AS r ON r.domain = s.standard_domain AND r.core = '$core'
      LEFT JOIN study_variables AS v ON v.dataset = s.dataset AND v.variable = r.variable
      LEFT JOIN {{ sdtm.other_owners() }} AS owned
          ON owned.dataset = s.dataset AND r.variable = 'USUBJID' AND (r.class = 'Relationship' OR r.source NOT IN ('guide', 'sponsor'))
      WHERE s.problem IS NULL AND v.variable IS NULL AND owned.dataset IS NULL
    variants:
      - {id: required-variable-missing, refs: SD0056 FDAC017 CORE-000355 CG0014 SEND12, core: Req, severity: error, title: A required variable is absent, remedy: Add it.}
      - id: expected-variable-missing
        refs: SD0057 FDAC020 CORE-000334 CG0016 SEND13
        core: Exp
        title: An expected variable is absent
        remedy: Add it, empty if it was not collected.

  - id: required-value-missing
    refs: SD0002 FDAC018 CORE-000356 CG0014 SEND12
    severity: error
    needs: standard
    title: A required variable has no value
    remedy: Supply it on every record.
    values: |
      {% import "checks/rules/sdtm/macros.sql" as sdtm %}
      SELECT v.dataset, v.variable FROM study_variables AS v
      JOIN study_datasets AS s ON s.dataset = v.dataset
      JOIN reference_variables AS r ON r.domain = v.standard_domain AND r.variable = v.variable
      LEFT JOIN {{ sdtm.other_owners() }} AS owned
          ON owned.dataset = s.dataset AND r.variable = 'USUBJID' AND (r.class = 'Relationship' OR r.source NOT IN ('guide', 'sponsor'))
      WHERE r.core = 'Req' AND v.populated < s.records AND owned.dataset IS NULL

  - id: variable-unknown
    refs: SD0058 FDAC027 CORE-000550 CG0013 CG0351
    severity: error
    needs: standard
    title: The standard has no such variable for this domain
    remedy: Correct its name, or move it to the supplemental qualifiers.
    query: |
      SELECT v.dataset, v.variable FROM study_variables AS v
      JOIN (SELECT DISTINCT domain FROM reference_variables) AS known ON known.domain = v.standard_domain
      LEFT JOIN reference_variables AS r ON r.domain = v.standard_domain AND r.variable = v.variable
      -- The guides for devices and associated persons add these identifiers.
      WHERE r.variable IS NULL AND v.variable <> 'SPDEVID' AND NOT (v.class = 'Relationship' AND v.variable IN ('APID', 'POOLID'))

  - id: domain-not-in-standard
    severity: note
    needs: standard
    title: The standard does not describe this domain, so its variables were not checked against it
    remedy: Add the guide that defines it, or a supplement.
    query: |
      SELECT s.dataset FROM study_datasets AS s
      LEFT JOIN (SELECT DISTINCT domain FROM reference_variables) AS known ON known.domain = s.standard_domain
      WHERE s.class IS NOT NULL AND s.problem IS NULL AND known.domain IS NULL AND s.standard_domain <> 'SIMPLIFIED TS'

  - needs: standard
    query: |
      {% import "standards/macros.sql" as s %}
      SELECT v.dataset, v.variable, $value AS value, $says AS detail
      FROM study_variables AS v
      JOIN reference_variables AS r ON r.domain = v.standard_domain AND r.variable = v.variable
      WHERE $where
    variants:
      - id: variable-not-allowed
        refs: SD1073 FDAC028
        severity: error
        title: The standard does not allow this variable in this dataset
        remedy: Drop it, or move it to the supplemental qualifiers.
        where: NOT r.allowed
        value: "NULL"
        says: CASE WHEN r.source = 'other version' THEN 'it belongs to another version' END
      - id: type-differs-from-standard
        refs: SD0055 FDAC032
        severity: error
        title: The variable's type differs from the standard
        remedy: Convert it.
        where: v.type <> r.type AND (v.populated > 0 OR v.length IS NOT NULL)
        value: v.type
        says: "'it should be ' || r.type"
      - id: label-differs-from-standard
        refs: SD0063 FDAC033 CORE-000398 CG0303 SEND276
        title: The variable's label differs from the standard
        remedy: Use the standard's label.
        where: r.listed AND {{ s.label_differs("r.label", "coalesce(v.label, '')") }} AND v.dataset IN (SELECT dataset FROM study_variables WHERE label IS NOT NULL)
        value: v.label
        says: "'it has ' || r.label"
      - id: model-variable-unlabelled
        refs: SD0063A
        title: The variable has no label
        remedy: Use the model's label, adapted to the domain.
        where: r.allowed AND NOT r.listed AND v.label IS NULL AND v.dataset IN (SELECT dataset FROM study_variables WHERE label IS NOT NULL)
        value: "NULL"
        says: "'the model has ' || r.label"

  # These two are about a domain, so a split one gets a single finding under its own name.
  - id: model-variable-added
    refs: SD1076 FDAC031
    severity: note
    needs: standard
    title: The variable is in the model, but not in the implementation guide for this domain
    remedy: This is allowed. Check that it is needed.
    query: |
      SELECT DISTINCT v.domain AS dataset, v.variable FROM study_variables AS v
      JOIN reference_variables AS r ON r.domain = v.standard_domain AND r.variable = v.variable
      JOIN (SELECT DISTINCT domain FROM reference_variables WHERE listed) AS guide ON guide.domain = r.domain
      WHERE r.allowed AND NOT r.listed AND r.source <> 'overflow'

  - id: permissible-variable-empty
    refs: SD1078 FDAC055
    severity: note
    needs: standard
    title: The permissible variable is empty on every record
    remedy: Drop it, unless the study planned to collect it.
    query: |
      SELECT v.domain AS dataset, v.variable FROM study_variables AS v
      JOIN study_datasets AS s ON s.dataset = v.dataset AND s.records > 0
      JOIN reference_variables AS r ON r.domain = v.standard_domain AND r.variable = v.variable AND r.core = 'Perm'
      GROUP BY v.domain, v.variable
      HAVING max(v.populated) = 0

  - id: value-longer-than-standard
    severity: error
    needs: standard
    title: The value is longer than the standard allows
    remedy: Shorten it.
    values: |
      SELECT x.dataset, x.variable, x.value, 'it allows ' || CAST(r.max_length AS TEXT) AS detail
      FROM study_values AS x
      JOIN study_variables AS v ON v.dataset = x.dataset AND v.variable = x.variable
      JOIN reference_variables AS r ON r.domain = v.standard_domain AND r.variable = v.variable AND r.type = 'Char'
      WHERE r.max_length < 200 AND length(x.value) > r.max_length
          -- These limits have rules of their own, which need no standard.
          AND NOT (r.max_length = 8 AND regexp_matches(x.variable, '^(..TESTCD|..PARMCD|QNAM|ETCD)$'))
          AND NOT (r.max_length = 20 AND x.variable IN ('ARMCD', 'ACTARMCD'))
          AND NOT (r.max_length = 40 AND regexp_matches(x.variable, '^(..TEST|..PARM|QLABEL)$'))

  - id: variable-out-of-order
    refs: SD1079 FDAC035 CORE-000852 CG0330 CG0664 SEND48
    needs: standard
    title: The variable is out of the standard's order
    remedy: Reorder the variables.
    query: |
      SELECT dataset, variable, 'it belongs before ' || earlier AS detail FROM (
          SELECT v.dataset, v.variable, r.variable_order,
              lag(v.variable) OVER (PARTITION BY v.dataset ORDER BY v.position) AS earlier,
              lag(r.variable_order) OVER (PARTITION BY v.dataset ORDER BY v.position) AS earlier_order
          FROM study_variables AS v
          -- The guide fixes the place only of the variables that it lists.
          JOIN reference_variables AS r ON r.domain = v.standard_domain AND r.variable = v.variable AND r.listed
      ) AS ordered
      WHERE variable_order < earlier_order

  - id: length-exceeds-data
    refs: SD1082 FDAC036
    severity: note
    title: The variable is longer than any of its values
    remedy: Shorten it to its longest value before submission, as FDA asks.
    query: |
      SELECT v.dataset, v.variable, CAST(v.length AS TEXT) AS value, 'it needs ' || CAST(v.needed AS TEXT) AS detail
      FROM (
          -- A variable that several domains share takes the longest value of any.
          SELECT dataset, variable, type, length, populated, max(longest) OVER (PARTITION BY variable) AS needed FROM study_variables
      ) AS v
      WHERE v.type = 'Char' AND v.populated > 0 AND v.length > v.needed

  - id: send-variable-in-sdtm
    refs: >-
      SD1074 FDAC029 CORE-000049 CORE-000050 CORE-000051 CORE-000052 CORE-000054 CORE-000055 CORE-000056 CORE-000057
      CORE-000058 CORE-000059 CORE-000060 CORE-000061 CORE-000064 CORE-000065 CORE-000066 CORE-000067 CORE-000069 CORE-000070
      CORE-000071 CORE-000074 CORE-000242 CORE-000243 CORE-000244 CORE-000245 CORE-000246 CORE-000247 CG0353 CG0354 CG0355
      CG0507 CG0508 CG0509 CG0510 CG0511 CG0552 CG0622 CG0623 CG0624 CG0625 CG0626 CG0627 CG0628 CG0629 CG0630 CG0631 CG0632
      CG0633 CG0634 CG0635 CG0636 CG0637 CG0638 CG0639 CG0640 CG0642 CG0643 CG0644
    for: sdtm
    severity: error
    title: The variable is reserved for nonclinical studies
    remedy: Drop it.
    query: |
      SELECT dataset, variable FROM study_variables
      WHERE regexp_matches(variable, '^(SPECIES|STRAIN|SBSTRAIN|FETUSID|RPATHCD|RPHASE|RPPL(ST|EN)?DY)$')
          OR regexp_matches(variable, '^..(DTHREL|EXCLFL|REASEX|DETECT|USCHFL|IMPLBL|NOMDY|NOMLBL|RESLOC|RSTIND|RSTMOD|RP(ST|EN)?DY)$')

  - id: variable-not-recommended
    refs: SD1075 FDAC030
    for: sdtm
    title: The implementation guide does not recommend this variable in this domain
    remedy: Drop it, or explain it in the reviewer's guide.
    query: |
      SELECT dataset, variable FROM study_variables
      WHERE regexp_matches(variable, '^((LB|VS|EG|QS|SC|DA|PC|PP)(BODSYS|SEV)|(VS|QS|SC|DA)(XFN|FAST|TOX|TOXGR)|(MH|DS|DV)(SER|ACN|REL|OUT|SCAN|SCONG|SDISAB|SDTH|SHOSP|SLIFE|SOD|SMIE))$')

  - for: sdtm
    remedy: Drop it, or move it to the supplemental qualifiers.
    query: |
      {% import "checks/rules/sdtm/macros.sql" as sdtm %}
      SELECT dataset, variable FROM study_variables WHERE $where
    variants:
      - id: event-occurrence-variable
        refs: CORE-000012 CORE-000013 CORE-000075 CG0040 CG0044 CG0304
        severity: error
        title: The variable is not allowed in AE, which is limited to events that occurred
        remedy: Drop it. Answers about events that did not happen belong in FA.
        where: domain = 'AE' AND variable IN ('AEOCCUR', 'AESTAT', 'AEREASND')
      - id: variable-of-other-domain
        refs: CORE-000048 CORE-000111 CORE-000112 CORE-000113 CORE-000114 CG0564 CG0565 CG0566 CG0567 CG0621
        title: The variable is reserved for another domain or class
        where: >-
          (regexp_matches(variable, '^..(AGENT|CONC|CONCU)$') AND class = 'Findings' AND domain <> 'MS')
          OR (variable LIKE '__EVDTYP' AND class = 'Events' AND domain <> 'MH')
          OR (variable LIKE '__METHOD' AND class = 'Interventions')
      - id: age-range-variable
        refs: CORE-000068 CG0641
        title: Since SDTMIG 3.4, AGETXT is reserved for nonclinical studies
        where: domain = 'DM' AND variable = 'AGETXT' AND {{ sdtm.follows("3.4") }}
      - id: findings-start-variable
        refs: CORE-000207 CG0467 SEND78
        for: [sdtm, send]
        title: A findings dataset has --STDTC
        remedy: Put the start of the collection in --DTC.
        where: class LIKE 'Findings%' AND variable = domain || 'STDTC'
      - id: vehicle-amount-beside-ec
        refs: CORE-000291 CG0105
        severity: note
        title: EX has a variable for the amount of vehicle, though the study has EC
        remedy: Keep the amounts as collected in EC, and the dose in EX.
        where: variable IN ('EXVAMT', 'EXVAMTU') AND EXISTS (SELECT 1 FROM study_datasets WHERE domain = 'EC')

  - id: variable-prefix-wrong
    refs: CORE-000376 CG0349
    severity: error
    title: The variable does not start with its domain's code
    remedy: Rename it, or move it to the supplemental qualifiers.
    query: |
      SELECT v.dataset, v.variable FROM study_variables AS v
      LEFT JOIN reference_variables AS r ON r.domain = v.standard_domain AND r.variable = v.variable
      WHERE v.class IN ('Events', 'Interventions', 'Findings', 'Findings About') AND r.variable IS NULL
          AND substring(v.variable, 1, 2) <> substring(v.domain, 1, 2)
          AND NOT regexp_matches(v.variable, '^(DOMAIN|VISIT(NUM|DY)?|EPOCH|ELEMENT|ETCD|TAETORD|SREL|(REL)?MIDS|MIDSDTC|RPHASE|RPPL(ST|EN)?DY)$')
          AND NOT regexp_matches(v.variable, '^(STUDY|[UR]SUBJ|POOL|AP|(SP|R)DEV|NHO|FOC|FETUS|SPTOB|STOCON|IGDCMP)ID$')

  - id: label-not-title-case
    refs: CORE-000594 CG0359 SEND29
    severity: note
    title: The variable's label is not in title case
    remedy: Start each main word with a capital.
    query: |
      SELECT v.dataset, v.variable, v.label AS value FROM study_variables AS v
      LEFT JOIN reference_variables AS r ON r.domain = v.standard_domain AND r.variable = v.variable AND r.label = v.label
      WHERE r.variable IS NULL AND (regexp_matches(v.label, '^[a-z]+( |$)') OR regexp_matches(
          replace(replace(replace(replace(v.label, ' with', ' '), ' from', ' '), ' than', ' '), ' into', ' '), ' [a-z]{4}'))
