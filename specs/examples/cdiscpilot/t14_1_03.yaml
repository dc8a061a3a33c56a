kind: summary
id: Table 14-1.03
title: Summary of Number of Subjects By Site
page: {fields: {population: All Subjects}}
data: adam.adsl
population: all
treatment: TRT01P
total: true
derive: {SITE: SITEGR1 || ' / ' || SITEID}
variables:
  - {var: SITE, label: ITT, where: ITTFL = 'Y', total: TOTAL}
  - {var: SITE, label: Eff, where: EFFFL = 'Y', total: TOTAL}
  - {var: SITE, label: Com, where: COMP24FL = 'Y', total: TOTAL}
columns: [arm, variable]
row_header: Pooled Id / Site Id
style: {cell: "{n}"}
generated_footnotes: false
footnotes: >-
  Note: ITT: Number of subjects in the ITT population, Eff: Number of subjects in the Efficacy population;
  Com: Number of subjects completing Week 24.
