kind: listing
id: Listing 16.2.7.1
title: Deaths
footnotes: Days count from the first dose, which is day 1.
data: adam.adae
population: SAFFL
where: AEOUT = 'FATAL'
keys: [{var: TRTA, label: Treatment}, {var: USUBJID, label: Subject}]
columns:
  - {vars: [AGE, SEX], label: Age/Sex, separator: /}
  - {vars: [TRTSDT, TRTEDT], label: "First Dose/\nLast Dose"}
  - {vars: [AEBODSYS, AEDECOD], label: "System Organ Class/\nPreferred Term"}
  - {var: ASTDT, label: Onset}
  - {var: ASTDY, label: Day}
  - {var: AEREL, label: Causality}
empty: No subject died.
