# Each dataset against ADSL, and ADSL against SDTM's DM.
defaults: {severity: error}
rules:
  - id: adam-subject-not-in-adsl
    title: The subject is not in ADSL
    remedy: Add the subject to ADSL, or drop the record.
    not_in: ADSL
    lookup: {in: ADSL, by: [USUBJID]}
    when: USUBJID IS NOT NULL

  - id: adam-differs-from-adsl
    title: The value differs from that of the same variable in ADSL
    remedy: Copy it from ADSL again, or rename it if it means something else.
    in: all
    not_in: ADSL
    given: [USUBJID]
    query: |
      {% import "checks/rules/adam/macros.sql" as a %}
      {{ a.same_as_subject(this, dataset("ADSL"), ("USUBJID", "DOMAIN", "ASEQ", "VISIT", "VISITNUM", "VISITDY", "EPOCH")) }}

  - id: adam-planned-treatment-not-in-adsl
    severity: warning
    title: TRTP is not the subject's planned treatment in ADSL for that period
    remedy: Take it from the period's TRTxxP.
    not_in: ADSL
    given: [USUBJID, TRTP]
    query: |
      {% import "checks/rules/adam/macros.sql" as a %}
      {{ a.treatment_not_in_adsl(this, dataset("ADSL"), "P") }}

  - id: adam-actual-treatment-not-in-adsl
    severity: warning
    title: TRTA is not the subject's actual treatment in ADSL for that period
    remedy: Take it from the period's TRTxxA.
    not_in: ADSL
    given: [USUBJID, TRTA]
    query: |
      {% import "checks/rules/adam/macros.sql" as a %}
      {{ a.treatment_not_in_adsl(this, dataset("ADSL"), "A") }}

  - id: adam-period-not-in-adsl
    title: APERIOD names a period for which ADSL has no TRTxxP
    remedy: Add the period's treatment to ADSL, or correct APERIOD.
    not_in: ADSL
    given: [APERIOD]
    query: |
      {% import "checks/macros.sql" as m %}
      {% import "checks/rules/adam/macros.sql" as a %}
      {% set adsl = dataset("ADSL") %}
      SELECT own._dataset AS dataset, 'APERIOD' AS variable, own._usubjid AS usubjid, own._record AS record,
          {{ a.shown(this, "APERIOD") }} AS value
      FROM {{ this }} AS own
      WHERE {{ m.number("own.APERIOD", this.variables.APERIOD) }} NOT IN (
          -1{% for period in range(1, 100) if "TRT%02dP" | format(period) in adsl %}, {{ period }}{% endfor %})

  - id: adsl-subject-not-in-dm
    title: The subject is not in DM
    remedy: Derive ADSL from this DM.
    in: ADSL
    lookup: {in: DM, by: [USUBJID]}
    when: USUBJID IS NOT NULL

  - id: adsl-lacks-treated-subject
    severity: warning
    title: A subject whom DM shows as treated is not in ADSL
    remedy: Add the subject, or explain the exclusion in the reviewer's guide.
    in: ADSL
    given: [USUBJID]
    query: |
      SELECT 'ADSL' AS dataset, 'USUBJID' AS variable, dm._usubjid AS usubjid, dm._usubjid AS value
      FROM {{ dataset("DM", "RFXSTDTC") }} AS dm
      LEFT JOIN {{ this }} AS own ON own._usubjid = dm._usubjid
      WHERE dm.RFXSTDTC IS NOT NULL AND own._usubjid IS NULL

  - id: adsl-differs-from-dm
    title: The value differs from that of the same variable in DM
    remedy: Copy it unchanged. A recoded or derived value needs a name of its own, such as AAGE.
    in: ADSL
    given: [USUBJID]
    query: |
      {% import "checks/rules/adam/macros.sql" as a %}
      {{ a.same_as_subject(this, dataset("DM"), ("USUBJID", "DOMAIN")) }}

  - id: adsl-first-treatment-differs-from-dm
    severity: warning
    title: TRTSDT is not the date of DM.RFXSTDTC
    remedy: Derive it again, or explain the difference in define.xml.
    in: ADSL
    when: TRTSDT <> iso_date(DM.RFXSTDTC)

  - id: adsl-death-differs-from-dm
    title: DTHDT is not the complete date in DM.DTHDTC
    remedy: Derive it again.
    in: ADSL
    when: iso_date(DM.DTHDTC) IS NOT NULL AND (DTHDT IS NULL OR DTHDT <> iso_date(DM.DTHDTC))
    show: [DTHDT, DM.DTHDTC]
