kind: occurrence
id: Table 40
title: ["Adverse Events More Frequent Than with Control by System Organ Class and Preferred Term", Safety Population]
data: adam.adae
where: TRTEMFL = 'Y'
levels:
  - {var: AEBODSYS, label: System Organ Class, alpha: true}
  - {var: AEDECOD, label: Preferred Term, difference: true}
inclusive: true
compare: {tests: [risk_difference], threshold: 0.02}
