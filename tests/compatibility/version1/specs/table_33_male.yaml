# The lookup is yours to supply: one row for each term of each query, with QUERY, AEDECOD, SCOPE and SEX.
kind: occurrence
id: Table 33
title: ["Male-Specific Adverse Events by Medical Query (Narrow) and Preferred Term", Safety Population]
data: adam.adae
where: TRTEMFL = 'Y'
population: SAFFL = 'Y' and SEX = 'M'
lookup: {data: adam.queries, scope: narrow, where: SEX = 'M'}
any_row: false
levels:
  - {var: QUERY, label: Medical Query, difference: true}
  - {var: AEDECOD, label: Preferred Term, difference: true}
compare: {tests: [risk_difference]}
footnotes: [N is the number of male subjects.]
