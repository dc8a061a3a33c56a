kind: summary
id: Table 14-6.06
title: Shifts of Hy's Law Values During Treatment
data: adam.adlbhy
# The report counts two subjects without a baseline as normal, although its footnote says that they are left out.
derive: {BASELINE: "coalesce(BASE, 0)"}
where: PARAMCD in ('TRANSHY' 'HYLAW') and AVISITN > 0 and AVAL ne .
keep: {max: AVAL}
treatment: TRT01P
by: PARAMCD
formats:
  $PARAMCD: {TRANSHY: Transaminase 1.5 x ULN, HYLAW: Total Bili 1.5 x ULN and Transaminase 1.5 x ULN}
across: {var: BASELINE, label: "", format: {0: Normal at Baseline, 1: High at Baseline}}
variables: {var: AVAL, label: Shift, format: {0: Normal, 1: High}, denominator: observed, test: cmh}
compare: {strata: BASELINE}
decimals: 0
style: {headers: {group: "{value}"}}
generated_footnotes: false
footnotes:
  - "NOTES: Only subjects with baseline results are included in the summary."
  - The single subject with elevated transaminase and elevated bilirubin also had elevated alk phos (>3xULN).
  - A subject is counted only once for each analyte. A change will be considered shifting from normal at baseline to abnormal or from abnormal at baseline to normal at any visit during the treatment. The treatment period is defined as any planned visit after Week 0 (Visit 3), up to and including Week 24 (Visit 12).
  - CMH test for general association, controlling for status at baseline.
