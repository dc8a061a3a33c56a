kind: summary
id: Table 14-3.13
title: CIBIC+ - Categorical Analysis - LOCF
page: {fields: {population: Efficacy}}
population: EFFFL
treatment: TRT01P
data: adam.adqscibc
where: ANL01FL = 'Y'
by: AVISIT
variables:
  - var: AVAL
    label: Assessment
    format: {1: Marked improvement, 2: Moderate improvement, 3: Minimal improvement, 4: No Change,
             5: Minimal worsening, 6: Moderate worsening, 7: Marked worsening}
    denominator: observed
    # The report's p-values are those of row mean scores, although its footnote speaks of Pearson's chi-square.
    test: cmh_row_means
compare: {strata: SITEGR1}
decimals: 0
style: {p: {decimals: 4}}
footnotes: Overall comparison of treatments using CMH test (Pearson Chi-Square), controlling for site group.
