# The subject-level dataset.
defaults: {severity: warning, in: ADSL}
rules:
  - id: adsl-subject-duplicate
    severity: error
    title: ADSL has more than one record for a subject
    remedy: Keep one. Every denominator counts these records.
    unique: [USUBJID]
    when: USUBJID IS NOT NULL

  - id: adsl-required-absent
    severity: error
    title: A variable that is required in ADSL is absent
    remedy: Add it.
    expects: [SUBJID, SITEID, AGE, AGEU, SEX, RACE, ARM, TRT01P]

  - id: adsl-label
    title: ADSL's label is not Subject-Level Analysis Dataset
    remedy: Use that label.
    query: SELECT dataset, label AS value FROM study_datasets WHERE dataset = 'ADSL' AND label <> 'Subject-Level Analysis Dataset'

  - id: adsl-no-population-flag
    severity: error
    title: ADSL has no population flag
    remedy: Add one for each analysis set, such as SAFFL.
    query: |
      SELECT dataset FROM study_variables WHERE dataset = 'ADSL' GROUP BY dataset
      HAVING count(*) FILTER (WHERE variable LIKE '%FL' AND variable <> 'DTHFL') = 0

  - id: adsl-population-flag-missing
    severity: error
    title: A population flag is blank
    remedy: Give every subject Y or N.
    query: |
      {% import "checks/rules/adam/macros.sql" as a %}
      {% set tests = [] %}
      {% for name in ("SAFFL", "ITTFL", "FASFL", "PPROTFL", "COMPLFL", "RANDFL", "ENRLFL") if name in this %}
          {% set _ = tests.append((name, "own." ~ name ~ " IS NULL", "own." ~ name)) %}
      {% endfor %}
      {{ a.each_variable(this ~ " AS own", tests) }}

  - id: adsl-period-skipped
    severity: error
    title: A period has a planned treatment, but the period before it has none
    remedy: Number the periods 01, 02 and so on.
    query: |
      SELECT later.dataset, later.variable
      FROM study_variables AS later
      LEFT JOIN study_variables AS earlier ON earlier.dataset = later.dataset AND earlier.variable =
          CASE WHEN regexp_matches(later.variable, '^TRT[0-9][0-9]P$')
              THEN 'TRT' || lpad(CAST(CAST(substring(later.variable, 4, 2) AS INTEGER) - 1 AS TEXT), 2, '0') || 'P' END
      WHERE later.dataset = 'ADSL' AND regexp_matches(later.variable, '^TRT(0[2-9]|[1-9][0-9])P$') AND earlier.variable IS NULL

  - id: adsl-actual-without-planned
    severity: error
    title: A period has an actual treatment variable, but no planned one
    remedy: Add the planned treatment.
    given: ["TRT{xx}A"]
    expects: ["TRT{xx}P"]

  - id: adsl-treatment-dates-absent
    title: ADSL has no start or end date of treatment
    remedy: Add the date or the datetime, unless the study has no treatment.
    query: |
      SELECT 'ADSL' AS dataset, wanted.variable
      FROM (VALUES ('TRTSDT'), ('TRTEDT')) AS wanted (variable)
      LEFT JOIN study_variables AS own ON own.dataset = 'ADSL' AND own.variable IN (wanted.variable, wanted.variable || 'M')
      WHERE own.variable IS NULL

  - id: adsl-periods-overlap
    title: Treatment in a period starts before treatment in the previous period ends
    remedy: Check the exposure records and the periods that they were given.
    query: |
      {% import "checks/rules/adam/macros.sql" as a %}
      {% set tests = [] %}
      {% for period in range(2, 100) %}
          {% set start, ended = "TR%02dSDT" | format(period), "TR%02dEDT" | format(period - 1) %}
          {% if start in this and ended in this %}
              {% set _ = tests.append((start, "own." ~ start ~ " < own." ~ ended, a.shown(this, start))) %}
          {% endif %}
      {% endfor %}
      {{ a.each_variable(this ~ " AS own", tests) }}

  - id: adsl-safety-untreated
    title: A subject in the safety set has no date of first treatment
    remedy: Check the exposure records, or the flag.
    when: SAFFL = 'Y' AND TRTSDT IS NULL
    show: [TRTSDT, SAFFL]

  - id: adsl-treated-outside-safety
    title: A treated subject is not in the safety set
    remedy: Check the flag against the analysis plan. Safety tables leave this subject out.
    when: SAFFL = 'N' AND TRTSDT IS NOT NULL

  - id: adsl-safety-without-arm
    title: A subject in the safety set has no actual treatment
    remedy: Fill in TRT01A. Safety tables have no column for this subject.
    when: SAFFL = 'Y' AND TRT01A IS NULL
    show: [TRT01A, SAFFL]

  - id: adsl-randomized-without-date
    title: A randomized subject has no date of randomization
    remedy: Fill in RANDDT, or correct the flag.
    when: RANDFL = 'Y' AND RANDDT IS NULL
    show: [RANDDT, RANDFL]

  - id: adsl-treated-before-consent
    title: Treatment starts before informed consent
    remedy: Check both dates.
    when: TRTSDT < RFICDT

  - id: adsl-duration-too-long
    title: TRTDURD is longer than the days from first to last treatment
    remedy: Derive it again.
    when: TRTEDT >= TRTSDT AND number(TRTDURD) > date_diff('day', TRTSDT, TRTEDT) + 1
    show: [TRTDURD, TRTSDT, TRTEDT]

  - id: adsl-death-unflagged
    severity: error
    title: A subject has a date of death, but DTHFL is not Y
    remedy: Set the flag, or remove the date.
    when: DTHDT IS NOT NULL AND coalesce(DTHFL, 'N') <> 'Y'
    show: [DTHFL, DTHDT]

  - id: adsl-treated-after-death
    title: Treatment ends after death
    remedy: Check both dates, and how they were imputed.
    when: TRTEDT > DTHDT

  - id: adsl-alive-after-death
    title: The subject was last known alive after death
    remedy: Check both dates, and how they were imputed.
    when: LSTALVDT > DTHDT

  - id: adsl-discontinued-without-reason
    title: A subject who discontinued the study has no reason for discontinuation
    remedy: Fill in DCSREAS.
    when: upper(text(EOSSTT)) = 'DISCONTINUED' AND DCSREAS IS NULL
    show: [DCSREAS, EOSSTT]

  - id: adsl-completed-with-reason
    title: A subject who completed the study has a reason for discontinuation
    remedy: Leave DCSREAS blank, or correct EOSSTT.
    when: upper(text(EOSSTT)) = 'COMPLETED' AND DCSREAS IS NOT NULL
    show: [DCSREAS, EOSSTT]

  - id: adsl-age-negative
    severity: error
    title: AGE is negative
    remedy: Check the dates that it came from.
    when: AGE < 0

  - id: adsl-age-without-unit
    title: AGE has no unit
    remedy: Fill in AGEU.
    when: AGE IS NOT NULL AND AGEU IS NULL
    show: [AGEU, AGE]
