kind: listing
id: Listing 16.2.8
title: Liver Tests Above Three Times the Upper Limit of Normal
footnotes: "ULN: upper limit of normal. Days count from the first dose, which is day 1."
data: adam.adlbc
population: SAFFL
derive: {XULN: "times_limit(AVAL, A1HI)"}
# The records for End of Treatment, visit 99, are copies of others.
where: PARAMCD in ('ALT', 'AST', 'BILI') and XULN > 3 and AVISITN ne 99
by: {var: TRTA, label: Treatment}
keys: [{var: USUBJID, label: Subject}, {var: PARAM, label: Test}]
sort: ADT
columns:
  - {var: VISIT, label: Visit}
  - {var: ADT, label: Date}
  - {var: ADY, label: Day}
  - {var: AVAL, label: Result, decimals: 1}
  - {var: A1HI, label: ULN}
  - {var: XULN, label: Result/ULN, decimals: 2}
