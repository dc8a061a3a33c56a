kind: occurrence
id: Medical history
title: ["Medical History by System Organ Class and Preferred Term", Safety Population]
data: adam.admh
levels:
  - {var: MHBODSYS, label: System Organ Class, alpha: true}
  - {var: MHDECOD, label: Preferred Term, freq: true}
total: true
