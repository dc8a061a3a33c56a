# Tests, results and units.
defaults: {in: Findings}
rules:
  - title: $missing is missing, though $present is given
    remedy: Supply it.
    when: $missing IS NULL AND $present IS NOT NULL
    variants:
      - {id: unit-without-result, refs: SD0027 FDAC168, missing: --ORRES, present: --ORRESU, remedy: "Supply it, or clear the unit.", when: "--ORRES IS NULL AND --ORRESU IS NOT NULL AND coalesce(--DRVFL?, '') <> 'Y'"}
      - {id: standard-unit-without-result, refs: SD0030 FDAC170 CORE-000133 CG0426, missing: --STRESC, present: --STRESU, remedy: "Supply it, or clear the unit."}
      - {id: standard-result-missing, refs: SD0036 FDAC171 CORE-000021 CORE-000341 CG0397 SEND87, missing: --STRESC, present: --ORRES, severity: error}
      - {id: category-without-result, refs: SD0045 FDAC174 CORE-000101 CG0427, missing: --STRESC, present: --RESCAT}
      - {id: standard-reference-missing, refs: CORE-000110 CG0549, missing: --STREFC, present: --ORREF}
      - {id: text-result-missing, missing: --STRESC, present: --STRESN, severity: error}

  # Scores, ratios and pH have no unit, so only domains of measurements are looked at. Zero is zero in any unit.
  - title: A numeric result has no unit in $unit
    remedy: Supply the unit. If the test has none, say so in the reviewer's guide.
    in: [LB, VS, EG, PC, DA, BW, BG, OM, FW]
    when: >-
      $unit IS NULL AND $result IS NOT NULL AND --TESTCD NOT IN ('PH', 'SPGRAV', 'INR')
      AND number($result) <> 0 AND NOT regexp_matches(upper(coalesce(--TEST?, '')), '/|(^| )RATIO( |$)|INDEX|SCORE')
    show: [$unit, --TESTCD, $result]
    variants:
      - {id: original-unit-missing, refs: SD0026 FDAC154, unit: --ORRESU, result: --ORRES}
      - {id: standard-unit-missing, refs: SD0029 FDAC169, unit: --STRESU, result: --STRESC}

  - title: $number is missing, though $text is a number
    remedy: Copy the number.
    when: CASE WHEN $number IS NULL THEN number($text) IS NOT NULL END
    variants:
      - {id: numeric-result-missing, refs: SD1122 FDAC172 CORE-000542 CORE-000863 SEND88 FB3101 FB3102 FDAB031, number: --STRESN, text: --STRESC}
      - {id: numeric-reference-missing, refs: CORE-000295 CG0550, number: --STREFN, text: --STREFC}

  - id: numeric-result-differs
    refs: CORE-000429 CORE-000542 CORE-000732 SEND88 SEND329 FB3102 FB3103 FDAB031
    severity: error
    title: --STRESN is not the number in --STRESC
    remedy: Derive one from the other. A result that is no plain number, such as <0.2, leaves --STRESN empty.
    # The text may be rounded to its last digit, which is off by up to half a unit, or cut there, which is off by less than one.
    when: >-
      CASE WHEN --STRESN IS NOT NULL AND --STRESC IS NOT NULL AND differ(--STRESN, TRY_CAST(--STRESC AS DOUBLE))
      THEN coalesce(abs(--STRESN - number(--STRESC)) > 1e-12 * abs(--STRESN)
      + CASE WHEN --STRESN / nullif(number(--STRESC), 0) > 1 THEN 0.9999 ELSE 0.5001 END * power(10,
      coalesce(number(split_part(upper(--STRESC), 'E', 2)), 0) - length(split_part(split_part(upper(--STRESC), 'E', 1), '.', 2))), TRUE) END

  - id: derived-result-missing
    refs: SD0016 FDAC114 CORE-000021 CG0397
    title: A derived record has no result
    remedy: Supply --STRESC, or remove the record.
    when: --STRESC IS NULL AND --DRVFL = 'Y'

  - id: baseline-result-missing
    refs: SD1131 FDAC173 CORE-000643 FB2601 FDAB026
    title: The baseline record has no result
    remedy: Flag a record that has one.
    when: --STRESC IS NULL AND --BLFL = 'Y'

  - id: last-observation-result-missing
    refs: CORE-000083 CORE-000105 CG0553 CG0569 FB2602 FDAB026
    title: The last observation before exposure has no result
    remedy: Flag a record that has one.
    when: --LOBXFL = 'Y' AND (--STRESC IS NULL OR (--ORRES IS NULL AND coalesce(--DRVFL?, '') <> 'Y'))
    show: [--STRESC, --ORRES, --LOBXFL]

  - id: baseline-duplicated
    refs: CORE-000914 FB2603 FDAB026
    severity: note
    title: The subject has several baseline records for the test
    remedy: Flag one, or say in the reviewer's guide how they combine.
    unique: >-
      USUBJID, --CAT?, --SCAT?, --SPEC?, --METHOD?, --POS?, --LOC?, --LAT?, --DIR?, --TPTNUM?, --TPT?, --TPTREF?, --EVAL?, --EVALID?,
      --OBJ?, --LNKID?, --TSTDTL?, --REPNUM?, FOCID?, --TESTCD
    when: --BLFL = 'Y' AND --STRESC IS NOT NULL
    not_in: [PE, CL, MB, MS]
    show: [--BLFL, --TESTCD]

  - id: result-missing-without-status
    refs: SD0047 FDAC178 CORE-000200 CORE-000255 CORE-000715 CG0348 SEND85.1 SEND144
    title: There is no result, yet the test is marked neither as not done nor as derived
    remedy: Supply --ORRES, or set --STAT to NOT DONE.
    when: --ORRES IS NULL AND coalesce(--STAT?, '') <> 'NOT DONE' AND coalesce(--DRVFL?, '') <> 'Y'

  - id: result-though-not-done
    refs: SD0048 FDAC179 CORE-000099 CORE-000568 CORE-000650 CORE-000675 CG0422 SEND86.1 SEND145 FB4201 FDAB042
    title: The test is marked as not done, but has a result
    remedy: Clear one of them.
    when: --STAT IS NOT NULL AND (coalesce(--ORRES?, --STRESC?) IS NOT NULL OR --STRESN? IS NOT NULL)
    show: [--STAT, "--ORRES?"]

  - id: range-reversed
    refs: SD0028 FDAC215 CORE-000672 FB3901 FDAB039
    severity: error
    title: The upper limit of the reference range is below the lower
    remedy: Correct the limits.
    when: --STNRHI < --STNRLO

  - id: original-range-reversed
    refs: CORE-000889 FB3902 FDAB039
    severity: error
    title: The upper limit of the original reference range is below the lower
    remedy: Correct the limits.
    when: TRY_CAST(--ORNRHI AS DOUBLE) < TRY_CAST(--ORNRLO AS DOUBLE)

  # A result beyond a limit, such as <0.2 or BLQ, is still on a continuous scale.
  - id: range-for-text-result
    refs: CORE-000289 CORE-000290 CORE-000298 CORE-000299 CG0180 CG0181 CG0182 CG0183
    severity: note
    in: LB
    for: sdtm
    title: A non-numeric result has a numeric reference range
    remedy: Clear the limits, and list the normal results in --STNRC.
    when: >-
      CASE WHEN TRY_CAST(--ORRES AS DOUBLE) IS NULL AND (coalesce(--ORNRLO?, --ORNRHI?) IS NOT NULL OR coalesce(--STNRLO?, --STNRHI?) IS NOT NULL)
      THEN NOT regexp_matches(upper(--ORRES), '^[ <>=+-]*[0-9.]|^[AB]L?L(O?Q|OD)$|^BQL$') END
    show: [--ORRES, "--ORNRLO?", "--ORNRHI?"]

  - id: standard-unit-inconsistent
    refs: SD0007 FDAC084 CORE-000612 CORE-000699 FB3001 FB7001 FDAB030 FDAB070
    severity: error
    title: One test has several standard units
    remedy: Convert its results to one unit.
    # In DA the unit goes with the product, which DAREFID identifies.
    consistent: {value: --STRESU, within: "--TESTCD --CAT? --SCAT? --SPEC? --METHOD? --OBJ? --TSTDTL? --BDAGNT? --AGENT? DAREFID?"}

  - severity: error
    title: One $key has several values of $value
    remedy: Give each test one code and one name.
    consistent: {value: $value, within: $key}
    when: $key IS NOT NULL
    variants:
      - {id: test-name-inconsistent, refs: SD0040 FDAC085 CORE-000303 FB0901 FDAB009, value: --TEST, key: --TESTCD, not_in: IE}
      - {id: test-code-inconsistent, refs: SD1043 FDAC086 CORE-000303 FB0901 FDAB009, value: --TESTCD, key: --TEST, not_in: IE}

  - id: result-duplicated
    refs: >-
      SD1117 FDAC212 CORE-000474 CORE-000475 CORE-000480 CORE-000486 CORE-000496 CORE-000499 CORE-000526 CORE-000584
      CORE-000608 SEND168 SEND169 SEND188 SEND192 SEND195 SEND195.1 SEND199 SEND206 SEND208 SEND208.1 SEND338
    title: Several records have the same test for one subject and time
    remedy: Remove the duplicates, or add the qualifier that tells them apart.
    unique: >-
      USUBJID, POOLID?, SPDEVID?, FETUSID?, FOCID?, NHOID?, --GRPID?, --REFID?, --SPID?, --LNKID?, --LNKGRP?, --RUNID?, --IMPLBL?,
      VISITNUM?, VISIT?, VISITDY?, EPOCH?, RPHASE?, MIDS?, --DTC?, --DY?, --ENDTC?, --ENDY?, --NOMDY?, --NOMLBL?, --TPTNUM?, --TPT?,
      --ELTM?, --TPTREF?, --RFTDTC?, --STINT?, --ENINT?, --EVLINT?, --EVINTX?, --REPNUM?, --BEATNO?,
      --CAT?, --SCAT?, --SPEC?, --SPCCND?, --ANTREG?, --METHOD?, --ANMETH?, --POS?, --LOC?, --LAT?, --DIR?, --PORTOT?, --LEAD?, --FAST?,
      --EVAL?, --EVALID?, --OBJ?, --NAM?, --TSTDTL?, --TSTCND?, --BDAGNT?, --AGENT?, --CONC?, --DRVFL?, --TESTCD
    # These domains have one record for each abnormality that a test finds.
    not_in: [PE, CL, MA, MI, TF, PM, MB, DD, FX]
    show: [--TESTCD, "VISITNUM?", "--DTC?"]

  - id: criterion-results-differ
    refs: SD0085 FDAC102 CORE-000025 CG0177
    in: IE
    title: IESTRESC is not IEORRES
    remedy: Copy the result.
    when: differ(IESTRESC, IEORRES)

  - in: IE
    severity: error
    title: An $kind criterion that was not met must have the result $result
    remedy: Correct the result or the category. IE holds only criteria that were not met.
    when: coalesce(IEORRES, '') <> '$result' AND upper(IECAT) = upper('$kind')
    variants:
      - {id: exclusion-result-wrong, refs: SD1045 FDAC095 CORE-000011 CG0175, kind: exclusion, result: Y}
      - {id: inclusion-result-wrong, refs: SD1046 FDAC096 CORE-000001 CG0176, kind: inclusion, result: N}

  - in: IE
    severity: error
    remedy: Use the criterion as TI has it.
    variants:
      - {id: criterion-not-in-ti, refs: SD0068 FDAC063 CORE-000228 CG0179, title: TI has no such criterion, lookup: {in: TI, by: IETESTCD}}
      - id: criterion-differs-from-ti
        refs: SD1016 FDAC080 CORE-000227 CG0178
        title: TI has no criterion with this code, text and category
        lookup: {in: TI, by: [IETESTCD, IETEST, IECAT]}
