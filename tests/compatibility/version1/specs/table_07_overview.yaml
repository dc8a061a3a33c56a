kind: occurrence
id: Table 7
title: ["Overview of Treatment-Emergent Adverse Events", Safety Population]
data: adam.adae
where: TRTEMFL = 'Y'
any_row: false
rows:
  - label: Serious adverse event
    where: AESER = 'Y'
    rows:
      - {label: Fatal, where: AESDTH = 'Y'}
      - {label: Life-threatening, where: AESLIFE = 'Y'}
      - {label: Needing or prolonging hospitalization, where: AESHOSP = 'Y'}
      - {label: Disabling, where: AESDISAB = 'Y'}
      - {label: Congenital anomaly, where: AESCONG = 'Y'}
      - label: Serious for another reason only
        where: AESDTH ne 'Y' and AESLIFE ne 'Y' and AESHOSP ne 'Y' and AESDISAB ne 'Y' and AESCONG ne 'Y'
  - {label: Leading to discontinuation of treatment, where: AEACN = 'DRUG WITHDRAWN'}
  - label: Leading to a change of dose
    where: AEACN in ('DRUG INTERRUPTED' 'DOSE REDUCED' 'DOSE RATE REDUCED' 'DOSE INCREASED')
    rows:
      - {label: Interrupted, where: AEACN = 'DRUG INTERRUPTED'}
      - {label: Reduced, where: AEACN in ('DOSE REDUCED' 'DOSE RATE REDUCED')}
  - label: Any adverse event
    levels:
      - {var: AESEV, label: Severity, preloadfmt: {MILD: Mild, MODERATE: Moderate, SEVERE: Severe}}
compare: {tests: [risk_difference]}
