# Each case runs a spec on inline datasets or on a shipped example, or evaluates SQL.
# `N x row` in a dataset is N copies of the row; `#` in it is the copy's number.
# An expectation is [table, {column: value of the row}, {column: expected value}].
# A computed number must round to the expected one at the decimals that are written here.
cases:
- title: Denominators come from ADSL
  source: Counted by hand
  datasets:
    adsl: ["USUBJID,SAFFL,TRT01A", "4 x A#,Y,A", "2 x B#,Y,B", "C1,N,B"]
    adae: ["USUBJID,AEDECOD", "2 x A1,Headache", "C1,Headache"]
  spec: {kind: occurrence, data: adae.csv, levels: AEDECOD, total: true}
  expect:
    - [cells, {label: Headache, column_label: A}, {n: 1, denom: 4, pct_text: "25.0", events: 2}]
    - [cells, {label: Headache, column_label: B}, {n: 0, denom: 2}]
    - [cells, {label: Headache, column_label: Total}, {n: 1, denom: 6, pct_text: "16.7"}]

- title: Halves round away from zero
  source: 23/80 is 28.75%, 1/16 is 6.25%, and 0/80 - 1/16 is -6.25 points
  datasets:
    adsl: ["USUBJID,SAFFL,TRT01A", "80 x A#,Y,A", "16 x P#,Y,P"]
    adae: ["USUBJID,AEDECOD", "23 x A#,Rash", "P1,Cough"]
  spec: {kind: occurrence, data: adae.csv, levels: AEDECOD, compare: P}
  expect:
    - [cells, {label: Rash, column_label: A}, {pct_text: "28.8"}]
    - [cells, {label: Cough, column_label: P}, {pct_text: "6.3"}]
    - [cells, {label: Cough, column_label: A}, {risk_diff_text: "-6.3"}]

- title: Worst severity, with SAS's meaning of a filter
  source: Counted by hand
  datasets:
    adsl: ["USUBJID,SAFFL,TRT01A", "4 x S#,Y,A"]
    adae: ["USUBJID,AEDECOD,AESEV,AEREL", "S1,Rash,MILD,", "S1,Rash,SEVERE,", "S1,Rash,,", "S2,Rash,,", "S3,Rash,MILD,NONE"]
  spec: {kind: occurrence, data: adae.csv, levels: [AEDECOD, AESEV], where: AEREL ne 'NONE'}
  expect:
    - [cells, {label: Rash}, {n: 2, events: 4}]
    - [cells, {label: MILD}, {n: 0, events: 1}]
    - [cells, {label: SEVERE}, {n: 1}]
    - [cells, {label: Missing}, {n: 1, events: 2}]

- title: Fisher's exact test
  source: Of 70 ways to choose 4 of 8, 34 are no likelier than 3 against 1
  datasets:
    adsl: ["USUBJID,SAFFL,TRT01A", "4 x A#,Y,A", "4 x P#,Y,P"]
    adae: ["USUBJID,AEDECOD", "3 x A#,Rash", "P1,Rash"]
  spec: {kind: occurrence, data: adae.csv, levels: AEDECOD, compare: P}
  expect:
    - [cells, {label: Rash, column_label: A}, {p_value: 0.485714286}]

- title: Miettinen-Nurminen limits, 56/70 against 48/80
  source: Newcombe (1998), Statistics in Medicine 17:873
  datasets: &newcombe
    adsl: ["USUBJID,SAFFL,TRT01A", "70 x A#,Y,A", "80 x P#,Y,P"]
    adae: ["USUBJID,AEDECOD", "56 x A#,Rash", "48 x P#,Rash"]
  spec: {kind: occurrence, data: adae.csv, levels: AEDECOD, compare: P}
  expect:
    - [cells, {label: Rash, column_label: A}, {risk_diff_lower: 5.28, risk_diff_upper: 33.82}]

