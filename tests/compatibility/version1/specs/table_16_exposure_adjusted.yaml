kind: occurrence
id: Table 16
title: ["Exposure-Adjusted Incidence of Treatment-Emergent Adverse Events", Safety Population]
data: adam.adae
where: TRTEMFL = 'Y'
levels:
  - {var: AEDECOD, label: Preferred Term, freq: true}
rates: {exposure: TRTDURD, onset: ASTDY}
compare: {tests: [rate_difference]}
