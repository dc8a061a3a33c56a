# Animal studies: trial sets, pools, the trial summary, and what only their findings have.
defaults: {for: send, severity: error}
rules:
  - id: set-not-in-tx
    refs: CORE-000620 SEND113.1 FB4901 FDAB049
    in: DM
    title: TX has no such trial set
    remedy: Correct SETCD, or describe the set in TX.
    lookup: {in: TX, by: SETCD}
    when: SETCD IS NOT NULL

  - id: set-parameter-missing
    refs: >-
      CORE-000770 CORE-000891 CORE-000893 CORE-000894 CORE-000895 SEND234 FB4602 FB4603 FB4604 FB4605 FB4606 FDAB046
    severity: warning
    in: TX
    given: [SETCD, TXPARMCD]
    title: The trial set lacks a parameter that FDA expects
    remedy: Add it to TX.
    query: |
      SELECT 'SETCD' AS variable, sets.SETCD AS value, sets.record, 'it has no ' || wanted.code AS detail
      FROM (SELECT SETCD, min(_record) AS record FROM {{ this }} AS own WHERE SETCD IS NOT NULL GROUP BY SETCD) AS sets
      CROSS JOIN (VALUES ('ARMCD'), ('SPGRPCD'), ('GRPLBL'), ('TRTDOS'), ('TRTDOSU')) AS wanted (code)
      LEFT JOIN {{ this }} AS given ON given.SETCD = sets.SETCD AND given.TXPARMCD = wanted.code
      WHERE given.SETCD IS NULL

  - id: set-size-missing
    refs: CORE-000888 CORE-000993 FB4607 FB4608 FDAB046
    severity: note
    in: TX
    given: [SETCD, TXPARMCD]
    title: The trial set has no planned number of males or of females
    remedy: Add PLANMSUB, PLANFSUB or both.
    query: |
      SELECT 'SETCD' AS variable, SETCD AS value, min(_record) AS record FROM {{ this }} AS own
      GROUP BY SETCD HAVING count(*) FILTER (WHERE TXPARMCD IN ('PLANMSUB', 'PLANFSUB')) = 0

  - id: set-parameter-repeated
    refs: CORE-000768 CORE-000781 CORE-000782 SEND235 SEND307 SEND308
    in: TX
    title: The trial set has several records of a parameter that takes one value
    remedy: Keep one, or split the set.
    unique: [SETCD, TXPARMCD]
    when: TXPARMCD IN ('ARMCD', 'SPGRPCD', 'GRPLBL', 'PLANMSUB', 'PLANFSUB', 'SPECIES', 'STRAIN')

  - id: set-sequence-duplicated
    refs: CORE-000433 SEND231
    in: TX
    title: Several records of TX share one TXSEQ
    remedy: Number them in turn, across all sets.
    unique: TXSEQ

  - id: set-arm-not-in-ta
    refs: CORE-000772 SEND236.1
    in: TX
    given: [TXPARMCD, TXVAL]
    title: TA has no arm with the trial set's ARMCD
    remedy: Use the arm's code as TA has it.
    query: |
      {% import "checks/rules/sdtm/macros.sql" as sdtm %}
      SELECT {{ sdtm.at_record("TXVAL") }}, r.TXVAL AS value FROM {{ this }} AS r
      LEFT JOIN {{ dataset("TA", "ARMCD") }} AS ta ON ta.ARMCD = r.TXVAL
      WHERE r.TXPARMCD = 'ARMCD' AND ta.ARMCD IS NULL

  - id: subject-arm-differs-from-set
    in: DM
    given: [SETCD, ARMCD]
    title: The subject's arm differs from the arm of the trial set
    remedy: Correct ARMCD or SETCD, or the set's arm in TX.
    query: |
      {% import "checks/rules/sdtm/macros.sql" as sdtm %}
      SELECT {{ sdtm.at_record("ARMCD") }}, r.ARMCD AS value, 'TX has ' || min(tx.TXVAL) AS detail
      FROM {{ this }} AS r
      JOIN {{ dataset("TX", "SETCD", "TXPARMCD", "TXVAL") }} AS tx ON tx.SETCD = r.SETCD AND tx.TXPARMCD = 'ARMCD'
      WHERE r.ARMCD IS NOT NULL
      GROUP BY r._dataset, r._usubjid, r._record, r.ARMCD
      HAVING count(*) FILTER (WHERE tx.TXVAL = r.ARMCD) = 0

  - in: [TS, TX]
    when: --VAL IS NOT NULL AND regexp_matches(--PARMCD, '^($codes)$') AND NOT $valid
    show: [--VAL, --PARMCD]
    variants:
      - id: dose-level-invalid
        refs: CORE-000576 SEND240.1
        title: The dose level is not a number
        remedy: Give the number alone, several joined by semicolons, or SEE PROTOCOL. The unit belongs in TRTDOSU.
        codes: TRTDOS
        valid: regexp_matches(--VAL, '^(SEE PROTOCOL|[0-9]*[.]?[0-9]+( *; *[0-9]*[.]?[0-9]+)*)$')
      - id: parameter-date-invalid
        refs: CORE-000353 CORE-000460 SEND243.1 SEND248.1
        title: The parameter is not an ISO 8601 date
        remedy: Write it as 2021-04-05.
        codes: (EXP|DOS)(ST|EN)DTC|STENDTC
        valid: iso_is_valid(--VAL)
      - id: parameter-duration-invalid
        title: The parameter is not an ISO 8601 duration
        remedy: Write it as P28D or P13W.
        codes: DOSDUR|SLENGTH|TRMSAC|INTSAC|RECSAC
        valid: iso_duration_is_valid(--VAL)
      - id: parameter-count-invalid
        title: The planned number of subjects is not a whole number
        remedy: Write it in digits alone.
        codes: SPLANSUB|PLAN[MF]SUB
        valid: regexp_matches(--VAL, '^[0-9]+$')
      - id: parameter-age-range-invalid
        refs: CORE-000619 CORE-000769 FB5302 FB5303 FDAB053
        severity: warning
        title: AGETXT is not a range of two numbers
        remedy: Write it as 6-8, with its unit in AGEU.
        codes: AGETXT
        valid: regexp_matches(--VAL, '^[0-9]+([.][0-9]+)?-[0-9]+([.][0-9]+)?$')
      - {id: parameter-not-yes-or-no, refs: CORE-000479 SEND251, title: The parameter is neither Y nor N, remedy: Use one of them., codes: SRANDOM|GLPFL, valid: "--VAL IN ('Y', 'N')"}
      - {id: temperature-unit-invalid, refs: CORE-000459 SEND244.1, title: The unit of temperature is neither C nor F, remedy: Use one of them., codes: ENVTEMPU, valid: "--VAL IN ('C', 'F')"}

  - id: ts-send-parameter-missing
    severity: warning
    in: TS
    not_in: Simplified TS
    given: TSPARMCD
    title: TS lacks a parameter that is expected in a nonclinical study
    remedy: Add it, with a null flavor in TSVALNF if it has no value.
    query: |
      SELECT 'TSPARMCD' AS variable, wanted.code AS value
      FROM (VALUES
          ('EXPSTDTC'), ('EXPENDTC'), ('GLPTYP'), ('ROUTE'), ('SDESIGN'), ('SNDCTVER'), ('SNDIGVER'), ('SPECIES'), ('SSPONSOR'),
          ('SSTYP'), ('STCAT'), ('STDIR'), ('STITLE'), ('STRAIN'), ('TFCNTRY'), ('TRT'), ('TRTV'), ('TSTFLOC'), ('TSTFNAM')
      ) AS wanted (code)
      -- What differs between sets or subjects is given for each of them instead.
      LEFT JOIN (
          SELECT value AS code FROM study_values WHERE variable IN ('TSPARMCD', 'TXPARMCD')
          UNION SELECT variable FROM study_variables WHERE dataset = 'DM' AND populated > 0
      ) AS given ON given.code = wanted.code
      WHERE given.code IS NULL

  - id: ts-send-parameter-repeated
    refs: CORE-000383 CORE-000395 CORE-000396 CORE-000397 CORE-000537 SEND341 SEND342 SEND343 SEND344 SEND345
    in: TS
    title: TS has several records of a parameter that takes one value
    remedy: Keep one.
    unique: TSPARMCD
    when: TSPARMCD IN ('SDESIGN', 'SNDCTVER', 'SNDIGVER', 'SSTYP', 'STCAT', 'STSTDTC')

  - id: ts-age-unit-missing
    refs: CORE-000884 SEND104.2
    in: TS
    title: TS gives an age, but no AGEU
    remedy: Add the parameter AGEU.
    having: count(*) FILTER (WHERE TSPARMCD = 'AGEU') = 0 AND count(TSVAL) FILTER (WHERE TSPARMCD IN ('AGE', 'AGETXT')) > 0

  - id: pool-not-in-pooldef
    refs: CORE-000678 CORE-000896 SEND139 FB5401 FDAB054
    for: [sdtm, send]
    needs: study
    title: POOLDEF does not define the pool
    remedy: List the pool's subjects in POOLDEF, or correct POOLID.
    values: |
      SELECT x.dataset, x.variable, x.value FROM study_values AS x
      LEFT JOIN study_values AS defined ON defined.dataset = 'POOLDEF' AND defined.variable = 'POOLID' AND defined.value = x.value
      WHERE x.variable = 'POOLID' AND defined.value IS NULL
          AND NOT EXISTS (SELECT 1 FROM study_datasets WHERE dataset = 'POOLDEF' AND problem IS NOT NULL)

  - for: [sdtm, send]
    in: POOLDEF
    variants:
      - {id: pool-member-missing, refs: CORE-000431 SEND263, title: The record names no member of the pool, remedy: Supply USUBJID., when: "USUBJID IS NULL AND APID? IS NULL"}
      - {id: pool-member-repeated, refs: CORE-000556 SEND262 SEND262.1, title: The subject is in the pool more than once, remedy: Keep one record., unique: "USUBJID APID? POOLID"}

  - id: clinical-variable-in-send
    refs: >-
      CORE-000613 CORE-000614 CORE-000615 CORE-000617 CORE-000621 CORE-000622 CORE-000623 CORE-000624 CORE-000625 CORE-000626
      CORE-000627 CORE-000628 CORE-000629 CORE-000630 CORE-000631 CORE-000632 CORE-000633 CORE-000634 CORE-000635 CORE-000636
      CORE-000637 CORE-000638 CORE-000639 CORE-000640 CORE-000641 CORE-000649 CORE-000661 CORE-000662 CORE-000663 CORE-000664
      CORE-000665 CORE-000667 CORE-000668 CORE-000669 CORE-000762 CORE-000794 CORE-000847 CORE-000848 FB5101 FB5102 FB5103
      FB5104 FB5105 FB5106 FB5107 FB5108 FB5109 FB5110 FB5111 FB5112 FB5113 FB5114 FB5115 FB5116 FB5117 FB5118 FB5119 FB5120
      FB5121 FB5122 FB5123 FB5124 FB5125 FB5126 FB5127 FB5128 FB5129 FB5130 FB5131 FB5135 FB5136 FB5137 FB5138 FB5139 FB5140
      FB5141 FDAB051
    severity: warning
    title: The variable is reserved for clinical studies
    remedy: Drop it.
    query: |
      SELECT dataset, variable FROM study_variables
      WHERE (domain = 'DM' AND regexp_matches(variable, '^(RFICDTC|RFPENDTC|RACE|ETHNIC|COUNTRY|INV(ID|NAM)|DTH(FL|DTC)|ACTARM(CD)?)$'))
          OR regexp_matches(variable, '^..(S(CAN|CONG|DISAB|DTH|HOSP|LIFE|OD|MIE)|(LLT|HLT|HLGT|SOC)(CD)?|PTCD|BDSYCD|PRESP|PARTY|PRTYID)$')
          OR (class = 'Interventions' AND regexp_matches(variable, '^..(ST|EN)(RF|RTPT|TPT)$'))

  - severity: warning
    variants:
      - id: finding-undated
        refs: CORE-000476 CORE-000477 SEND289 SEND289.1
        in: [BW, BG, CL, CV, EG, FW, LB, OM, PC, PM, RE, VS]
        title: The record has neither a date nor a study day
        remedy: Supply --DTC or --DY.
        when: --DTC IS NULL AND --DY? IS NULL AND --STAT? IS NULL
      - id: exclusion-reason-without-flag
        refs: CORE-000481 SEND149
        title: There is a reason for exclusion, but --EXCLFL is not Y
        remedy: Set the flag, or clear the reason.
        when: --REASEX IS NOT NULL AND coalesce(--EXCLFL?, '') <> 'Y'
      - id: interval-half-given
        refs: CORE-000465 SEND295
        title: The interval has only one of --STINT and --ENINT
        remedy: Supply both, or neither.
        when: (--STINT IS NULL) <> (--ENINT IS NULL)
      - id: death-relation-invalid
        refs: CORE-000441 CORE-000446 SEND183 SEND201
        title: --DTHREL is not Y, N or U
        remedy: Use one of them.
        when: --DTHREL NOT IN ('Y', 'N', 'U')
      - id: quantitation-limit-missing
        refs: CORE-000578 SEND331
        in: PC
        title: The result is below the limit of quantitation, but the limit or its unit is missing
        remedy: Supply PCLLOQ and PCSTRESU.
        when: (PCLLOQ IS NULL OR PCSTRESU IS NULL) AND PCSTRESC = 'BLQ'
      - id: terminal-weight-outside-bw
        refs: CORE-000511 SEND189 SEND189.1
        in: Findings
        not_in: BW
        title: The terminal body weight is in a domain other than BW
        remedy: Move the record to BW.
        when: --TESTCD = 'TERMBW'
      - id: planned-removal-without-day
        refs: CORE-000881 CORE-000882 FB4701 FB4703 FDAB047
        in: DS
        title: A planned sacrifice or removal has no planned day
        remedy: Supply DSNOMDY, or VISITDY under SENDIG 3.0.
        when: >-
          DSDECOD IN ('INTERIM SACRIFICE', 'RECOVERY SACRIFICE', 'TERMINAL SACRIFICE') AND DSNOMDY? IS NULL AND VISITDY? IS NULL
