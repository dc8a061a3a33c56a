kind: summary
id: Table 14-4.01
title: Summary of Planned Exposure to Study Drug, as of End of Study
data: adam.adsl
treatment: TRT01P
populations: {Completers at Week 24: COMP24FL, "Safety Population [1]": SAFFL}
columns: [subgroup, arm]
variables:
  - {var: AVGDD, label: Average daily dose (mg)}
  - {var: CUMDOSE, label: "Cumulative dose at end of study [2]"}
stats: {n: n, mean: mean, std: sd, median: median, min: min, max: max}
precision: 0
extra_decimals: {min: 1, max: 1}
footnotes:
  - "[1] Includes completers and early terminators."
  - "[2] End of Study refers to week 26/Early Termination."
