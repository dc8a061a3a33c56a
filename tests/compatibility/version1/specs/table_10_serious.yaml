kind: occurrence
id: Table 10
title: ["Serious Adverse Events by System Organ Class and Preferred Term", Safety Population]
data: adam.adae
where: TRTEMFL = 'Y' and AESER = 'Y'
any_label: Subjects with at least one serious TEAE
levels:
  - {var: AEBODSYS, label: System Organ Class, alpha: true}
  - {var: AEDECOD, label: Preferred Term, difference: true}
compare: {tests: [risk_difference]}
