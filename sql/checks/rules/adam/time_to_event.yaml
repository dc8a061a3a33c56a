# Time-to-event datasets: those of the basic data structure that have CNSR.
defaults: {severity: error, in: Basic Data Structure, given: [CNSR]}
rules:
  - id: tte-censor-absent
    title: A time-to-event dataset has no CNSR
    remedy: Add it, with 0 for an event.
    in: ADTTE
    given: []
    expects: [CNSR]

  - id: tte-dates-absent
    severity: warning
    title: The time to the event cannot be traced to its dates
    remedy: Add the date of origin and the date of the event or censoring.
    query: |
      SELECT {{ this.name | literal }} AS dataset, wanted.variable
      FROM (VALUES ('STARTDT'), ('ADT')) AS wanted (variable)
      LEFT JOIN study_variables AS own
          ON own.dataset = {{ this.name | literal }} AND own.variable IN (wanted.variable, wanted.variable || 'M')
      WHERE own.variable IS NULL

  - id: tte-censor-value
    title: CNSR is not a whole number from 0 up
    remedy: Use 0 for an event, and a positive number for each reason for censoring.
    when: CNSR < 0 OR CNSR <> floor(CNSR)

  - id: tte-censor-missing
    severity: warning
    title: A time to event has no CNSR
    remedy: Say whether it ends in an event or in censoring. Survival analyses drop the record.
    when: CNSR IS NULL AND AVAL IS NOT NULL AND STARTDT IS NOT NULL
    show: [CNSR, AVAL]

  - id: tte-time-missing
    severity: warning
    title: An event or a censoring has no time
    remedy: Fill in AVAL. Survival analyses drop the record.
    when: AVAL IS NULL AND CNSR IS NOT NULL

  - id: tte-time-negative
    title: A time to event is negative
    remedy: Check STARTDT and ADT.
    when: AVAL < 0 AND CNSR IS NOT NULL
    show: [AVAL]

  - id: tte-ends-before-origin
    title: The event or censoring comes before the origin
    remedy: Check both dates. A subject without follow-up is censored at the origin.
    when: ADT < STARTDT

  # The unit is the analysis plan's choice, so days, weeks, months and years all pass, with or without the first day.
  - id: tte-time-wrong
    severity: warning
    title: AVAL is not the time from STARTDT to ADT in days, weeks, months or years
    remedy: Derive it again.
    given: [CNSR, AVAL, STARTDT, ADT]
    query: time_wrong.sql

  - id: tte-subject-duplicate
    severity: warning
    title: A subject has more than one time for a parameter
    remedy: Keep one, unless the parameter counts recurrent events.
    unique: [USUBJID, PARAMCD, "AVISIT?", "APERIOD?", "PARQUAL?"]
    when: CNSR IS NOT NULL
    show: [PARAMCD]

  - id: tte-event-with-censoring-note
    severity: warning
    title: An event has a description of its censoring date
    remedy: Leave CNSDTDSC blank for events, or correct CNSR.
    when: CNSDTDSC IS NOT NULL AND CNSR = 0

  - id: tte-after-death
    severity: warning
    title: Follow-up ends after the subject's death
    remedy: End it at death at the latest.
    when: ADT > ADSL.DTHDT AND CNSR IS NOT NULL
    show: [ADT, ADSL.DTHDT]
