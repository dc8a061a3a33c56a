# A subject's consent, exposure, disposition and death, which several datasets must tell alike.
rules:
  - for: sdtm
    title: $date is after the subject's last disposition event
    remedy: Correct the date, or add the later disposition record.
    query: |
      SELECT r._dataset AS dataset, '$date' AS variable, r._usubjid AS usubjid, r._record AS record, r.$date AS value,
          'that was on ' || last_event.value AS detail
      FROM {{ this }} AS r
      JOIN study_dates AS own ON own.value = r.$date
      JOIN (
          SELECT ds._usubjid, max(d.latest) AS latest, max(d.value) AS value
          FROM {{ dataset("DS", "DSSTDTC") }} AS ds JOIN study_dates AS d ON d.value = ds.DSSTDTC
          GROUP BY ds._usubjid
      ) AS last_event ON last_event._usubjid = r._usubjid
      WHERE own.earliest > last_event.latest
    given: $date
    variants:
      - {id: event-after-disposition, refs: SD0080 FDAC208, in: AE, date: AESTDTC}
      - {id: exposure-after-disposition, refs: SD0082 FDAC050, in: EX, date: EXENDTC}

  - id: start-after-death
    for: sdtm
    in: [Events, Interventions]
    not_in: [DS, DV]
    title: --STDTC is after the subject's date of death
    remedy: Correct --STDTC, or DTHDTC in DM.
    when: is_after(--STDTC, DM.DTHDTC)

  - for: sdtm
    title: $date is after $limit in DM
    remedy: Correct one of the two dates.
    when: is_after($date, DM.$limit)
    variants:
      - {id: collection-after-death, date: --DTC, limit: DTHDTC, in: [LB, VS, EG, QS, PE]}
      - {id: start-after-participation, date: --STDTC, limit: RFPENDTC, in: [Events, Interventions, SV]}
      - {id: collection-after-participation, date: --DTC, limit: RFPENDTC, in: Findings, not_in: DD}
      - {id: history-starts-in-study, refs: CORE-000236 CG0079, date: MHSTDTC, limit: RFSTDTC, in: MH, remedy: "Correct the date, or report it as an adverse event."}
      - {id: history-ends-in-study, refs: CORE-000250 CG0078, date: MHENDTC, limit: RFSTDTC, in: MH, severity: note, remedy: "Correct the date, or mark it as ongoing at the start."}
      - id: exposure-after-last-dose
        refs: CORE-000238 CORE-000454 CG0147 SEND306
        for: [sdtm, send]
        in: EX
        date: The exposure
        limit: RFXENDTC
        when: is_after(EXSTDTC, DM.RFXENDTC) OR is_after(EXENDTC?, DM.RFXENDTC)

  - title: $date is before $limit in DM
    remedy: Correct one of the two dates.
    when: is_after(DM.$limit, $date)
    variants:
      - {id: exposure-before-first-dose, refs: CORE-000239 CORE-000455 CG0148 SEND305, date: EXSTDTC, limit: RFXSTDTC, in: EX}
      - {id: deviation-before-consent, refs: CORE-000086 CG0075, date: DVSTDTC, limit: RFICDTC, in: DV}

  # An exposure outside these dates is reported at its own record.
  - in: DM
    given: [USUBJID, $date]
    title: $date is missing, or is $side every exposure in EX
    remedy: Derive it again from EX.
    query: |
      {% import "checks/rules/sdtm/macros.sql" as sdtm %}
      SELECT {{ sdtm.at_record("$date") }}, r.$date AS value, 'EX has ' || dosed.$which AS detail
      FROM {{ this }} AS r
      JOIN (
          SELECT ex._usubjid, min(d.earliest) AS earliest, max(d.latest) AS latest, min(d.value) AS first_dose, max(d.value) AS last_dose
          FROM {{ dataset("EX", "EXSTDTC", "EXENDTC") }} AS ex
          JOIN study_dates AS d ON d.value = $exposure
          GROUP BY ex._usubjid
      ) AS dosed ON dosed._usubjid = r._usubjid
      LEFT JOIN study_dates AS own ON own.value = r.$date
      WHERE r.$date IS NULL OR $outside
    variants:
      - {id: first-dose-not-in-ex, refs: CORE-000239 CORE-000455 CG0148 SEND305, date: RFXSTDTC, side: before, which: first_dose, exposure: ex.EXSTDTC, outside: own.latest < dosed.earliest}
      - {id: last-dose-not-in-ex, refs: CORE-000238 CORE-000454 CG0147 SEND306, date: RFXENDTC, side: after, which: last_dose, exposure: "coalesce(ex.EXENDTC, ex.EXSTDTC)", outside: own.earliest > dosed.latest}

  - id: consent-differs-from-dm
    refs: CORE-000363 CORE-000370 CG0068 CG0143
    for: sdtm
    in: DS
    given: [USUBJID, DSSTDTC, DSTERM, DSDECOD]
    title: The subject's first informed consent is not on RFICDTC in DM
    remedy: Correct one of the two dates.
    query: |
      {% import "checks/rules/sdtm/macros.sql" as sdtm %}
      SELECT {{ sdtm.at_record("DSSTDTC") }}, r.DSSTDTC AS value, 'DM has ' || dm.RFICDTC AS detail
      FROM (
          SELECT _dataset, _usubjid, _record, DSSTDTC, row_number() OVER (PARTITION BY _usubjid ORDER BY DSSTDTC, _record) AS turn
          FROM {{ this }} AS ds
          WHERE DSSTDTC IS NOT NULL AND (upper(DSDECOD) = 'INFORMED CONSENT OBTAINED' OR upper(DSTERM) = 'INFORMED CONSENT OBTAINED')
      ) AS r
      JOIN {{ dataset("DM", "RFICDTC") }} AS dm ON dm._usubjid = r._usubjid
      JOIN study_dates AS own ON own.value = r.DSSTDTC
      JOIN study_dates AS stated ON stated.value = dm.RFICDTC
      WHERE r.turn = 1 AND (own.earliest > stated.latest OR own.latest < stated.earliest)

  - id: disposition-duplicated
    refs: CORE-000212 CORE-000213 CORE-000214 CORE-000374 CG0535 CG0536 CG0537 CG0538
    for: sdtm
    in: DS
    title: The subject has several disposition events in one epoch
    remedy: Keep one, or tell them apart by DSSCAT.
    unique: [USUBJID, "DSSCAT?", EPOCH]
    when: DSCAT = 'DISPOSITION EVENT'
    show: [EPOCH, "DSSCAT?", "DSDECOD?"]

  - id: completion-coded-otherwise
    refs: CORE-000033 CG0065
    for: sdtm
    in: DS
    title: DSTERM is COMPLETED, but DSDECOD is not
    remedy: Make them agree.
    when: coalesce(DSDECOD, '') <> 'COMPLETED' AND upper(DSTERM) = 'COMPLETED'

  - id: death-flag-missing
    refs: SD2004 FDAC201 CORE-000007 CG0435 FB0606 FDAB006
    severity: error
    in: DM
    title: There is a date of death, but DTHFL is not Y
    remedy: Set the flag, or clear the date.
    when: coalesce(DTHFL, '') <> 'Y' AND DTHDTC IS NOT NULL

  - id: death-date-missing
    refs: SD2005 FDAC202
    in: DM
    title: The subject died, but has no date of death
    remedy: Supply DTHDTC, in part if need be.
    when: DTHDTC IS NULL AND DTHFL = 'Y'

  - for: sdtm
    severity: error
    title: The subject died, but DTHFL in DM is not Y
    remedy: Make the two agree.
    when: upper($outcome) = '$death' AND coalesce(DM.DTHFL, '') <> 'Y'
    variants:
      - {id: fatal-event-not-in-dm, refs: CORE-000254 CG0134 FB0603 FDAB006, in: AE, outcome: AEOUT, death: FATAL}
      - {id: death-disposition-not-in-dm, refs: CORE-000252 CG0136 FB0605 FDAB006, in: DS, outcome: DSDECOD, death: DEATH}
      - {id: lethal-event-not-in-dm, refs: CORE-000253 CG0135 FB0604 FDAB006, in: AE, outcome: AESDTH, death: Y}
      - {id: death-status-not-in-dm, in: SS, outcome: SSSTRESC, death: DEAD}
      - {id: death-details-not-in-dm, refs: CORE-000108 CG0133 FB0602 FDAB006, in: DD, when: "USUBJID IS NOT NULL AND coalesce(DM.DTHFL, '') <> 'Y'"}

  - id: death-not-in-ds
    for: sdtm
    in: DM
    title: The subject died, but DS has no death record
    remedy: Add a disposition record of DEATH, or explain in the reviewer's guide that it came after the study.
    lookup: {in: DS, by: USUBJID, where: "upper(DSDECOD) = 'DEATH'"}
    when: DTHFL = 'Y' OR DTHDTC? IS NOT NULL
    show: [DTHFL, "DTHDTC?"]

  - id: death-date-differs-from-dm
    refs: CORE-000034 CG0069
    for: sdtm
    in: DS
    severity: error
    title: The date of death is not DTHDTC in DM
    remedy: Correct one of the two dates.
    when: (is_after(DSSTDTC, DM.DTHDTC) OR is_after(DM.DTHDTC, DSSTDTC)) AND upper(DSDECOD) = 'DEATH'
