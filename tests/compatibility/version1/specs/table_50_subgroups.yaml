kind: occurrence
id: Table 50
title: ["Adverse Events by Demographic Subgroup", Safety Population]
data: adam.adae
where: TRTEMFL = 'Y'
any_row: false
rows:
  - {label: Serious adverse event, where: AESER = 'Y'}
  - {label: Any adverse event}
subgroup: [SEX, AGEGR1, RACE, ETHNIC]
subgroup_layout: rows
compare: {tests: [risk_difference]}
