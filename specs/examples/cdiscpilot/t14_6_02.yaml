kind: summary
id: Table 14-6.02
title: Frequency of Normal and Abnormal (Beyond Normal Range) Laboratory Values During Treatment
query: SELECT * FROM adam.adlbc UNION ALL SELECT * FROM adam.adlbh
derive:
  PANEL: CASE PARCAT1 WHEN 'CHEM' THEN 'CHEMISTRY' ELSE 'HEMATOLOGY' END
  TEST: upper(split_part(PARAM, ' (', 1))
# Visit 99 repeats a flagged record.
where: >-
  ANL01FL = 'Y' and AVISITN ne 99 and PARAMCD not in: ('_' 'ANISO' 'MACROCY' 'MICROCY' 'POIKILO' 'POLYCHR')
treatment: TRT01P
by: [PANEL, TEST]
variables: {var: LBNRIND, format: {LOW: Low, NORMAL: Normal, HIGH: High}, label: "", denominator: observed, n_row: false, missing: false, test: fisher}
columns: [arm, statistic]
decimals: 0
style: {headers: {group: "{value}"}, not_estimable: "", p: {low: 0, high: 1}}
page: {font_size: 8}
generated_footnotes: false
footnotes:
  - "Note: Percentages are based on the number of subjects with non-missing assessments (i.e., the total of the subjects in the low, normal, and high categories) within each treatment group."
  - The p-value is from Fisher's exact test.
