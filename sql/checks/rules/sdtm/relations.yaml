# Supplemental qualifiers, related records and comments.
defaults: {severity: error}
rules:
  - id: related-domain-absent
    refs: SD0072 FDAC065 CORE-000384 CORE-000457 CORE-000502 CG0369 CG0373 CG0374
    needs: study
    title: RDOMAIN names a domain that the study does not have
    remedy: Correct it, or add the dataset.
    values: |
      SELECT x.dataset, x.variable, x.value FROM study_values AS x
      LEFT JOIN (SELECT domain FROM study_datasets UNION SELECT dataset FROM study_datasets) AS known ON known.domain = x.value
      WHERE x.variable = 'RDOMAIN' AND known.domain IS NULL

  - id: identifying-variable-absent
    refs: SD0075 FDAC066 CORE-000712 CORE-000916 CORE-000953 CG0370
    given: [RDOMAIN, IDVAR]
    needs: study
    title: IDVAR is not a variable of the related domain
    remedy: Name a variable that it has, such as its sequence number.
    query: |
      SELECT r._dataset AS dataset, 'IDVAR' AS variable, r._usubjid AS usubjid, r._record AS record,
          'IDVAR=' || r.IDVAR || ', RDOMAIN=' || r.RDOMAIN AS value
      FROM {{ this }} AS r
      JOIN (SELECT domain FROM study_variables UNION SELECT dataset FROM study_variables) AS known ON known.domain = r.RDOMAIN
      LEFT JOIN (SELECT domain, variable FROM study_variables UNION SELECT dataset, variable FROM study_variables) AS v
          ON v.domain = r.RDOMAIN AND v.variable = r.IDVAR
      WHERE r.IDVAR IS NOT NULL AND v.variable IS NULL

  - id: related-record-absent
    refs: SD0077 FDAC074 CORE-000206 CG0371 SEND121
    given: [RDOMAIN, IDVAR, IDVARVAL]
    needs: study
    title: The referenced record does not exist
    remedy: Correct IDVARVAL, or remove this record.
    query: related_record_absent.sql

  - id: qualifier-duplicated
    refs: SD0086 FDAC047 CORE-000203 CORE-000551 CG0411 SEND254 SEND254.1
    in: SUPPQUAL
    title: The parent record has this qualifier more than once
    remedy: Keep one, or give each its own QNAM.
    unique: ["RDOMAIN?", "USUBJID?", "APID?", "POOLID?", "SPDEVID?", "IDVAR?", "IDVARVAL?", QNAM]
    show: [QNAM, "IDVAR?", "IDVARVAL?"]

  - in: SUPPQUAL
    severity: warning
    title: One $key has several values of $value
    remedy: Give each qualifier one name and one label.
    consistent: {value: $value, within: [$key, "RDOMAIN?"]}
    when: $key IS NOT NULL
    show: [$value, $key]
    variants:
      - {id: qlabel-inconsistent, refs: SD0046 FDAC089 CORE-000302 FB0920 FDAB009, value: QLABEL, key: QNAM}
      # The parts of a long text, such as AETERM1 and AETERM2, share their variable's label.
      - {id: qnam-inconsistent, refs: SD1130 FDAC090 CORE-000302 FB0920 FDAB009, value: QNAM, key: QLABEL, when: "QLABEL IS NOT NULL AND NOT regexp_matches(QNAM, '[0-9]$')"}

  - id: qualifier-of-wrong-class
    refs: SD0095 FDAC163
    in: SUPPQUAL
    title: This domain cannot have supplemental qualifiers
    remedy: Only DM, SV and the general classes can. Move or drop the record.
    when: RDOMAIN IN ('CO', 'SE', 'TA', 'TD', 'TE', 'TI', 'TM', 'TS', 'TV', 'TX', 'RELREC')

  - id: demographic-qualifier-identified
    refs: SD1051 FDAC164
    severity: warning
    title: A reference to DM has IDVAR or IDVARVAL
    remedy: Clear them.
    when: coalesce(IDVAR, IDVARVAL) IS NOT NULL AND RDOMAIN = 'DM'

  - id: related-domain-missing
    refs: SD1065 FDAC160 CORE-000017 CORE-000090 CG0164 CG0166
    title: IDVAR or IDVARVAL is given without RDOMAIN
    remedy: Name the related domain.
    in: [SUPPQUAL, RELREC, CO]
    when: RDOMAIN? IS NULL AND coalesce(IDVAR?, IDVARVAL?) IS NOT NULL

  - id: identifying-value-missing
    refs: CORE-000135 CG0204
    in: SUPPQUAL
    title: IDVAR is given without IDVARVAL
    remedy: Supply the parent record's value of that variable.
    when: IDVARVAL IS NULL AND IDVAR IS NOT NULL

  - id: identifying-value-alone
    refs: CORE-000218 CG0465 SEND118
    title: IDVARVAL is given without IDVAR
    remedy: Name the variable that has this value.
    when: IDVAR IS NULL AND IDVARVAL IS NOT NULL

  - id: qualifier-value-missing
    refs: CORE-000438 SEND257
    in: SUPPQUAL
    title: The qualifier has no value
    remedy: Remove the record.
    when: QVAL IS NULL

  - id: qualifier-in-wrong-dataset
    refs: CORE-000538 CG0334
    title: RDOMAIN is not the domain that this dataset is named for
    remedy: Move the record to its own domain's qualifiers, or correct RDOMAIN.
    values: |
      SELECT dataset, variable, value FROM study_values
      WHERE variable = 'RDOMAIN' AND dataset LIKE 'SUPP%' AND dataset <> 'SUPPQUAL'
          AND value NOT IN (substring(dataset, 5, 2), substring(dataset, 5))

  - id: qualifier-is-standard-variable
    refs: CORE-000783 CG0314 SEND274 SEND274.1
    severity: warning
    title: QNAM is the name of a variable that the parent domain has or may have
    remedy: Move the values to that variable, or choose another name.
    values: |
      SELECT x.dataset, x.variable, x.value FROM study_values AS x
      JOIN (SELECT domain, variable FROM study_variables UNION SELECT domain, variable FROM reference_variables WHERE allowed) AS parent
          ON parent.domain = substring(x.dataset, 5, 2) AND parent.variable = x.value
      WHERE x.variable = 'QNAM'

  - id: relation-has-one-side
    refs: CORE-000484 CG0200
    severity: warning
    in: RELREC
    given: RELID
    title: No other record has this RELID
    remedy: Add the other side of the relation, or correct RELID.
    query: |
      {% import "checks/rules/sdtm/macros.sql" as sdtm %}
      SELECT {{ sdtm.at_record("RELID") }}, r.RELID AS value
      FROM (
          SELECT _dataset, _usubjid, _record, RELID, IDVAR, count(*) OVER (PARTITION BY RELID, _usubjid) AS own_records,
              count(*) OVER (PARTITION BY RELID) AS records, count(_usubjid) OVER (PARTITION BY RELID) AS of_subjects
          FROM {{ dataset("RELREC", "IDVAR") }} AS own
      ) AS r
      -- A relation may join a subject's record to a pool's, and one record may stand for a whole group.
      WHERE (r.records = 1 OR (r.own_records = 1 AND r.of_subjects = r.records)) AND coalesce(r.IDVAR, '') NOT LIKE '__GRPID'

  - id: identifying-variable-missing
    refs: SD1072 FDAC204 CORE-000134 CG0203
    in: [SUPPQUAL, RELREC]
    title: RDOMAIN is given without IDVAR
    remedy: Name the variable that identifies the related records.
    when: IDVAR IS NULL AND RDOMAIN NOT IN ('DM', 'APDM')

  - id: comment-in-qualifier
    refs: SD1120 FDAC156
    severity: warning
    in: SUPPQUAL
    title: The supplemental qualifier appears to be a comment
    remedy: Move comments to CO.
    when: lower(QLABEL) LIKE '%comment%'
    show: [QLABEL, "QNAM?"]

  - id: coding-in-qualifier
    refs: SD2006 FDAC165
    in: SUPPQUAL
    for: sdtm
    severity: warning
    title: MedDRA coding is stored as a supplemental qualifier
    remedy: Since SDTMIG 3.1.3 it has variables in the parent domain. Move it there.
    when: substring(QNAM, 3) IN ('LLT', 'LLTCD', 'PTCD', 'HLT', 'HLTCD', 'HLGT', 'HLGTCD', 'BDSYCD', 'SOC', 'SOCCD')

  - in: RELREC
    title: RELTYPE relates whole datasets, but this record has $what
    remedy: Clear RELTYPE to relate single records. Otherwise $fix.
    when: RELTYPE IS NOT NULL AND $wrong
    variants:
      - {id: dataset-relation-by-sequence, refs: SD1026 FDAC077 CORE-000136 CORE-000202 CG0201 CG0419, what: a sequence number as IDVAR, fix: use a link or group variable, when: "IDVAR LIKE '__SEQ' AND (RELTYPE? IS NOT NULL OR coalesce(USUBJID?, IDVARVAL) IS NULL)", show: ["RELTYPE?", IDVAR]}
      - {id: dataset-relation-has-value, refs: SD1066 FDAC157 CORE-000388 SEND286, what: an IDVARVAL, fix: clear IDVARVAL, wrong: IDVARVAL IS NOT NULL, severity: warning}
      - {id: dataset-relation-has-subject, refs: SD1067 FDAC166, what: a subject, fix: clear USUBJID, wrong: USUBJID IS NOT NULL, severity: warning}

  - id: relation-type-invalid
    refs: SD1128 FDAC078 CORE-000557 SEND253 SEND253.1
    in: RELREC
    title: A relation between datasets has no valid RELTYPE
    remedy: Use ONE or MANY.
    when: coalesce(RELTYPE, '') NOT IN ('ONE', 'MANY') AND USUBJID IS NULL AND IDVARVAL IS NULL

  - id: child-comment-dated
    refs: SD1008 FDAC134 CORE-000187 CG0168
    severity: warning
    in: CO
    for: sdtm
    title: A comment that is linked to a parent record has its own date
    remedy: Clear CODTC. The comment takes its parent's timing.
    when: CODTC IS NOT NULL AND IDVAR IS NOT NULL

  - id: child-comment-timed
    refs: SD1119 FDAC158
    severity: warning
    in: CO
    for: sdtm
    title: A comment that is linked to a parent record has its own visit or time point
    remedy: Clear it. The comment takes its parent's timing.
    when: (coalesce(VISITNUM?, VISITDY?, TAETORD?, COTPTNUM?) IS NOT NULL OR coalesce(VISIT?, COTPT?, COELTM?, COTPTREF?) IS NOT NULL) AND IDVAR IS NOT NULL

  - id: text-continues-nothing
    refs: CORE-000151 CORE-000780 CG0261 SEND119 SEND281
    in: [CO, TS]
    title: A continuation variable is populated, but the variable before it is empty
    remedy: Fill --VAL first, then --VAL1, --VAL2 and so on.
    when: >-
      (--VAL IS NULL AND --VAL1 IS NOT NULL) OR (--VAL1 IS NULL AND --VAL2? IS NOT NULL)
      OR (--VAL2? IS NULL AND --VAL3? IS NOT NULL) OR (--VAL3? IS NULL AND --VAL4? IS NOT NULL)
    show: [--VAL, --VAL1]
