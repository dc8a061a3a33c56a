kind: occurrence
id: AE by relationship
title: ["Treatment-Emergent Adverse Events by Preferred Term and Relationship to Treatment", Safety Population]
data: adam.adae
where: TRTEMFL = 'Y'
levels:
  - {var: AEDECOD, label: Preferred Term, freq: true}
# To count a subject once, at the closest relationship, list the values in order under format and add count: worst.
across: {var: AEREL, label: Relationship}
page: {font_size: 8, margin: 0.5}   # so that three arms fit side by side
