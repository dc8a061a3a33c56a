kind: summary
id: Table 14-7.02
title: Summary of Vital Signs Change from Baseline at End of Treatment
data: adam.advs
where: PARAMCD in ('SYSBP', 'DIABP', 'PULSE') and AVAL ne .
treatment: TRT01P
by: [PARAM, ATPT]
style: {headers: {group: "{value}"}}
# The stored End of Treatment includes week 26, so the report's is chosen here.
variables:
  - {var: CHG, label: Week 24, where: AVISITN = 24}
  - {var: CHG, label: End of Trt., where: 2 <= AVISITN <= 24, keep: {last: AVISITN}}
stats: [n, mean, sd, median, min, max]
precision: 0
extra_decimals: {min: 1, max: 1}
columns: statistic
generated_footnotes: false
footnotes: End of treatment is the last on-treatment assessment of the specified vital sign (on or before the Week 24 visit).
