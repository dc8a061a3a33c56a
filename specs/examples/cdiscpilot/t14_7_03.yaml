kind: summary
id: Table 14-7.03
title: Summary of Weight Change from Baseline at End of Treatment
data: adam.advs
where: PARAMCD = 'WEIGHT' and AVAL ne .
treatment: TRT01P
rows: [section, arm, variable]
# The stored End of Treatment includes week 26, so the report's is chosen here.
variables:
  - {var: AVAL, label: Baseline, where: AVISITN = 0, section: Weight (kg)}
  - {var: AVAL, label: Week 24, where: AVISITN = 24}
  - {var: AVAL, label: End of Trt., where: 2 <= AVISITN <= 24, keep: {last: AVISITN}}
  - {var: CHG, label: Week 24, where: AVISITN = 24, section: Weight Change from Baseline}
  - {var: CHG, label: End of Trt., where: 2 <= AVISITN <= 24, keep: {last: AVISITN}}
stats: [n, mean, sd, median, min, max]
precision: 0
extra_decimals: {min: 1, max: 1}
columns: statistic
generated_footnotes: false
footnotes: End of treatment is the last on-treatment assessment of weight (on or before the Week 24 visit).
