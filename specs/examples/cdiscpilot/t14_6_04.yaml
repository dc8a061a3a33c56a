kind: summary
id: Table 14-6.04
title: Shifts of Laboratory Values During Treatment, Categorized Based on Threshold Ranges, by Visit
query: SELECT * FROM adam.adlbc UNION ALL SELECT * FROM adam.adlbh
derive:
  PANEL: CASE PARCAT1 WHEN 'CHEM' THEN 'CHEMISTRY' ELSE 'HEMATOLOGY' END
  TEST: upper(split_part(PARAM, ' (', 1))
where: >-
  2 <= AVISITN <= 26 and ANRIND ne '' and BNRIND ne ''
  and PARAMCD not in: ('_' 'ANISO' 'MACROCY' 'MICROCY' 'POIKILO' 'POLYCHR')
treatment: TRT01P
by: [PANEL, TEST, AVISIT]
across: {var: BNRIND, label: "", format: {N: Normal at Baseline, H: High at Baseline}}
variables:
  - {var: ANRIND, label: Shift to, format: {L: Low, N: Normal, H: High}, denominator: observed, zero_rows: false}
decimals: 0
style: {headers: {group: "{value}"}}
generated_footnotes: false
footnotes:
  - "NOTES: Only subjects with baseline results are included in the summary."
  - There were no subjects with abnormal low values at baseline.
