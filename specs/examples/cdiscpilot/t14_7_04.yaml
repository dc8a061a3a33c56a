kind: occurrence
id: Table 14-7.04
title: Summary of Concomitant Medications (Number of Subjects)
data: sdtm.cm
any_label: Patients receiving at least one concomitant medication
levels:
  - {var: CMCLAS, alpha: true}
  - {var: CMDECOD, freq: Placebo}
decimals: 0
style:
  labels: {Medication Class Medication: "Therapeutic class, n (%)", n (%): ""}
generated_footnotes: false
