kind: occurrence
id: Table 14.3.1
title: [Treatment-Emergent Adverse Events in More Than 5% of Any Arm, Safety Population]
data: adam.adae
where: TRTEMFL = 'Y'
levels:
  - {var: AESOC, alpha: true}
  - {var: AEDECOD, freq: Study Drug 20mg}
total: true
threshold: 0.05