- title: Newcombe's limits, 56/70 against 48/80
  source: Newcombe (1998), Statistics in Medicine 17:873
  datasets: *newcombe
  spec: {kind: occurrence, data: adae.csv, levels: AEDECOD, compare: {control: P, interval: newcombe}}
  expect:
    - [cells, {label: Rash, column_label: A}, {risk_diff_lower: 5.24, risk_diff_upper: 33.39}]

- title: Limits of a percentage
  source: For 0 of 12 the exact upper limit is 1 - 0.025^(1/12), and Wilson's z²/(12 + z²); Wald's for 8 of 16 are 1/2 ± z/8
  datasets:
    adsl: ["USUBJID,SAFFL,TRT01A,X", "12 x A#,Y,A,0", "8 x B#,Y,B,1", "8 x C#,Y,B,0"]
  spec:
    kind: summary
    data: adsl.csv
    variables:
      - {label: Exact, where: X = 1, limits: clopper_pearson}
      - {label: Wilson, where: X = 1, limits: wilson}
      - {label: Wald, where: X = 1, limits: wald}
  expect:
    - [statistics, {variable: Exact, column_label: A, statistic: pct_upper}, {value: 26.4648}]
    - [statistics, {variable: Wilson, column_label: A, statistic: pct_upper}, {value: 24.2494}]
    - [statistics, {variable: Wald, column_label: B, statistic: pct_lower}, {value: 25.5005}]

- title: Ratios and Pearson's chi-square, 56/70 against 48/80
  source: By hand, the variances of the logarithms are 1/56 - 1/70 + 1/48 - 1/80 and 1/56 + 1/14 + 1/48 + 1/32; chi-square is 7.0234
  datasets: *newcombe
  spec: {kind: occurrence, data: adae.csv, levels: AEDECOD, compare: {control: P, tests: [chi_square, relative_risk, odds_ratio]}}
  expect:
    - [cells, {label: Rash, column_label: A}, {p_value: 0.008045, relative_risk: 1.3333, relative_risk_lower: 1.0766}]
    - [cells, {label: Rash, column_label: A}, {odds_ratio: 2.6667, odds_ratio_upper: 5.5720}]

- title: Mantel-Haenszel methods, 6/10 against 2/10 and 3/5 against 1/5
  source: By hand, chi-square is 3²/(24/19 + 2/3), the ratios are 4.5/1.5 and 3.6/0.6, and Sato's variance is 1.5/7.5²
  datasets: &strata
    adsl: ["USUBJID,SAFFL,TRT01A,SITE", "10 x A#,Y,A,1", "10 x P#,Y,P,1", "5 x B#,Y,A,2", "5 x Q#,Y,P,2"]
    adae: ["USUBJID,AEDECOD", "6 x A#,Rash", "2 x P#,Rash", "3 x B#,Rash", "Q1,Rash"]
  spec:
    kind: occurrence
    data: adae.csv
    levels: AEDECOD
    compare: {control: P, strata: SITE, interval: sato, tests: [cmh, risk_difference, relative_risk, odds_ratio]}
  expect:
    - [cells, {label: Rash, column_label: A}, {p_value: 0.0308, risk_diff: 40.0000, risk_diff_lower: 7.9939}]
    - [cells, {label: Rash, column_label: A}, {relative_risk: 3.0000, odds_ratio: 6.0000, odds_ratio_lower: 1.172}]

- title: Stratified Miettinen-Nurminen limits of the same
  source: Each stratum's restricted likelihood maximised numerically with SciPy
  datasets: *strata
  spec: {kind: occurrence, data: adae.csv, levels: AEDECOD, compare: {control: P, strata: SITE}}
  expect:
    - [cells, {label: Rash, column_label: A}, {risk_diff_lower: 3.7688, risk_diff_upper: 67.1118}]

