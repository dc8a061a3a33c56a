kind: summary
id: Table 14-1.01
title: Summary of Populations
page: {fields: {population: All Subjects}}
data: adam.adsl
population: all
treatment: TRT01P
total: true
decimals: 0
variables:
  - {label: Intent-To-Treat (ITT), where: ITTFL = 'Y'}
  - {label: Safety, where: SAFFL = 'Y'}
  - {label: Efficacy, where: EFFFL = 'Y'}
  - {label: Complete Week 24, where: COMP24FL = 'Y'}
  - {label: Complete Study, where: DISCONFL ne 'Y'}
generated_footnotes: false
footnotes: >-
  NOTE: N in column headers represents number of subjects entered in study (i.e., signed informed consent). The ITT
  population includes all subjects randomized. The Safety population includes all randomized subjects known to have
  taken at least one dose of randomized study drug. The Efficacy population includes all subjects in the safety
  population who also have at least one post-baseline ADAS-Cog and CIBIC+ assessment.
