kind: summary
id: Table 14-3.10
title: ADAS Cog (11) - Mean and Mean Change from Baseline over Time
page: {fields: {population: Efficacy}}
population: EFFFL
treatment: TRT01P
# An observed record counts both in its window and under LOCF.
query: |
  SELECT USUBJID, AVAL, CASE WHEN AVISITN > 0 THEN BASE END AS BASE, CASE WHEN AVISITN > 0 THEN CHG END AS CHG,
      CASE WHEN AVISITN = 0 THEN AVISIT ELSE AVISIT || ' (Windowed)' END AS TIMEPT, AVISITN AS TIMEPTN
  FROM adam.adqsadas WHERE PARAMCD = 'ACTOT' AND ANL01FL = 'Y' AND DTYPE IS NULL
  UNION ALL
  SELECT USUBJID, AVAL, BASE, CHG, AVISIT || ' LOCF', 100 + AVISITN
  FROM adam.adqsadas WHERE PARAMCD = 'ACTOT' AND ANL01FL = 'Y' AND AVISITN > 0
by: TIMEPT
variables:
  - {var: AVAL, label: Value, stats: [n, mean, sd, median, min, max]}
  - {var: BASE, label: Bsln, stats: [mean, sd]}
  - {var: CHG, label: Change from baseline, stats: [mean, sd, median, min, max]}
precision: 0
rows: [arm, TIMEPT]
columns: [variable, statistic]
