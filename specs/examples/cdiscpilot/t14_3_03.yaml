kind: summary
id: Table 14-3.03
title: ADAS Cog (11) - Change from Baseline to Week 8 - LOCF
page: {fields: {population: Efficacy}}
population: EFFFL
treatment: TRT01P
data: adam.adqsadas
where: PARAMCD = 'ACTOT' and ANL01FL = 'Y' and AVISITN = 8
variables:
  - {var: BASE, label: Baseline}
  - {var: AVAL, label: Week 8}
  - {var: CHG, label: Change from Baseline}
stats: [n, "{mean} ({sd})", {Median (Range): "{median} ({min};{max})"}]
precision: 0
# The report's dose response has BASE in its model, though the define omits it.
model: {method: ancova, response: CHG, covariates: [SITEGR1, BASE], dose: TRTPN, pairs: all, weights: observed, show: differences}
style: {limits: "({lower};{upper})"}
generated_footnotes: false
footnotes:
  - Based on Analysis of covariance (ANCOVA) model with treatment and site group as factors and baseline value as a covariate.
  - The dose response is a test for a non-zero coefficient for treatment (dose) as a continuous variable.
  - Pairwise comparisons take treatment as a categorical variable, without adjustment for multiple comparisons.