- title: Stratified Newcombe limits of the same
  source: Yan and Su's formulas, written out with SciPy's Wilson limits
  datasets: *strata
  spec: {kind: occurrence, data: adae.csv, levels: AEDECOD, compare: {control: P, strata: SITE, interval: newcombe}}
  expect:
    - [cells, {label: Rash, column_label: A}, {risk_diff_lower: 5.0229, risk_diff_upper: 64.0812}]

- title: Tests on a table of three arms by three levels
  source: >-
    By hand. Fisher's p is 37/429 and Pearson's chi-square 8.905. Of 12 degrees of freedom, general association takes
    8.905/13, and both scored statistics the squared correlation, 36/64
  datasets:
    adsl: ["USUBJID,SAFFL,TRT01A,X", "3 x A#,Y,A,a", "B1,Y,A,b", "C1,Y,B,a", "3 x D#,Y,B,b", "E1,Y,B,c", "F1,Y,C,b", "3 x G#,Y,C,c", "H1,Y,C,"]
  spec:
    kind: summary
    data: adsl.csv
    variables:
      - {var: X, test: fisher}
      - {var: X, test: chi_square}
      - {var: X, test: cmh}
      - {var: X, test: cmh_row_means}
      - {var: X, test: cmh_correlation}
  expect:
    - [comparisons, {test: fisher}, {p_value: 0.086247086}]
    - [comparisons, {test: chi_square}, {statistic: 8.9050, df: 4, p_value: 0.0635}]
    - [comparisons, {test: cmh}, {statistic: 8.2200, df: 4}]
    - [comparisons, {test: cmh_row_means}, {statistic: 6.7500, df: 2}]
    - [comparisons, {test: cmh_correlation}, {statistic: 6.7500, df: 1}]

- title: Tests on 5, 7, 9, 11 against 1, 2, 3, 6
  source: By hand. The means are 8 and 3, the sums of squares 20 and 14, and the rank sum 25; p-values from SciPy
  datasets: &samples
    adsl: ["USUBJID,SAFFL,TRT01A,X", "1,Y,A,5", "2,Y,A,7", "3,Y,A,9", "4,Y,A,11", "5,Y,P,1", "6,Y,P,2", "7,Y,P,3", "8,Y,P,6"]
  spec:
    kind: summary
    data: adsl.csv
    variables: [{var: X, test: anova}, {var: X, test: kruskal_wallis, compare: false}]
    compare: {control: P, tests: [t_test, wilcoxon]}
  expect:
    - [comparisons, {test: anova}, {statistic: 8.8235, p_value: 0.024943}]
    - [comparisons, {test: t_test}, {estimate: 5.0000, lower: 0.8812, p_value: 0.024943}]
    - [comparisons, {test: kruskal_wallis}, {statistic: 4.0833}]
    - [comparisons, {test: wilcoxon}, {statistic: 1.8764, estimate: 5.0000, lower: -1.0000, upper: 10.0000}]

- title: Welch's, the paired and the exact tests of the same
  source: By hand. The degrees of freedom are 3 × 34²/(20² + 14²); of 70 ways to share the ranks, 4 are as extreme
  datasets: *samples
  spec: {kind: summary, data: adsl.csv, variables: {var: X, test: paired_t}, compare: {control: P, tests: [welch, wilcoxon_exact]}}
  expect:
    - [comparisons, {test: welch}, {df: 5.8188, p_value: 0.025880}]
    - [comparisons, {test: paired_t, column_label: A}, {statistic: 6.1968}]
    - [comparisons, {test: wilcoxon_exact}, {p_value: 0.057142857}]

- title: Cause-specific Cox and Fine-Gray models of the bone-marrow data
  source: SAS PHREG, as printed by So, Lin and Johnston
  example: bmt.yaml
  expect:
    - [tests, {model: cox, effect: Group}, {chisq: 15.7564, p_value: 0.0004}]
    - [tests, {model: cox, effect: log_wait}, {chisq: 1.4071, p_value: 0.2355}]
    - [tests, {model: fine_gray, effect: Group}, {chisq: 13.6866, p_value: 0.0011}]
    - [tests, {model: fine_gray, effect: log_wait}, {chisq: 2.1283, p_value: 0.1446}]
    - [hazard_ratios, {model: cox, level: AML high risk, versus: AML low risk}, {estimate: 5.074, lower: 2.268, upper: 11.353}]
    - [hazard_ratios, {model: fine_gray, level: AML high risk, versus: AML low risk}, {estimate: 4.323, lower: 1.990, upper: 9.394}]

