# The standard and the terminology are the demo's own. For a real study, name your exports of CDISC's.
kind: check
id: check
library: sdtm
standard: ../standards/standard.csv
terminology: ../standards/terminology.csv
