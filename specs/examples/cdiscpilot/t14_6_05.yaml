kind: summary
id: Table 14-6.05
title: Shifts of Laboratory Values During Treatment, Categorized Based on Threshold Ranges
query: SELECT * FROM adam.adlbc UNION ALL SELECT * FROM adam.adlbh
derive:
  PANEL: CASE PARCAT1 WHEN 'CHEM' THEN 'CHEMISTRY' ELSE 'HEMATOLOGY' END
  TEST: upper(split_part(PARAM, ' (', 1))
where: >-
  2 <= AVISITN <= 24 and ANRIND ne '' and BNRIND ne ''
  and PARAMCD not in: ('_' 'ANISO' 'MACROCY' 'MICROCY' 'POIKILO' 'POLYCHR')
keep: {worst: ANRIND}   # not the define's ANL01FL, which leaves out one subject's bilirubin
treatment: TRT01P
by: [PANEL, TEST]
across: {var: BNRIND, label: "", format: {N: Normal at Baseline, H: High at Baseline}}
variables: {var: ANRIND, label: Shift, format: {N: Normal, L: Low, H: High}, denominator: observed, zero_rows: false, test: cmh}
compare: {strata: BNRIND}
decimals: 0
style: {headers: {group: "{value}"}, not_estimable: ""}
generated_footnotes: false
footnotes:
  - "NOTES: Only subjects with baseline results are included in the summary."
  - There were no subjects with abnormal low values at baseline.
  - A subject is counted only once for each analyte. A change will be considered shifting from normal at baseline to abnormal or from abnormal at baseline to normal at any visit during the treatment. The treatment period is defined as any planned visit after Week 0 (Visit 3), up to and including Week 24 (Visit 12).
  - CMH test for general association, controlling for status at baseline.
