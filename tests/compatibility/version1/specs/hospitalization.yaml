kind: survival
id: Table 14.2.2
title: [First Hospitalization for Heart Failure, "Death as a Competing Risk, Intent-to-Treat Population"]
data: adam.adtte
where: PARAMCD = 'HFHOSP'
status: {var: STATUS, event: 1, censored: [0]}
time_label: Days since randomization
group: TRTP/TRTPN
covariates: [TRTP, LVEFBL]
class: {TRTP: {ref: Placebo}}
analyses: [cif, gray, fine_gray]
times: [90, 180, 360]
