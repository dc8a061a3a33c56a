# Flags, and text variables with their numeric codes.
defaults: {severity: error}
rules:
  - id: adam-flag-value
    title: A flag is neither Y, N nor blank
    remedy: Recode it, or rename the variable so that it does not end in FL.
    when: "{stem}FL NOT IN ('Y', 'N')"

  - id: adam-numeric-flag-value
    title: A numeric flag is neither 1, 0 nor missing
    remedy: Recode it.
    given: ["{stem}FL"]
    when: "{stem}FN NOT IN (0, 1)"

  - id: adam-flags-disagree
    title: A character flag and its numeric equivalent disagree
    remedy: Pair Y with 1, N with 0, and blank with missing.
    when: >-
      coalesce({stem}FL, 'Y') IN ('Y', 'N') AND coalesce({stem}FN, 1) IN (0, 1)
      AND differ({stem}FN, CASE {stem}FL WHEN 'Y' THEN 1 WHEN 'N' THEN 0 END)
    show: ["{stem}FN", "{stem}FL"]

  - id: adam-numeric-flag-alone
    title: A numeric flag is present without its character flag
    remedy: Add the variable that ends in FL.
    query: |
      SELECT code.dataset, code.variable
      FROM study_variables AS code
      LEFT JOIN study_variables AS flag ON flag.dataset = code.dataset
          AND (flag.variable || 'N' = code.variable OR flag.variable = substring(code.variable, 1, length(code.variable) - 1) || 'L')
      WHERE code.variable LIKE '_%FN' AND code.variable NOT LIKE '__XFN' AND code.type = 'Num' AND flag.variable IS NULL

  - id: adam-baseline-flag-no
    title: ABLFL is N
    remedy: Leave it blank on records that are not the baseline.
    when: ABLFL = 'N'

  - id: adam-analysis-flag-no
    severity: warning
    title: An analysis flag is N
    remedy: Leave it blank on records that the analysis does not use.
    when: ANL{zz}FL = 'N'

  - id: adam-record-flag-no
    severity: warning
    title: A flag that marks records or parameters is N
    remedy: Leave it blank where it does not apply. Only a subject's own population flags take N.
    values: |
      SELECT dataset, variable, value FROM study_values
      WHERE value = 'N' AND dataset <> 'ADSL' AND regexp_matches(variable, '^((ITT|SAF|FAS|PPROT|COMPL)[RP]|ONTRT|LVOT|PRE|FUP)FL$')

  - id: adam-$name-code
    title: $text and $code are not one to one
    remedy: Give each value one code, and each code one value.
    one_to_one: {pair: [$text, $code]}
    when: $text IS NOT NULL AND $code IS NOT NULL
    variants:
      - {name: planned-period-treatment, text: "TRT{xx}P", code: "TRT{xx}PN"}
      - {name: actual-period-treatment, text: "TRT{xx}A", code: "TRT{xx}AN"}
      - {name: planned-treatment, text: TRTP, code: TRTPN}
      - {name: actual-treatment, text: TRTA, code: TRTAN}
      - {name: parameter, text: PARAM, code: PARAMN}

  - id: adam-$name-code
    title: $text and $code are not one to one within a parameter
    remedy: Give each value one code, and each code one value.
    one_to_one: {pair: [$text, $code], within: ["PARAMCD?"]}
    when: $text IS NOT NULL AND $code IS NOT NULL
    variants:
      - {name: visit, text: AVISIT, code: AVISITN}
      - {name: timepoint, text: ATPT, code: ATPTN}

  - id: adam-other-code
    title: A text variable and its numeric code are not one to one
    remedy: Give each value one code, and each code one value.
    in: all
    query: other_code.sql

  - id: adam-code-half-filled
    severity: warning
    title: Only one of a text variable and its numeric code has a value
    remedy: Fill in both, or neither.
    in: all
    query: |
      {% import "checks/rules/adam/macros.sql" as a %}
      {% set tests = [] %}
      {% for name, kind in this.variables.items() if kind == "text" and this.variables.get(name ~ "N") == "number" %}
          {% set half = "(own." ~ name | name ~ " IS NULL) <> (own." ~ (name ~ "N") | name ~ " IS NULL)" %}
          {% set _ = tests.append((name, half, a.shown(this, name) ~ " || " ~ a.shown(this, name ~ "N"))) %}
      {% endfor %}
      {{ a.each_variable(this ~ " AS own", tests) }}

  - id: adam-period-name
    title: APERIOD and APERIODC are not one to one
    remedy: Give each period one name.
    one_to_one: {pair: [APERIOD, APERIODC]}
    when: APERIOD IS NOT NULL AND APERIODC IS NOT NULL
