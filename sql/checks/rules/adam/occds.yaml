# The occurrence data structure: adverse events, medications and history.
defaults: {severity: warning, in: Occurrence Data Structure}
rules:
  - id: occds-adverse-event-variable-absent
    title: A variable that is required for adverse event analysis is absent
    remedy: Add it.
    in: ADAE
    expects: [AETERM, AEDECOD, AESER, TRTEMFL]

  - id: occds-event-uncoded
    title: An adverse event has no preferred term
    remedy: Code it.
    when: AEDECOD IS NULL AND AETERM IS NOT NULL

  - id: occds-term-in-two-classes
    title: A preferred term is under more than one body system
    remedy: Code the whole study with one version of the dictionary. Tables split this term's count.
    consistent: {value: AEBODSYS, within: [AEDECOD]}
    when: AEDECOD IS NOT NULL

  - id: occds-emergent-before-treatment
    title: A treatment-emergent record starts before first treatment
    remedy: Check the flag. If the event worsened on treatment, give the worsening a record of its own.
    when: TRTEMFL = 'Y' AND ASTDT < ADSL.TRTSDT AND ASTDTF? IS NULL
    show: [TRTEMFL, ASTDT, ADSL.TRTSDT]

  - id: occds-emergent-untreated
    title: A subject who was never treated has a treatment-emergent record
    remedy: Check the flag, and TRTSDT in ADSL.
    when: TRTEMFL = 'Y' AND ADSL.TRTSDT IS NULL

  - id: occds-on-treatment-not-emergent
    title: An adverse event starts during treatment, but is not flagged as treatment-emergent
    remedy: Check the flag against the analysis plan. Safety tables leave this event out.
    given: [AETERM]
    when: coalesce(TRTEMFL, 'N') = 'N' AND ASTDT > ADSL.TRTSDT AND ASTDT <= ADSL.TRTEDT
    show: [TRTEMFL, ASTDT, ADSL.TRTSDT]

  - id: occds-occurrence-flag-no
    title: An occurrence flag is N
    remedy: Leave it blank on all but the first occurrence.
    when: AOCC{stem}FL = 'N'

  - id: occds-first-event-duplicate
    severity: error
    title: AOCCFL marks more than one record of a subject
    remedy: Flag the first only. Counts of flagged records count this subject twice.
    unique: [USUBJID, "APERIOD?", "APHASE?", "TRTA?"]
    when: AOCCFL = 'Y'
    show: [AOCCFL]

  - id: occds-first-in-class-duplicate
    severity: error
    title: AOCCSFL marks more than one record of a subject and body system
    remedy: Flag the first only. Counts of flagged records count this subject twice.
    unique: [USUBJID, "APERIOD?", "APHASE?", "TRTA?", --BODSYS]
    when: AOCCSFL = 'Y'
    show: [AOCCSFL]

  - id: occds-first-of-term-duplicate
    severity: error
    title: AOCCPFL marks more than one record of a subject and term
    remedy: Flag the first only. Counts of flagged records count this subject twice.
    unique: [USUBJID, "APERIOD?", "APHASE?", "TRTA?", "--BODSYS?", "--CLAS?", --DECOD]
    when: AOCCPFL = 'Y'
    show: [AOCCPFL]

  - id: occds-first-event-unflagged
    title: A subject has treatment-emergent records, but none has AOCCFL
    remedy: Flag the first. Counts of flagged records miss this subject.
    given: [USUBJID, TRTEMFL, AOCCFL]
    query: |
      SELECT _dataset AS dataset, 'AOCCFL' AS variable, _usubjid AS usubjid, min(_record) FILTER (WHERE TRTEMFL = 'Y') AS record
      FROM {{ this }} AS own
      GROUP BY _dataset, _usubjid
      HAVING count(*) FILTER (WHERE TRTEMFL = 'Y') > 0 AND count(*) FILTER (WHERE AOCCFL = 'Y') = 0

  # A duration may leave out its first day, or come from times of day.
  - id: occds-duration-wrong
    title: ADURN is not the number of days from ASTDT to AENDT
    remedy: Derive it again.
    when: upper(text(ADURU)) LIKE 'DAY%' AND AENDT >= ASTDT AND abs(number(ADURN) - date_diff('day', ASTDT, AENDT)) > 1
    show: [ADURN, ASTDT, AENDT]

  - id: occds-duration-without-unit
    title: ADURN has no unit
    remedy: Fill in ADURU.
    when: ADURN IS NOT NULL AND ADURU? IS NULL
    show: [ADURN]
