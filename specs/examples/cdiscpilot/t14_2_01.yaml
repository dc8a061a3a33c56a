kind: summary
id: Table 14-2.01
title: Summary of Demographic and Baseline Characteristics
page: {fields: {population: Intent-to-Treat}}
data: adam.adsl
population: ITTFL
treatment: TRT01P
total: true
# The report's origin puts ethnicity before race.
derive: {ORIGIN: CASE WHEN ETHNIC = 'HISPANIC OR LATINO' THEN 'HISPANIC' ELSE RACE END}
formats:
  ORIGIN: {WHITE: Caucasian, BLACK OR AFRICAN AMERICAN: African Descent, HISPANIC: Hispanic, AMERICAN INDIAN OR ALASKA NATIVE: Other}
variables:
  - {var: AGE, label: Age (y), test: anova}
  - {var: AGEGR1, label: "", format: {"<65": <65 yrs, 65-80: 65-80 yrs, ">80": ">80 yrs"}, test: chi_square}
  - {var: SEX, format: {M: Male, F: Female}, n_row: true, test: chi_square}
  - {var: ORIGIN, label: Race (Origin), n_row: true, test: chi_square}
  - {var: MMSETOT, label: MMSE, test: anova}
  - {var: DURDIS, label: Duration of disease, test: anova}
  - {var: DURDSGR1, label: "", format: {"<12": <12 months, ">=12": ">=12 months"}, test: chi_square}
  - {var: EDUCLVL, label: Years of education, test: anova}
  - {var: WEIGHTBL, label: Baseline weight (kg), test: anova}
  - {var: HEIGHTBL, label: Baseline height (cm), test: anova}
  - {var: BMIBL, label: Baseline BMI, test: anova}
  - {var: BMIBLGR1, label: "", format: ["<25", 25-<30, ">=30"], test: chi_square}
stats: [n, mean, sd, median, min, max]
precision: 0
extra_decimals: {min: 1, max: 1}
decimals: 0
style: {small: true, p: {decimals: 4}, labels: {p-value: "p-value [1]"}}
generated_footnotes: false
footnotes:
  - "[1] P-values are results of ANOVA treatment group comparison for continuous variable and Pearson's chi-square test for categorical variables."
  - "NOTE: Duration of disease is computed as months between date of enrollment and date of onset of the first definite symptoms of Alzheimer's disease."
