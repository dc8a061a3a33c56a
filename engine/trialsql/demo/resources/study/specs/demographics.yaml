kind: summary
id: Table 14.1.1
title: [Demographic and Baseline Characteristics, Safety Population]
data: adam.adsl
total: true
variables:
  - {var: AGE, label: Age (years)}
  - {var: AGEGR1, label: Age group}
  - {var: SEX, format: {F: Female, M: Male}}
  - LVEFBL