- title: Cumulative incidence of the bone-marrow data
  source: SAS LIFETEST, as published by the PHUSE CAMIS project
  example: bmt.yaml
  expect:
    - [estimates, {model: cif, curve: AML low risk, time: 365}, {estimate: 0.0741, se: 0.0360}]

- title: Kaplan-Meier from CNSR
  source: One event among 4 at risk, then one among 1
  datasets:
    adtte: ["AVAL,CNSR", "5,0", "6,2", "7,1", "8,0"]
  spec: {kind: survival, data: adtte.csv, time: AVAL, cnsr: CNSR, analyses: km, times: [7, 8]}
  expect:
    - [estimates, {time: 7}, {estimate: 0.750000}]
    - [estimates, {time: 8}, {estimate: 0.000000}]

- title: ANCOVA and dose response
  source: Within arms Sxx = 4, Sxy = 8 and Syy = 20, so the slope is 2, the variance 4/3, and that of the difference 11/9
  datasets:
    adsl: ["USUBJID,SAFFL,TRT01A,DOSE,BASE,CHG", "1,Y,P,0,1,2", "2,Y,P,0,2,3", "3,Y,P,0,3,7", "4,Y,A,5,2,6", "5,Y,A,5,3,9", "6,Y,A,5,4,9"]
  spec: {kind: summary, data: adsl.csv, control: P, model: {method: ancova, response: CHG, covariates: BASE, dose: DOSE}}
  expect:
    - [lsmeans, {arm: P}, {estimate: 5.000000}]
    - [differences, {arm: A}, {estimate: 2.000000, se: 1.105542, df: 3}]
    - [effects, {effect: dose DOSE}, {statistic: 3.272727}]

- title: Type III test with an interaction, and observed weights
  source: Cell means 2 and 6 against 5 and 10, with variance 10/3; 4 of the 7 subjects are women
  datasets:
    adsl: ["USUBJID,SAFFL,TRT01A,SEX,CHG", "1,Y,P,F,1", "2,Y,P,F,2", "3,Y,P,F,3", "4,Y,P,M,6", "5,Y,A,F,5", "6,Y,A,M,8", "7,Y,A,M,12"]
  spec: {kind: summary, data: adsl.csv, model: {method: ancova, response: CHG, covariates: [SEX, TRT01A*SEX], weights: observed}}
  expect:
    - [effects, {effect: TRT01A}, {statistic: 5.188235}]
    - [lsmeans, {arm: P}, {estimate: 3.714286}]

- title: Unstructured MMRM with Kenward-Roger
  source: With no visit missed it gives the t test at each visit, and on the changes; sums of squares are 4, 12 and 10
  datasets: &visits
    adsl: ["USUBJID,SAFFL,TRT01A", "3 x P#,Y,P", "3 x A#,Y,A"]
    adqs: ["USUBJID,AVISITN,CHG", "P1,1,1", "P1,2,2", "P2,1,2", "P2,2,5", "P3,1,3", "P3,2,5",
      "A1,1,2", "A1,2,7", "A2,1,4", "A2,2,7", "A3,1,3", "A3,2,10"]
  spec: {kind: summary, data: adqs.csv, control: P, model: {method: mmrm, response: CHG, visit: AVISITN}}
  expect:
    - [differences, {visit: 2}, {estimate: 4.000000, se: 1.414214, df: 4.0000}]
    - [effects, {effect: TRT01A*AVISITN}, {statistic: 5.400000, df_denominator: 4.0000}]

