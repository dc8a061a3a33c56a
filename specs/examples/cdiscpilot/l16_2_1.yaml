kind: listing
id: Listing 16.2.1
title: Subjects Who Discontinued the Study
page: {fields: {population: Intent-to-Treat}}
data: adam.adsl
population: ITTFL
where: DISCONFL = 'Y'
by: {var: TRT01P, label: Treatment}
keys: [{var: SITEID, label: Site}, {var: USUBJID, label: Subject}]
columns:
  - {vars: [AGE, SEX], label: Age/Sex, separator: /}
  - {var: TRTSDT, label: First Dose}
  - {var: TRTEDT, label: Last Dose}
  - {var: TRTDUR, label: Days on Treatment}
  - {var: RFENDT, label: Discontinued}
  - {var: DCREASCD, label: Reason}
