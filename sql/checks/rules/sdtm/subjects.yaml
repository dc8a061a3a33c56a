# Demographics, and each subject's place in the other datasets.
# A subject counts as assigned unless ARMCD is empty, SCRNFAIL or NOTASSGN, which covers SDTMIG before and after 3.3.
defaults: {in: DM}
rules:
  - id: subject-duplicated
    refs: SD0083 FDAC041 CORE-000351 CORE-000382 CG0151 SEND37 SEND97
    severity: error
    title: DM has several records for the subject
    remedy: Keep one record for each USUBJID.
    unique: USUBJID

  - id: subjid-duplicated
    refs: SD1001 FDAC048 CORE-000186 CG0150
    severity: error
    title: Several records share one SUBJID
    remedy: Give each subject of the study their own.
    unique: ["STUDYID?", SUBJID]
    when: SUBJID IS NOT NULL
    show: SUBJID

  - id: subject-not-in-dm
    refs: SD0064 FDAC040 CORE-000201 CG0029 SEND109
    severity: error
    in: all
    not_in: DM
    title: The subject is not in DM
    remedy: Correct USUBJID, or add the subject to DM.
    when: USUBJID IS NOT NULL AND DM.USUBJID IS NULL
    show: USUBJID

  - id: studyid-not-in-dm
    refs: SD1005 FDAC043 CORE-000172 CG0409 SEND249.1
    severity: error
    in: all
    not_in: DM
    title: STUDYID is not that of DM
    remedy: Use one STUDYID throughout.
    lookup: {in: DM, by: STUDYID}
    when: STUDYID IS NOT NULL

  - id: sequence-duplicated
    refs: SD0005 FDAC044 CORE-000387 CORE-000389 CORE-000458 SEND138 SEND311 SEND312
    severity: error
    in: all
    not_in: [Trial Design, DI]
    title: Several of the subject's records share one --SEQ
    remedy: Number them afresh, across all parts of a split domain.
    unique: ["USUBJID?", "POOLID?", "APID?", "SPDEVID?", --SEQ]
    when: --SEQ IS NOT NULL
    show: --SEQ

  - id: subject-or-pool
    refs: SD2024 FDAC042 CORE-000524 CORE-000570 SEND36 SEND132
    severity: error
    in: [Events, Interventions, Findings]
    title: The record does not identify exactly one of a subject and a pool
    remedy: Fill exactly one of USUBJID and POOLID.
    when: (USUBJID IS NULL) = (POOLID IS NULL) AND (USUBJID IS NOT NULL OR SPDEVID? IS NULL)
    show: [USUBJID, POOLID]

  - id: qualifier-about-nobody
    severity: error
    in: SUPPQUAL
    title: The qualifier names no subject, pool, device or associated person
    remedy: Give it the identifier of its parent record.
    given: QNAM
    when: coalesce(USUBJID?, POOLID?, SPDEVID?, APID?) IS NULL
    show: ["USUBJID?", QNAM]

  - severity: error
    title: $code and $name disagree on $text
    remedy: Use $value together with $text.
    when: (upper($code) = '$value') <> (upper($name) = upper('$text'))
    variants:
      - {id: screen-failure-arm-mismatch, refs: SD0011 FDAC097, code: ARMCD, name: ARM, value: SCRNFAIL, text: Screen Failure}
      - {id: not-assigned-arm-mismatch, refs: SD0053 FDAC098, code: ARMCD, name: ARM, value: NOTASSGN, text: Not Assigned}

  - severity: error
    title: TA has no such arm
    remedy: Use the arm's code and name as TA has them.
    variants:
      - id: armcd-not-in-ta
        refs: SD0066 FDAC061 CORE-000155 CORE-000210 CORE-000559 CG0293 CG0516 SEND224
        in: [DM, TV]
        lookup: {in: TA, by: ARMCD}
        when: upper(ARMCD) NOT IN ('SCRNFAIL', 'NOTASSGN')
      - id: arm-not-in-ta
        refs: SD0071 FDAC064 CORE-000047 CORE-000156 CORE-000559 CG0294 CG0518 SEND224
        in: [DM, TV]
        title: TA has no arm with this code and name
        lookup: {in: TA, by: [ARMCD, ARM]}
        when: upper(ARMCD) NOT IN ('SCRNFAIL', 'NOTASSGN')

  - for: sdtm
    severity: error
    title: TA has no arm that matches $actual
    remedy: Use the arm as TA has it, or mark the treatment as unplanned.
    given: $actual
    query: |
      SELECT r._dataset AS dataset, '$actual' AS variable, r._usubjid AS usubjid, r._record AS record, r.$actual AS value
      FROM {{ this }} AS r
      LEFT JOIN (SELECT DISTINCT $planned FROM {{ dataset("TA", "$planned") }} AS ta) AS ta ON ta.$planned = r.$actual
      WHERE ta.$planned IS NULL AND upper(r.$actual) NOT IN ($except)
    variants:
      - {id: actarmcd-not-in-ta, refs: SD2002 FDAC199 CORE-000208 CG0512, actual: ACTARMCD, planned: ARMCD, except: "'SCRNFAIL', 'NOTASSGN', 'NOTTRT', 'UNPLAN'"}
      - id: actarm-not-in-ta
        refs: SD2003 FDAC200 CORE-000209 CG0514
        actual: ACTARM
        planned: ARM
        except: "'SCREEN FAILURE', 'NOT ASSIGNED', 'NOT TREATED', 'UNPLANNED TREATMENT'"

  - id: actual-arm-differs
    refs: SD2236 FDAC197
    title: The actual arm is not the planned one
    remedy: Confirm it, and explain it in the reviewer's guide.
    when: ACTARMCD <> ARMCD

  - id: arm-empty-without-reason
    refs: CORE-000045 CORE-000046 CORE-000223 CORE-000224 CG0513 CG0515 CG0517 CG0519
    for: sdtm
    severity: error
    title: The arm is empty and ARMNRS gives no reason
    remedy: Say why in ARMNRS.
    when: >-
      ARMNRS IS NULL AND (
      (has(ARMCD?) AND ARMCD? IS NULL) OR (has(ACTARMCD?) AND ACTARMCD? IS NULL)
      OR (has(ARM?) AND ARM? IS NULL) OR (has(ACTARM?) AND ACTARM? IS NULL))

  - id: reason-beside-arms
    refs: CORE-000121 CG0520
    severity: error
    title: ARMNRS is populated, though the planned and actual arms are both populated
    remedy: Clear ARMNRS, or the arm that does not apply.
    when: ARMNRS IS NOT NULL AND ARMCD IS NOT NULL AND ACTARMCD IS NOT NULL

  - title: Only one of $code and $name has a value
    remedy: Fill in both, or neither.
    severity: error
    for: sdtm
    when: ($code IS NULL) <> ($name IS NULL)
    variants:
      - {id: arm-half-filled, refs: CORE-000119 CG0521, code: ARMCD, name: ARM}
      - {id: actual-arm-half-filled, refs: CORE-000120 CG0522, code: ACTARMCD, name: ACTARM}

  - id: arm-is-a-reason
    for: sdtm
    severity: error
    in: []
    title: The arm variables contain a reason that belongs in ARMNRS since SDTMIG 3.3
    remedy: Clear the arm's code and name, and give the reason in ARMNRS.
    values: |
      {% import "checks/rules/sdtm/macros.sql" as sdtm %}
      SELECT dataset, variable, value FROM study_values
      WHERE dataset = 'DM' AND variable IN ('ARMCD', 'ACTARMCD') AND upper(value) IN ('SCRNFAIL', 'NOTASSGN', 'NOTTRT', 'UNPLAN')
          AND ({{ sdtm.follows("3.3") }} OR EXISTS (SELECT 1 FROM study_variables WHERE dataset = 'DM' AND variable = 'ARMNRS'))

  - title: A subject who was not treated has $date
    remedy: Clear it, or correct ARMNRS.
    when: $date IS NOT NULL AND upper(ARMNRS) <> 'UNPLANNED TREATMENT'
    severity: note
    variants:
      - {id: reference-start-for-untreated, refs: CORE-000758 CG0534, date: RFSTDTC}
      - {id: reference-end-for-untreated, refs: CORE-000192 CG0530, date: RFENDTC}

  - title: A subject who was assigned and treated has no $date
    remedy: Supply it.
    when: $date IS NULL AND upper(ARMCD) NOT IN ('SCRNFAIL', 'NOTASSGN') AND coalesce(ACTARMCD?, ARMNRS?, '') NOT IN ('NOTTRT', 'ASSIGNED, NOT TREATED')
    show: [$date, ARMCD]
    variants:
      - {id: reference-start-missing, refs: SD0087 FDAC109, date: RFSTDTC}
      - {id: reference-end-missing, refs: SD0088 FDAC110 CORE-000191 CG0529, date: RFENDTC}

  - id: disposition-missing
    refs: SD0069 FDAC052 CORE-000296 CG0540
    title: The subject has no disposition record
    remedy: Record in DS how the subject left the study.
    lookup: {in: DS, by: USUBJID}
    when: upper(coalesce(ARMCD?, ACTARMCD?)) NOT IN ('SCRNFAIL', 'NOTASSGN') OR (family() = 'send' AND ARMCD? IS NULL)
    show: [USUBJID, "ARMCD?"]

  - id: exposure-missing
    refs: SD0070 FDAC053
    title: The subject was assigned to an arm but has no exposure record
    remedy: Add it to EX, or mark the subject as not treated.
    lookup: {in: EX, by: USUBJID}
    when: upper(ARMCD) NOT IN ('SCRNFAIL', 'NOTASSGN') AND coalesce(ACTARMCD?, ARMNRS?, '') NOT IN ('NOTTRT', 'ASSIGNED, NOT TREATED')
    show: [USUBJID, ARMCD]

  - id: exposure-without-arm
    refs: SD0079 FDAC049
    in: EX
    title: The subject has an exposure record, but is not assigned to an arm
    remedy: Correct the arm in DM, or remove the record.
    when: >-
      USUBJID IS NOT NULL AND (upper(DM.ARMCD) IN ('SCRNFAIL', 'NOTASSGN')
      OR (DM.ARMCD IS NULL AND family() = 'sdtm' AND upper(coalesce(DM.ARMNRS?, '')) <> 'UNPLANNED TREATMENT'))

  - id: exposure-for-untreated
    in: EX
    for: sdtm
    title: The subject has an exposure record, but is not treated according to DM
    remedy: Correct the actual arm in DM, or remove the record.
    when: USUBJID IS NOT NULL AND (upper(DM.ACTARMCD) = 'NOTTRT' OR upper(DM.ARMNRS?) = 'ASSIGNED, NOT TREATED')

  - id: screen-failure-without-criterion
    refs: SD1032 FDAC103
    for: sdtm
    title: The screen failure has no unmet criterion in IE
    remedy: Record the criterion, or explain the failure in the reviewer's guide.
    lookup: {in: IE, by: USUBJID}
    when: upper(coalesce(ARMCD, ARMNRS?)) IN ('SCRNFAIL', 'SCREEN FAILURE')
    show: USUBJID

  - id: baseline-missing
    refs: SD0006 FDAC113
    for: sdtm
    title: The subject has no baseline record
    remedy: Flag the baseline, or explain its absence in the reviewer's guide.
    given: [USUBJID, ARMCD]
    query: baseline_missing.sql

  - id: treatment-emergent-flag-missing
    refs: SD1097 FDAC022
    for: sdtm
    in: AE
    given: [USUBJID, AESEQ]
    needs: study
    title: SUPPAE has no treatment-emergent flag
    remedy: Add the qualifier AETRTEM, as FDA asks.
    query: |
      SELECT 'AE' AS dataset FROM study_values
      HAVING count(*) FILTER (WHERE dataset LIKE 'SUPPAE%' AND variable = 'QNAM' AND value LIKE '%TRTEM%') = 0
          AND count(*) FILTER (WHERE dataset LIKE 'AE%') > 0

  - {id: age-negative, refs: SD0084 FDAC083 CORE-000310 FB4001 FDAB040, severity: error, title: AGE is negative, remedy: Correct it., when: AGE < 0}

  - id: age-missing
    refs: SD1121 FDAC191 CORE-000648 FB8602 FDAB086
    title: The subject has no age
    remedy: Supply AGE or AGETXT.
    when: AGE IS NULL AND AGETXT? IS NULL AND (upper(ARMCD?) NOT IN ('SCRNFAIL', 'NOTASSGN') OR family() = 'send')

  - id: age-given-twice
    refs: SD2020 FDAC193
    title: Both AGE and AGETXT are given
    remedy: Keep AGE.
    when: AGETXT IS NOT NULL AND AGE IS NOT NULL

  - id: age-unit-without-age
    refs: SD2021 FDAC194 CORE-000122 CORE-000190 CG0434 CG0666
    title: AGEU is given without an age
    remedy: Supply the age, or clear the unit.
    when: AGEU IS NOT NULL AND AGE? IS NULL AND AGETXT? IS NULL

  - id: age-unit-missing
    refs: SD2022 FDAC195 CORE-000189 CORE-000883 CORE-000884 CG0665 SEND104.1 SEND104.2
    severity: error
    title: The age has no unit
    remedy: Supply AGEU.
    when: AGEU IS NULL AND (AGE? IS NOT NULL OR AGETXT? IS NOT NULL)

  - id: age-not-derived
    refs: SD2023 FDAC196
    title: AGE is missing, though the birth date and the reference start are known
    remedy: Derive it.
    when: AGE IS NULL AND BRTHDTC IS NOT NULL AND RFSTDTC IS NOT NULL AND AGETXT? IS NULL

  - id: races-without-multiple
    refs: CORE-000337 CG0140
    for: sdtm
    in: SUPPDM
    title: The qualifier lists one of several races, but RACE in DM is not MULTIPLE
    remedy: Set RACE to MULTIPLE, or keep a single race in DM alone.
    when: regexp_matches(QNAM, '^RACE[0-9]+$') AND coalesce(DM.RACE, '') <> 'MULTIPLE'
