kind: survival
id: Figure 14-1
title: Time to Dermatologic Event by Treatment Group
footnotes:
  - "Note: Dermatologic events were identified as adverse events associated with skin conditions such as rash,
    pruritus, dermatitis. A full list of adverse event terms is presented in the final study report."
data: adam.adtte
where: PARAMCD = 'TTDE'
population: SAFFL
cnsr: CNSR
treatment: TRTA
analyses: [km, logrank]
conftype: linear   # the report's limits of the medians are on this scale
decimals: 0
time_label: Time to Dermatologic Event or End of Study
report: plot
plot:
  ticks: 50
  time_limits: [0, 200]
  estimate_label: Survival Probability
  bands: false
  inset: [n, events, censored, median, test]
style: {p: {decimals: 4}, not_estimable: NA}