- title: MMRM by maximum likelihood, with Satterthwaite
  source: The sum of squares 12 is divided by the 6 subjects
  datasets: *visits
  spec: {kind: summary, data: adqs.csv, control: P, model: {method: mmrm, response: CHG, visit: AVISITN, estimation: ml, df: satterthwaite}}
  expect:
    - [differences, {visit: 2}, {se: 1.154701, df: 6.0000}]

- title: MMRM with compound symmetry covariance
  source: At two visits the variance is (4 + 12) / 8, and the covariance 3/4
  datasets: *visits
  spec: {kind: summary, data: adqs.csv, control: P, model: {method: mmrm, response: CHG, visit: AVISITN, covariance: cs}}
  expect:
    - [visit_covariances, {visit: 2, versus: 2}, {covariance: 2.000000}]
    - [visit_covariances, {visit: 2, versus: 1}, {covariance: 0.750000}]

- title: MMRM with AR(1) covariance
  source: At two visits the variance is (4 + 12) / 8, and the covariance 3/4
  datasets: *visits
  spec: {kind: summary, data: adqs.csv, control: P, model: {method: mmrm, response: CHG, visit: AVISITN, covariance: ar1}}
  expect:
    - [visit_covariances, {visit: 2, versus: 2}, {covariance: 2.000000}]
    - [visit_covariances, {visit: 2, versus: 1}, {covariance: 0.750000}]

- title: MMRM with Toeplitz covariance
  source: At two visits the variance is (4 + 12) / 8, and the covariance 3/4
  datasets: *visits
  spec: {kind: summary, data: adqs.csv, control: P, model: {method: mmrm, response: CHG, visit: AVISITN, covariance: toep}}
  expect:
    - [visit_covariances, {visit: 2, versus: 2}, {covariance: 2.000000}]
    - [visit_covariances, {visit: 2, versus: 1}, {covariance: 0.750000}]

- title: MMRM with heterogeneous compound symmetry covariance
  source: At two visits it is unstructured
  datasets: *visits
  spec: {kind: summary, data: adqs.csv, control: P, model: {method: mmrm, response: CHG, visit: AVISITN, covariance: csh, df: kenward_roger_linear}}
  expect:
    - [differences, {visit: 2}, {se: 1.414214, df: 4.0000}]
    - [visit_covariances, {visit: 2, versus: 1}, {covariance: 0.750000}]

- title: MMRM with heterogeneous AR(1) covariance
  source: At two visits it is unstructured
  datasets: *visits
  spec: {kind: summary, data: adqs.csv, control: P, model: {method: mmrm, response: CHG, visit: AVISITN, covariance: arh1, df: kenward_roger_linear}}
  expect:
    - [differences, {visit: 2}, {se: 1.414214, df: 4.0000}]
    - [visit_covariances, {visit: 2, versus: 1}, {covariance: 0.750000}]

- title: MMRM with heterogeneous Toeplitz covariance
  source: At two visits it is unstructured
  datasets: *visits
  spec: {kind: summary, data: adqs.csv, control: P, model: {method: mmrm, response: CHG, visit: AVISITN, covariance: toeph, df: kenward_roger_linear}}
  expect:
    - [differences, {visit: 2}, {se: 1.414214, df: 4.0000}]
    - [visit_covariances, {visit: 2, versus: 1}, {covariance: 0.750000}]

- title: MMRM with antedependence covariance
  source: At two visits it is unstructured
  datasets: *visits
  spec: {kind: summary, data: adqs.csv, control: P, model: {method: mmrm, response: CHG, visit: AVISITN, covariance: ante1, df: kenward_roger_linear}}
  expect:
    - [differences, {visit: 2}, {se: 1.414214, df: 4.0000}]
    - [visit_covariances, {visit: 2, versus: 1}, {covariance: 0.750000}]

