kind: summary
id: Table 14-1.02
title: Summary of End of Study Data
page: {fields: {population: Intent-to-Treat}}
data: adam.adsl
population: ITTFL
treatment: TRT01P
total: true
derive: {REASON: CASE WHEN COMP24FL = 'N' THEN DCREASCD END}
variables:
  - {label: Completed Week 24, where: COMP24FL = 'Y', test: fisher, section: "Completion Status:"}
  - {label: Early Termination (prior to Week 24), where: COMP24FL = 'N'}
  - {label: Missing, where: COMP24FL = ''}
  - {label: Adverse Event, where: REASON = 'Adverse Event', test: fisher, section: "Reason for Early Termination (prior to Week 24):"}
  - {label: Death, where: REASON = 'Death'}
  - {label: "Lack of Efficacy [2]", where: REASON = 'Lack of Efficacy', test: fisher}
  - {label: Lost to Follow-up, where: REASON = 'Lost to Follow-up'}
  - {label: Subject decided to withdraw, where: REASON = 'Withdrew Consent'}
  - {label: Physician decided to withdraw subject, where: REASON = 'Physician Decision'}
  - {label: Protocol criteria not met, where: REASON = 'I/E Not Met'}
  - {label: Protocol violation, where: REASON = 'Protocol Violation'}
  - {label: Sponsor decision, where: REASON = 'Sponsor Decision'}
  - {label: Missing, where: COMP24FL = 'N' and REASON = ''}
decimals: 0
style: {zero: "0 (0%)", p: {decimals: 4}, labels: {p-value: "p-value [1]"}}
generated_footnotes: false
footnotes: ["[1] Fisher's exact test.", "[2] Based on either patient/caregiver perception or physician perception."]
