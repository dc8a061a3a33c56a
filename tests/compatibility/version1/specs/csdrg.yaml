# The author's part of the reviewer's guide. Every count and listing in it comes from the data.
kind: guide
id: csdrg
study: DEMO-301
library: sdtm
standard: ../standards/standard.csv
terminology: ../standards/terminology.csv
raw: raw
outline: later
baselines: {rollover: "--SPID = 'ROLLOVER'"}
deviations:
  log: ../logs/deviations.csv
  where: Severity = 'Major'
  match: {Subject: SUBJID, Number: DVSPID, Date: DVSTDTC}

acronyms: {ADaM: Analysis Data Model}
flow: [[CRF, Central laboratory, Deviation log], Raw data, SDTM, ADaM, Tables and figures]
sources:
  - {name: Central laboratory, domains: LB, text: "Chemistry and hematology results, transferred monthly."}
  - {name: Monitors' deviation log, domains: DV, text: Only major deviations are submitted.}
  - {name: Adjudication committee, domains: SUPPCE, text: Whether each hospitalization was for heart failure.}

text:
  protocol_versions: The original protocol is the only version.
  design: |
    After two weeks of screening, subjects were randomized in equal numbers to placebo, Study Drug 10 mg or
    Study Drug 20 mg, taken once a day for 52 weeks. Subjects who had completed study DEMO-201 could roll over.

    The study is synthetic: no subject, site or result is real.
  ongoing: No. The last subject has left the study.
  analysis_source: Yes.
  subset: Yes. Minor protocol deviations are not submitted.
  treatment: |
    - Those who were not treated withdrew on the day after randomization.
    - Those on another arm were given the wrong kit throughout.
  deaths: The site confirmed the date in DM, and did not correct the end date of the event.
  cutoff: The later dates belong to the last visits of the last subjects. They were kept so that follow-up is complete.
  key_data: The primary endpoint is each subject's first record in CE. Its competing event, death, is dated in DM.
  carried: Laboratory results and vital signs from the last visits of study DEMO-201 were copied for rollover subjects.
  deviations: The deviation was classed as major after DV had been made.
  empty_variables: No subject needed them. They are kept because the standard expects them or the CRF has a field.
  baselines: The flag marks every record of the baseline visit. The analysis chooses among them by the rules above.
  raw_variables: The section on the annotated CRF gives the reason for each collected variable.

domains:
  CE: {use: efficacy, text: Each record is a first hospitalization for heart failure.}
  DD: {use: [efficacy, safety]}

# If a count changes at the next data cut, the guide flags the explanation.
issues:
  - {rule: actual-arm-differs, count: 2, explanation: Two subjects were given the wrong kit throughout.}
  - {rule: baseline-result-missing, count: 14, explanation: "The tests were repeated that morning, with results."}
  - {rule: date-invalid, dataset: CM, count: 1, explanation: The site could not supply a valid start date.}
  - {rule: serious-without-criterion, dataset: AE, count: 1, explanation: The site did not answer the query.}
  - {rule: term-not-in-closed-codelist, dataset: AE, count: 1, explanation: One severity was entered as Mild.}
  - {rule: value-not-in-define-codelist, dataset: AE, count: 1, explanation: One severity was entered as Mild.}

not_submitted:
  reasons:
    - {variable: AEYN, reason: 1}
    - {variable: CMYN, reason: 1}
    - {variable: MHYN, reason: 1}
    - {variable: IEYN, reason: [1, 4]}
    - {variable: INITIALS, reason: 2}
    - {label: Local chart number, reason: 3}
    - {variable: DIEDYN, reason: 4}
    - {variable: VSCOM, reason: 5}
    - {variable: NEXTYN, reason: 6}
    - {variable: HOSPTYPE, reason: 7}
    # One field is left without a reason, to show how the guide asks for it.