- title: Logistic regression, 6/10 against 2/10
  source: The cross-product ratio, with Woolf's variance 1/6 + 1/4 + 1/2 + 1/8
  datasets: &responders
    adsl: ["USUBJID,SAFFL,TRT01A,AVAL", "6 x A#,Y,A,1", "4 x B#,Y,A,0", "2 x P#,Y,P,1", "8 x Q#,Y,P,0"]
  spec: {kind: summary, data: adsl.csv, control: P, model: {method: logistic, response: AVAL = 1}}
  expect:
    - [differences, {arm: A}, {estimate: 6.000, lower: 0.812, upper: 44.35, p_value: 0.0792}]

- title: Profile limits of that odds ratio
  source: Roots of the profile likelihood and the G test, both by SciPy
  datasets: *responders
  spec: {kind: summary, data: adsl.csv, control: P, model: {method: logistic, response: AVAL = 1, limits: profile}}
  expect:
    - [differences, {arm: A}, {lower: 0.909707, upper: 56.3111, p_value: 0.063168}]

- title: Firth's correction of that odds ratio
  source: A half is added to each cell, which gives (6.5 x 8.5) / (4.5 x 2.5)
  datasets: *responders
  spec: {kind: summary, data: adsl.csv, control: P, model: {method: logistic, response: AVAL = 1, firth: true}}
  expect:
    - [differences, {arm: A}, {estimate: 4.911111}]

- title: Rank tests against the control, and follow-up
  source: Four risk sets, summed by hand. Gehan's score is -8, with the variance 259/3
  datasets:
    adtte: ["ARM,AVAL,CNSR", "A,1,0", "A,2,0", "A,3,1", "A,4,0", "A,5,1", "2 x P,1,0", "P,2,0", "P,3,0", "P,6,1"]
  spec:
    {kind: survival, data: adtte.csv, cnsr: CNSR, treatment: ARM, control: P, total: true, report: table,
     analyses: [km, logrank, wilcoxon], alternative: less}
  expect:
    - [tests, {model: wilcoxon}, {chisq: 0.741313}]
    - [comparisons, {model: logrank}, {z: -0.7544, p_value: 0.2253}]
    - [quartiles, {curve: Total, percentile: 50}, {estimate: 2.5}]
    - [follow_up, {curve: A, percentile: 25}, {estimate: 3}]
    - [follow_up, {curve: A, percentile: 50}, {estimate: 5}]

- title: Hazard ratios in subgroups, and their interaction
  source: With one event time the ratios are those of the risks, and Wald's statistic is ln(4)² / 0.3
  datasets:
    adtte:
      ["ARM,SEX,AVAL,CNSR", "10 x A,F,1,0", "30 x A,F,2,1", "20 x P,F,1,0", "20 x P,F,2,1",
       "20 x A,M,1,0", "20 x A,M,2,1", "10 x P,M,1,0", "30 x P,M,2,1"]
  spec:
    {kind: survival, data: adtte.csv, cnsr: CNSR, treatment: ARM, control: P, subgroup: SEX, analyses: cox,
     tolerance: 1.0e-18}
  expect:
    - [hazard_ratios, {subgroup: F, level: A}, {estimate: 0.500000}]
    - [hazard_ratios, {subgroup: M, level: A}, {estimate: 2.000000}]
    - [interactions, {subgroup_variable: SEX}, {chisq: 6.4060}]

- title: ISO 8601 dates and durations
  source: The calendar
  sql:
    iso_is_valid('2021-02-29'): "false"
    iso_is_valid('2021---31'): "true"
    iso_impute_date('2020-02', 'last'): 2020-02-29
    iso_impute_date('2021', 'mid'): 2021-06-30
    iso_study_day('2021-06-09', '2021-06-10'): -1
    iso_study_day('2021-06-10', '2021-06-10'): 1
    iso_duration('2016-08-11T22:30', '2016-08-14T09:00'): P2DT10H30M
    iso_add('2017-02-15', 'P1M11D'): 2017-03-26
    iso_duration_seconds('PT14H23M'): 51780
