kind: listing
id: Listing 16.2.7.2
title: Serious Adverse Events
footnotes: Days count from the first dose, which is day 1.
data: adam.adae
population: SAFFL
where: AESER = 'Y'
keys: [{var: TRTA, label: Treatment}, {var: USUBJID, label: Subject}]
sort: ASTDT
columns:
  - {vars: [AGE, SEX], label: Age/Sex, separator: /}
  - {vars: [AEBODSYS, AEDECOD], label: "System Organ Class/\nPreferred Term"}
  - {vars: [ASTDT, {var: AENDT, missing: Ongoing}], label: "Start/\nEnd"}
  - {var: ASTDY, label: Day}
  - {vars: [AESEV, AEREL], label: "Severity/\nCausality"}
  - {var: AEOUT, label: Outcome}
empty: No serious adverse event was reported.
