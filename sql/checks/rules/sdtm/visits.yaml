# Visits, against each other, SV and TV.
rules:
  - id: visit-name-inconsistent
    refs: SD0051 FDAC091 CORE-000361 CG0035 FB0919 FDAB009
    severity: error
    not_in: TV
    title: One VISITNUM has several names
    remedy: Give each visit number one name.
    consistent: {value: VISIT, within: VISITNUM}
    when: VISITNUM IS NOT NULL

  - id: visit-number-inconsistent
    refs: SD0052 FDAC092 CORE-000361 CG0035 FB0919 FDAB009
    severity: error
    not_in: TV
    title: One VISIT has several numbers
    remedy: Give each planned visit one number.
    consistent: {value: VISITNUM, within: VISIT}
    when: NOT regexp_matches(upper(VISIT), 'UNSCH|UNPLAN')
    show: [VISITNUM, VISIT]

  - id: visit-not-in-sv
    refs: SD0065 FDAC104 CORE-000168 CG0034
    in: [Events, Interventions, Findings]
    title: SV does not have this visit for the subject
    remedy: Add the visit to SV, or correct its name and number here.
    lookup: {in: SV, by: [USUBJID, VISITNUM, "VISIT?"]}
    when: VISITNUM IS NOT NULL AND --STAT? IS NULL AND coalesce(--OCCUR?, 'Y') <> 'N' AND coalesce(--MOOD?, '') <> 'SCHEDULED'
    show: [VISITNUM, "VISIT?"]

  - id: visit-name-not-in-tv
    refs: SD1023 FDAC105
    in: [Events, Interventions, Findings]
    title: TV does not plan a visit with this name and number
    remedy: Use the planned name and number, or name it as unscheduled.
    lookup: {in: TV, by: [VISITNUM, VISIT]}
    when: VISITNUM = floor(VISITNUM) AND NOT regexp_matches(upper(VISIT), 'UNSCH|UNPLAN')
    show: [VISIT, VISITNUM]

  - in: SV
    remedy: Use what TV plans, or describe it as unplanned in SVUPDES.
    when: >-
      VISITNUM IS NOT NULL AND CASE WHEN has(SVPRESP?) THEN SVPRESP? = 'Y'
      ELSE SVUPDES? IS NULL AND NOT regexp_matches(upper(coalesce(VISIT?, '')), 'UNSCH|UNPLAN') END
    variants:
      - {id: visit-number-not-in-tv, refs: SD1017 FDAC225 CORE-000039 CORE-000270 CG0033 CG0655, title: TV does not plan this visit number, lookup: {in: TV, by: VISITNUM}, show: VISITNUM}
      - id: planned-visit-differs-from-tv
        refs: SD1018 FDAC226 CORE-000036 CORE-000269 CG0031 CG0657
        title: TV has no visit with this number, name and planned day
        lookup: {in: TV, by: [VISITNUM, VISIT, "VISITDY?"]}
        show: [VISITNUM, VISIT, "VISITDY?"]

  - id: unplanned-visit-has-planned-day
    refs: SD1019 FDAC224
    in: SV
    title: An unplanned visit has a planned day
    remedy: Clear VISITDY.
    when: VISITDY IS NOT NULL AND SVUPDES IS NOT NULL

  - id: unplanned-visit-flagged-with-day
    refs: CORE-000035 CG0658
    in: SV
    title: The visit has a planned day, but SVPRESP does not mark it as planned
    remedy: Set SVPRESP to Y, or clear VISITDY.
    when: VISITDY IS NOT NULL AND SVPRESP IS NULL

  - id: planned-visit-not-flagged
    refs: CORE-000040 CG0656
    in: SV
    given: [VISITNUM, SVPRESP]
    title: TV plans this visit, but SVPRESP is empty
    remedy: Set it to Y, or give an unplanned visit a number of its own.
    query: |
      {% import "checks/macros.sql" as m %}
      {% import "checks/rules/sdtm/macros.sql" as sdtm %}
      SELECT {{ sdtm.at_record("SVPRESP") }}, 'VISITNUM=' || {{ m.text("r.VISITNUM") }} AS value
      FROM {{ this }} AS r
      JOIN (SELECT DISTINCT VISITNUM FROM {{ dataset("TV", "VISITNUM") }} AS tv) AS planned ON planned.VISITNUM = r.VISITNUM
      WHERE r.SVPRESP IS NULL

  - id: planned-day-not-in-tv
    refs: CORE-000140 CORE-000249 CG0032 CG0225
    for: sdtm
    not_in: TV
    title: TV does not plan this visit for this day
    remedy: Copy VISITDY from TV, and leave it empty for an unplanned visit.
    lookup: {in: TV, by: [VISITNUM, VISITDY]}
    when: VISITDY IS NOT NULL

  - in: SV
    given: [USUBJID, SVSTDTC, $variable]
    title: $variable is not that of the element in which the visit falls
    remedy: Take it from the subject's element in SE.
    query: |
      {% import "checks/rules/sdtm/macros.sql" as sdtm %}
      SELECT {{ sdtm.at_record("$variable") }}, r.SVSTDTC AS value
      FROM {{ this }} AS r
      JOIN study_dates AS visit ON visit.value = r.SVSTDTC
      JOIN {{ dataset("SE", "SESTDTC", "SEENDTC", "$variable") }} AS se ON se._usubjid = r._usubjid AND se.$variable IS NOT NULL
      JOIN study_dates AS opened ON opened.value = se.SESTDTC
      LEFT JOIN study_dates AS closed ON closed.value = se.SEENDTC
      -- A visit on the day when one element gives way to the next may be in either.
      WHERE r.$variable IS NOT NULL AND opened.earliest <= visit.latest AND coalesce(visit.earliest <= closed.latest, TRUE)
      GROUP BY r._dataset, r._usubjid, r._record, r.SVSTDTC
      HAVING count(*) FILTER (WHERE se.$variable = r.$variable) = 0
    variants:
      - {id: visit-epoch-differs-from-se, refs: CORE-000097 CG0218, variable: EPOCH}
      - {id: visit-order-differs-from-se, refs: CORE-000784 CG0217, variable: TAETORD}

  - id: visit-duplicated
    refs: SD1060 FDAC046 CORE-000204 CG0410
    in: SV
    title: The subject has several records for one visit number
    remedy: Give each visit its own number.
    unique: [USUBJID, VISITNUM]
