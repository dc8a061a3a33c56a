kind: summary
id: Table 14-6.01
title: Summary Statistics for Continuous Laboratory Values
query: SELECT * FROM adam.adlbc UNION ALL SELECT * FROM adam.adlbh
derive:
  PANEL: CASE PARCAT1 WHEN 'CHEM' THEN 'CHEMISTRY' ELSE 'HEMATOLOGY' END
  TEST: upper(split_part(PARAM, ' (', 1))
where: "AVISITN ne . and PARAMCD not in: ('_' 'ANISO' 'MACROCY' 'MICROCY' 'POIKILO' 'POLYCHR')"
treatment: TRT01P
by: [PANEL, TEST, AVISITN]
formats:
  AVISITN: {0: Bsln, 2: Wk 2, 4: Wk 4, 6: Wk 6, 8: Wk 8, 12: Wk 12, 16: Wk 16, 20: Wk 20, 24: Wk 24, 26: Wk 26, 99: "End [1]"}
variables:
  - {var: AVAL, label: Value, stats: {N: n, Mean (SD): "{mean} ({sd})"}}
  - {var: CHG, label: Change from Bsln, stats: "{mean} ({sd})"}
precision: 0
columns: [arm, variable, statistic]
row_header: Visit
style: {headers: {group: "{value}"}}
page: {font_size: 8}
footnotes: "[1] Last observed value while on treatment (prior to or at Week 24)"
