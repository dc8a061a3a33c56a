kind: occurrence
id: AE by severity
title: ["Treatment-Emergent Adverse Events by System Organ Class, Preferred Term and Worst Severity", Safety Population]
data: adam.adae
where: TRTEMFL = 'Y'
levels:
  - {var: AEBODSYS, label: System Organ Class, alpha: true}
  - {var: AEDECOD, label: Preferred Term, freq: true}
across: {var: AESEV, label: Severity, format: {MILD: Mild, MODERATE: Moderate, SEVERE: Severe}}
