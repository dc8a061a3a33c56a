kind: occurrence
id: Table 12
title: ["Adverse Events Leading to Discontinuation by System Organ Class and Preferred Term", Safety Population]
data: adam.adae
where: TRTEMFL = 'Y' and AEACN = 'DRUG WITHDRAWN'
any_label: Subjects with at least one TEAE leading to discontinuation
levels:
  - {var: AEBODSYS, label: System Organ Class, alpha: true}
  - {var: AEDECOD, label: Preferred Term, difference: true}
compare: {tests: [risk_difference]}
