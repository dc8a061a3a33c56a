kind: occurrence
id: Concomitant medications
title: ["Concomitant Medications by Class and Name", Safety Population]
data: adam.adcm
where: ONTRTFL = 'Y'
levels:
  - {var: CMCLAS, label: Medication Class, alpha: true}
  - {var: CMDECOD, label: Medication, freq: true}
total: true
