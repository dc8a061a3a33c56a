# Dates, study days and time points.
rules:
  - severity: error
    title: $start is later than $end
    remedy: Correct one of them.
    when: is_after($start, $end)
    variants:
      - {id: start-after-end, refs: SD0013 FDAC107 CORE-000718 FB3209 FDAB032, start: --STDTC, end: --ENDTC}
      - {id: collection-after-end, refs: SD0025 FDAC108 CORE-000653 CORE-000866 SEND58 FB3210 FDAB032, start: --DTC, end: --ENDTC, in: Findings}
      - {id: reference-start-after-end, refs: SD1002 FDAC111 CORE-000711 FB3404 FDAB034, start: RFSTDTC, end: RFENDTC, in: DM}
      - {id: first-dose-after-last, refs: CORE-000714 FB3408 FDAB034, start: RFXSTDTC, end: RFXENDTC, in: DM}
      - {id: first-challenge-after-last, refs: CORE-000760 FB3413 FDAB034, start: RFCSTDTC, end: RFCENDTC, in: DM}
      - {id: consent-after-first-dose, start: RFICDTC, end: RFXSTDTC, in: DM}
      - {id: birth-after-reference-start, start: BRTHDTC, end: RFSTDTC, in: DM, for: sdtm}

  - id: start-day-after-end-day
    refs: SD0012 FDAC106 CORE-000708 FB3207 FDAB032
    severity: error
    title: --STDY is later than --ENDY
    remedy: Derive both again from their dates.
    when: --STDY > --ENDY

  - id: collection-day-after-end-day
    refs: CORE-000707 FB3208 FDAB032
    severity: error
    in: Findings
    title: --DY is later than --ENDY
    remedy: Derive both again from their dates.
    when: --DY > --ENDY

  - id: study-day-not-whole
    refs: CORE-000558 SEND72.1
    severity: error
    title: The study day is not a whole number
    remedy: Derive it from the dates alone, without their times.
    given: "{stem}DY"
    when: number({stem}DY) <> floor(number({stem}DY))

  - id: exposure-before-day-one
    refs: CORE-000516 FB3601 FDAB036
    severity: note
    in: [EX, EC]
    title: The exposure is on a negative study day
    remedy: Check RFSTDTC, which is usually the first dose. Explain a run-in in the reviewer's guide.
    when: --STDY < 0 OR --ENDY? < 0

  - id: study-day-zero
    refs: SD0038 FDAC112 CORE-000558 SEND72.1
    title: The study day is 0
    remedy: The day before day 1 is day -1.
    when: "{stem}DY = 0"

  - title: $day is missing, though both dates are complete
    remedy: Derive it from $date and RFSTDTC.
    when: $day IS NULL AND iso_date($date) IS NOT NULL AND iso_date(DM.RFSTDTC) IS NOT NULL
    variants:
      - {id: dy-missing, refs: SD1084 FDAC125 CORE-000853 FB1602 FDAB016, day: --DY, date: --DTC}
      - {id: stdy-missing, refs: SD1088 FDAC129, day: --STDY, date: --STDTC}
      - {id: endy-missing, refs: SD1092 FDAC133, day: --ENDY, date: --ENDTC}

  - title: $day is given, though $date or RFSTDTC is not a complete date
    remedy: Correct the date if it is malformed, else leave the day empty. Imputation belongs in the analysis data.
    # An animal study may collect the day itself, with no date at all.
    when: >-
      $day IS NOT NULL AND ($date IS NOT NULL OR family() = 'sdtm') AND coalesce($date, '') NOT LIKE '%/%'
      AND (iso_date($date) IS NULL OR iso_date(DM.RFSTDTC) IS NULL)
    variants:
      - {id: dy-imputed, refs: SD1085 FDAC126 CORE-000354 CG0007, day: --DY, date: --DTC}
      - {id: stdy-imputed, refs: SD1089 FDAC130 CORE-000138 CG0221, day: --STDY, date: --STDTC}
      - {id: endy-imputed, refs: SD1093 FDAC135 CORE-000139 CG0223, day: --ENDY, date: --ENDTC}

  - severity: error
    title: $day does not follow from $date and RFSTDTC
    remedy: Derive it again. RFSTDTC is day 1, and the day before is -1.
    when: >-
      $day <> date_diff('day', iso_date(DM.RFSTDTC), iso_date($date))
      + CASE WHEN iso_date($date) >= iso_date(DM.RFSTDTC) THEN 1 ELSE 0 END
    show: [$day, $date, DM.RFSTDTC]
    detail: >-
      'it should be ' || CAST(date_diff('day', iso_date(DM.RFSTDTC), iso_date($date))
      + CASE WHEN iso_date($date) >= iso_date(DM.RFSTDTC) THEN 1 ELSE 0 END AS TEXT)
    variants:
      - {id: dy-wrong, refs: SD1086 FDAC127 CORE-000436 CORE-000529 CG0006 SEND73 SEND74 FB1603 FDAB016, day: --DY, date: --DTC}
      - {id: stdy-wrong, refs: SD1090 FDAC131 CORE-000552 CG0220, day: --STDY, date: --STDTC}
      - {id: endy-wrong, refs: SD1094 FDAC136 CORE-000553 CG0222, day: --ENDY, date: --ENDTC}

  - title: The record has no end timing
    remedy: Give --ENDTC, or mark it as ongoing in --ENRF or --ENRTPT.
    when: >-
      --ENDTC IS NULL AND coalesce(--ENRF?, --ENRTPT?, --DUR?, --STAT?) IS NULL AND --ENDY? IS NULL
      AND coalesce(--OCCUR?, 'Y') <> 'N'
    show: --ENDTC
    variants:
      - {id: event-end-missing, refs: SD0021 FDAC117, in: Events}
      - {id: intervention-end-missing, in: Interventions, severity: note}

  - title: The record has no start timing
    remedy: Give --STDTC, or place it with --STRF or --STRTPT.
    when: >-
      --STDTC IS NULL AND coalesce(--STRF?, --STRTPT?, --STAT?) IS NULL AND --STDY? IS NULL
      AND coalesce(--OCCUR?, 'Y') <> 'N'
    show: --STDTC
    variants:
      - {id: event-start-missing, refs: SD0022 FDAC118, in: Events, not_in: MH}
      - {id: intervention-start-missing, in: Interventions, severity: note}

  - id: end-without-start
    refs: SD0031 FDAC122 CORE-000892 FB4301 FDAB041
    not_in: MH
    title: The record has end timing but no start timing
    remedy: Give --STDTC, or place the start with --STRF or --STRTPT.
    when: coalesce(--STDTC, --STRF?, --STRTPT?) IS NULL AND --STDY? IS NULL AND coalesce(--ENDTC?, --ENRF?, --ENRTPT?) IS NOT NULL

  - id: event-undated
    refs: SD1118 FDAC146
    in: DS
    title: The record has no date and no study day
    remedy: Give --STDTC.
    when: --STDTC IS NULL AND --DTC? IS NULL AND --STDY? IS NULL

  - title: $missing is missing, though $present is given
    remedy: Supply it.
    when: $missing IS NULL AND $present IS NOT NULL
    variants:
      - {id: collection-date-missing, refs: SD0024 FDAC119, missing: --DTC, present: --ENDTC, in: Findings}
      - {id: time-point-name-missing, refs: SD0032 FDAC123, missing: --TPT, present: --TPTNUM}
      - {id: time-point-number-missing, refs: SD0033 FDAC139 CORE-000442 SEND207, missing: --TPTNUM, present: --TPT}
      - {id: time-point-reference-missing, refs: SD0034 FDAC141 CORE-000028 CORE-000393 CORE-000865 CG0008 SEND279 SEND279.1 FB4405 FDAB044, missing: --TPTREF, present: --ELTM}
      - {id: dated-reference-unnamed, refs: CORE-000248 CG0026 SEND63 FB3702 FDAB037, missing: --TPTREF, present: --RFTDTC, not_in: PP}
      - {id: interval-reference-missing, refs: CORE-000478 CORE-000616 CORE-000642 SEND294 FB4403 FB4404 FDAB044, missing: --TPTREF, present: --STINT or --ENINT, when: "--TPTREF IS NULL AND coalesce(--STINT?, --ENINT?) IS NOT NULL"}
      - {id: start-relation-missing, refs: CORE-000085 CG0059, missing: --STRTPT, present: --STTPT, severity: note, remedy: "Supply it, or clear --STTPT."}
      - {id: end-relation-missing, refs: CORE-000106 CG0045, missing: --ENRTPT, present: --ENTPT, severity: note, remedy: "Supply it, or clear --ENTPT."}
      - {id: start-reference-point-missing, refs: SD0049 FDAC120 CORE-000257 CG0061 FB4401 FDAB044, missing: --STTPT, present: --STRTPT}
      - {id: end-reference-point-missing, refs: SD0050 FDAC121 CORE-000265 CG0046 FB4402 FDAB044, missing: --ENTPT, present: --ENRTPT}

  - title: $relative refers to a reference period that the subject does not have
    remedy: Leave it empty, or supply $reference in DM.
    when: $relative IS NOT NULL AND DM.$reference IS NULL
    variants:
      - {id: strf-without-reference, refs: SD1030 FDAC137 CORE-000262 CG0226, relative: --STRF, reference: RFSTDTC}
      - {id: enrf-without-reference, refs: SD1031 FDAC138 CORE-000177 CG0227, relative: --ENRF, reference: RFENDTC}

  - title: $relation is not a term that fits its reference point
    remedy: Use $terms. AFTER cannot be known if the point is the day of collection.
    when: >-
      (upper($relation) = 'AFTER' AND iso_date($point) = iso_date(--DTC?))
      OR upper($relation) NOT IN ('BEFORE', 'COINCIDENT', 'AFTER', 'U', 'UNKNOWN'$more)
    show: [$relation, $point, "--DTC?"]
    variants:
      - {id: start-relation-invalid, refs: CORE-000710 CORE-000763 CG0232 CG0233, relation: --STRTPT, point: --STTPT, more: "", terms: "BEFORE, COINCIDENT, AFTER or UNKNOWN"}
      - {id: end-relation-invalid, refs: CORE-000324 CORE-000572 CG0234 CG0235, relation: --ENRTPT, point: --ENTPT, more: ", 'ONGOING'", terms: "BEFORE, COINCIDENT, ONGOING, AFTER or UNKNOWN"}

  - id: timing-for-non-occurrence
    refs: SD1042 FDAC147 CORE-000240 CORE-000241 CG0420 CG0421
    title: The event or intervention has timing, though it did not occur
    remedy: Clear --STRF and --ENRF, or correct --OCCUR.
    when: --OCCUR = 'N' AND coalesce(--STRF?, --ENRF?) IS NOT NULL

  # A time point's number counts from its anchor, which may differ by visit and category.
  - title: One $key has several values of $value
    remedy: Give each time point one name, number and elapsed time.
    consistent: {value: $value, within: [$key, "VISITNUM?", "--TPTREF?", "--CAT?", "--SCAT?"]}
    when: $key IS NOT NULL
    show: [$value, $key]
    variants:
      - {id: elapsed-time-inconsistent, refs: SD1125 FDAC099 CORE-000142 CG0241, value: --ELTM, key: --TPT}
      - {id: time-point-name-inconsistent, refs: SD1126 FDAC100 CORE-000141 CORE-000651 CORE-000654 CG0240 SEND290 SEND292 FB0913 FB0922 FB0926 FDAB009, value: --TPT, key: --TPTNUM}
      - {id: time-point-number-inconsistent, refs: SD1127 FDAC101 CORE-000141 CORE-000651 CORE-000654 CG0240 SEND290 SEND292 FB0913 FB0922 FB0926 FDAB009, value: --TPTNUM, key: --TPT}
