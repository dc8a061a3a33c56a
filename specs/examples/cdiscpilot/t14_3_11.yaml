kind: summary
id: Table 14-3.11
title: ADAS Cog (11) - Repeated Measures Analysis of Change from Baseline to Week 24
page: {fields: {population: Efficacy}}
population: EFFFL
treatment: TRT01P
data: adam.adqsadas
where: PARAMCD = 'ACTOT' and ANL01FL = 'Y' and AVISITN > 0 and DTYPE = ''
model:
  method: mmrm
  response: CHG
  visit: AVISIT
  covariates: [SITEGR1, BASE, BASE*AVISIT]
  pairs: all
  show: [lsmeans, differences]
  show_visits: average   # despite its title, the report averages weeks 8, 16 and 24
  decimals: 0
style: {limits: "({lower};{upper})"}
generated_footnotes: false
footnotes:
  - "Note: The change from baseline is calculated as the post-baseline score minus the baseline score. The covariates
    included in the MMRM model are treatment, site group, time and treatment by time interaction, baseline ADAS-Cog (11)
    score, and baseline ADAS-Cog (11) score by time interaction."
