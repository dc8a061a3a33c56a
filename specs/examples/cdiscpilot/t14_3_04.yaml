kind: summary
id: Table 14-3.04
title: CIBIC+ - Summary at Week 8 - LOCF
page: {fields: {population: Efficacy}}
population: EFFFL
treatment: TRT01P
data: adam.adqscibc
where: ANL01FL = 'Y' and AVISITN = 8
variables: {var: AVAL, label: Week 8}
stats: [n, "{mean} ({sd})", {Median (Range): "{median} ({min};{max})"}]
precision: 0
model: {method: ancova, response: AVAL, covariates: SITEGR1, dose: TRTPN, pairs: all, weights: observed, show: differences}
style: {limits: "({lower};{upper})"}
generated_footnotes: false
footnotes:
  - Based on Analysis of covariance (ANCOVA) model with treatment and site group as factors.
  - The dose response is a test for a non-zero coefficient for treatment (dose) as a continuous variable.
  - Pairwise comparisons take treatment as a categorical variable, without adjustment for multiple comparisons.
