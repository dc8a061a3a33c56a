kind: occurrence
id: Table 15
title: ["Common Treatment-Emergent Adverse Events by Preferred Term", Safety Population]
data: adam.adae
where: TRTEMFL = 'Y'
levels:
  - {var: AEDECOD, label: Preferred Term, difference: true}
threshold: 0.05
inclusive: true
compare: {tests: [risk_difference], plot: true}
