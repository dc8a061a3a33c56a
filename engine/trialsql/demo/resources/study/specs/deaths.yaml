kind: listing
id: Listing 16.2.7
title: Adverse Events With a Fatal Outcome
data: adam.adae
where: AEOUT = 'FATAL'
keys: [{var: TRT01A, label: Treatment}, {var: USUBJID, label: Subject}]
columns:
  - {vars: [AGE, SEX], label: Age/Sex, separator: /}
  - {var: AEDECOD, label: Preferred Term}
  - {var: TRTEDT, label: Last Dose}
  - {var: ASTDT, label: Onset}
  - {var: DTHDT, label: Death}
  - AEREL
