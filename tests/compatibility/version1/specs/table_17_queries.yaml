# The lookup is yours to supply: one row for each term of each query, with QUERY, AEDECOD, SCOPE and SEX.
kind: occurrence
id: Table 17
title: ["Treatment-Emergent Adverse Events by Medical Query (Narrow)", Safety Population]
data: adam.adae
where: TRTEMFL = 'Y'
lookup: {data: adam.queries, scope: narrow, sex: SEX}
any_row: false
levels:
  - {var: QUERY, label: Medical Query, difference: true}
compare: {tests: [risk_difference]}
