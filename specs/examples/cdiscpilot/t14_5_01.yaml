kind: occurrence
id: Table 14-5.01
title: Incidence of Treatment Emergent Adverse Events by Treatment Group
data: adam.adae
where: TRTEMFL = 'Y'
any_label: ANY BODY SYSTEM
levels:
  - {var: AEBODSYS, label: System Organ Class/, alpha: true}
  - {var: AEDECOD, freq: Xanomeline High Dose}
# Seven p-values print otherwise than in the report, which rounds four of them twice (0.20849 to 0.209) and drops the
# last zero of three (0.58).
compare: {tests: fisher}
style:
  cell: "{n} ({pct}%) [{events}]"
  pad: 2
  p: {low: 0, high: 0.99, flag: {below: 0.15}}
  headers: {comparison: ["Fisher's Exact\np-values", "{control}\nvs.\n{arm}"]}
  labels:
    n (%) [Events]: n(%) [AEs]
    Xanomeline Low Dose: Xanomeline Low
    Xanomeline High Dose: Xanomeline High
    Placebo vs. Xanomeline Low: "Placebo\nvs.\nLow\_Dose"
    Placebo vs. Xanomeline High: "Placebo\nvs.\nHigh\_Dose"
generated_footnotes: false
footnotes:
  - "Note: Treatment emergent events are defined as events which start on or after the start of treatment."
  - "Note: Adverse events are coded using MedDRA."
  - "Note: Percentages are based on the number of subjects in the safety population within each treatment group."
  - "Note: P-values are based on Fisher's Exact test for the comparison of placebo versus each active treatment group.
    An asterisk is appended to p-values that are less than 0.15."
  - "Note: The column [AE] represents the total number of times an event was recorded."
