kind: occurrence
id: Table 14
title: ["Treatment-Emergent Adverse Events by System Organ Class and Preferred Term", Safety Population]
data: adam.adae
where: TRTEMFL = 'Y'
levels:
  - {var: AEBODSYS, label: System Organ Class, alpha: true}
  - {var: AEDECOD, label: Preferred Term, difference: true}
compare: {tests: [risk_difference]}
