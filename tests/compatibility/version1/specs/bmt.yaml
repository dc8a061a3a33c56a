# bmt.csv: 137 bone-marrow transplants, from Klein and Moeschberger, Survival Analysis, 2nd edition (2003).
# T is in days. Status is 0 for censored, 1 for relapse and 2 for death in remission.
kind: survival
id: Table 14.2.1
title: [Relapse After Bone-Marrow Transplantation, Death in Remission as a Competing Risk]
footnotes: ["Data: Klein and Moeschberger (2003). ALL: acute lymphoblastic leukaemia. AML: acute myeloid leukaemia."]
data: bmt.csv
time: T
time_label: Days since transplantation
status: {var: Status, event: 1, censored: [0]}
define: {log_wait: ln(WaitTime)}
group: Group
covariates: [Group, log_wait]
class:
  Group: {ref: 1, format: {1: ALL, 2: AML low risk, 3: AML high risk}}
analyses: [cif, gray, cox, fine_gray]
times: [180, 365, 730]
predict:
  - {Group: 1, log_wait: 5.2}
  - {Group: 2, log_wait: 5.2}
  - {Group: 3, log_wait: 5.2}
