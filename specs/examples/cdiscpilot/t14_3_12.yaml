kind: summary
id: Table 14-3.12
title: Mean NPI-X Total Score from Week 4 through Week 24 - Windowed
page: {fields: {population: Efficacy}}
population: EFFFL
treatment: TRT01P
data: adam.adqsnpix
where: PARAMCD = 'NPTOT' and ANL01FL = 'Y'
# The report averages the totals afresh. The stored NPTOTMN, which the define names, has fewer subjects.
derive: {NPIMEAN: CASE WHEN AVISITN BETWEEN 4 AND 24 THEN AVAL END}
keep: {mean: NPIMEAN}
variables:
  - {var: BASE, label: Baseline}
  - {var: NPIMEAN, label: Mean of Weeks 4-24}
stats: [n, "{mean} ({sd})", {Median (Range): "{median} ({min};{max})"}]
precision: 0
model: {method: ancova, response: NPIMEAN, covariates: [SITEGR1, BASE], dose: TRTPN, pairs: all, weights: observed, show: differences}
style: {limits: "({lower};{upper})"}
generated_footnotes: false
footnotes:
  - Based on Analysis of covariance (ANCOVA) model with treatment and site group as factors and baseline value as a covariate.
  - The dose response is a test for a non-zero coefficient for treatment (dose) as a continuous variable.
  - Pairwise comparisons take treatment as a categorical variable, without adjustment for multiple comparisons.
