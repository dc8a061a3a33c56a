# The basic data structure: parameters, values, baselines, changes, criteria, ranges and windows.
defaults: {severity: error, in: Basic Data Structure}
rules:
  - id: bds-parameter-absent
    title: A variable that names the parameter is absent
    remedy: Add it.
    expects: [PARAM, PARAMCD]

  - id: bds-value-absent
    title: The dataset has neither AVAL nor AVALC
    remedy: Add the analysis value.
    query: |
      SELECT dataset, 'AVAL' AS variable FROM study_variables WHERE dataset = {{ this.name | literal }} GROUP BY dataset
      HAVING count(*) FILTER (WHERE variable IN ('AVAL', 'AVALC')) = 0

  - id: bds-treatment-absent
    severity: warning
    title: The dataset has no treatment variable
    remedy: Add TRTP or TRTA, or copy one from ADSL.
    query: |
      SELECT dataset, 'TRTP' AS variable FROM study_variables WHERE dataset = {{ this.name | literal }} GROUP BY dataset
      HAVING count(*) FILTER (WHERE regexp_matches(variable, '^(TRT([0-9][0-9]|SEQ)?[PA]|TR(T|[0-9][0-9])[PA]G[0-9]+|(ACT)?ARM)$')) = 0

  - id: bds-parameter-missing
    title: A record has no parameter
    remedy: Fill in PARAMCD and PARAM.
    when: PARAMCD IS NULL OR PARAM IS NULL

  - id: bds-parameter-code-form
    title: PARAMCD is not a name of up to 8 capitals, digits and underscores that starts with a letter
    remedy: Rename the code.
    when: NOT regexp_matches(PARAMCD, '^[A-Z][A-Z0-9_]{0,7}$')

  - id: bds-parameter-names
    title: PARAM and PARAMCD are not one to one
    remedy: Give each parameter one name and one code. Another unit or position makes another parameter.
    one_to_one: {pair: [PARAMCD, PARAM]}
    when: PARAMCD IS NOT NULL AND PARAM IS NOT NULL

  - id: bds-parameter-category
    title: A parameter is in more than one category
    remedy: Give it one, or split it into several parameters.
    consistent: {value: "PARCAT{y}", within: [PARAMCD]}

  - id: bds-value-text
    severity: warning
    title: AVAL and AVALC are not one to one within a parameter
    remedy: Leave AVALC blank where it is not a decode of AVAL.
    one_to_one: {pair: [AVAL, AVALC], within: [PARAMCD]}
    when: AVAL IS NOT NULL AND AVALC IS NOT NULL

  - id: bds-$name-category
    severity: warning
    title: One value of $value falls in two categories
    remedy: Derive the category from $value alone. A grouping that needs other variables is a criterion, MCRITy.
    consistent: {value: $category, within: [PARAMCD, $value]}
    when: $value IS NOT NULL
    variants:
      - {name: value, value: AVAL, category: "AVALCAT{y}"}
      - {name: change, value: CHG, category: "CHGCAT{y}"}

  - id: bds-baseline-duplicate
    title: A subject has more than one baseline record for a parameter
    remedy: Flag one, or tell them apart with BASETYPE.
    unique: [USUBJID, PARAMCD, "BASETYPE?"]
    when: ABLFL = 'Y'
    show: [ABLFL, PARAMCD]

  - id: bds-baseline-flag-absent
    title: The dataset has BASE, but no baseline record flag
    remedy: Add ABLFL.
    given: [BASE]
    expects: [ABLFL]

  - id: bds-baseline-empty
    severity: warning
    title: The baseline record has no value
    remedy: Flag the last record with a value before treatment, or none.
    when: ABLFL = 'Y' AND AVAL IS NULL AND AVALC? IS NULL
    show: [AVAL, PARAMCD]

  - id: bds-baseline-record-absent
    title: BASE has a value, but no record of the subject and parameter is flagged as baseline
    remedy: Set ABLFL on the record that BASE came from.
    given: [USUBJID, PARAMCD, BASE, ABLFL]
    query: baseline_record_absent.sql

  - id: bds-$name-wrong
    title: $copy is not the $source of the baseline record
    remedy: Copy it from the record with ABLFL = Y.
    given: [USUBJID, PARAMCD, ABLFL, $copy, $source]
    query: |
      {% import "checks/rules/adam/macros.sql" as a %}
      {{ a.differs_from_baseline(this, "$copy", "$source") }}
    variants:
      - {name: base, copy: BASE, source: AVAL}
      - {name: base-text, copy: BASEC, source: AVALC}
      - {name: base-range, copy: BNRIND, source: ANRIND}
      - {name: base-grade, copy: BTOXGR, source: ATOXGR}

  - id: bds-baseline-type-missing
    title: A record with a baseline has no BASETYPE, though others of its parameter do
    remedy: Fill in BASETYPE wherever the parameter has a baseline.
    given: [PARAMCD, BASETYPE, BASE]
    query: |
      SELECT own._dataset AS dataset, 'BASETYPE' AS variable, own._usubjid AS usubjid, own._record AS record,
          'PARAMCD is ' || own.PARAMCD AS detail
      FROM {{ this }} AS own
      JOIN (SELECT DISTINCT PARAMCD FROM {{ this }} AS every WHERE BASETYPE IS NOT NULL) AS typed ON typed.PARAMCD = own.PARAMCD
      WHERE own.BASETYPE IS NULL AND own.BASE IS NOT NULL

  - id: bds-change-without-base
    title: The dataset has CHG, but no baseline variable
    remedy: Add BASE.
    given: [CHG]
    expects: [BASE]

  - id: bds-change-wrong
    title: CHG is not AVAL minus BASE
    remedy: Derive it again.
    when: abs(CHG - (AVAL - BASE)) > 1e-6 * (abs(AVAL) + abs(BASE)) + 1e-12
    show: [CHG, AVAL, BASE]

  - id: bds-change-from-nothing
    title: A change has a value, but AVAL or BASE is missing
    remedy: Leave the change missing.
    when: coalesce(CHG, PCHG?) IS NOT NULL AND (AVAL IS NULL OR BASE IS NULL)
    show: [CHG, AVAL, BASE]

  # Percentages may be rounded to one decimal, and ratios to two. Either sign of a negative baseline is in use.
  - id: bds-percent-change-wrong
    title: PCHG is not the change as a percentage of BASE
    remedy: Derive it again. It is missing when BASE is 0.
    when: >-
      (BASE = 0 AND AVAL <> 0 AND PCHG IS NOT NULL)
      OR (abs(PCHG - 100 * (AVAL - BASE) / nullif(BASE, 0)) > 0.0501
      AND abs(PCHG - 100 * (AVAL - BASE) / nullif(abs(BASE), 0)) > 0.0501)
    show: [PCHG, AVAL, BASE]

  - id: bds-$name-wrong
    title: $ratio is not AVAL divided by $divisor
    remedy: Derive it again.
    when: abs(number($ratio) - AVAL / nullif(number($divisor), 0)) > 0.00501
    show: [$ratio, AVAL, $divisor]
    variants:
      - {name: ratio-to-base, ratio: R2BASE, divisor: BASE}
      - {name: ratio-to-low, ratio: "R2A{y}LO", divisor: "A{y}LO"}
      - {name: ratio-to-high, ratio: "R2A{y}HI", divisor: "A{y}HI"}

  - id: bds-criterion-without-flag
    title: A criterion has no variable for its result
    remedy: Add CRITyFL.
    given: ["CRIT{y}"]
    expects: ["CRIT{y}FL"]

  - id: bds-flag-without-criterion
    title: A criterion flag has no variable that states the criterion
    remedy: Add CRITy.
    given: ["CRIT{y}FL"]
    expects: ["CRIT{y}"]

  - id: bds-criterion-missing
    title: A criterion flag has a value, but the criterion is blank
    remedy: State the criterion on each record where it was judged.
    when: CRIT{y} IS NULL AND CRIT{y}FL IS NOT NULL

  - id: bds-criterion-varies
    title: A criterion's text varies within a parameter
    remedy: Give each criterion a number of its own.
    consistent: {value: "CRIT{y}", within: [PARAMCD]}

  - id: bds-range-reversed
    title: ANRLO is above ANRHI
    remedy: Check the limits and their units.
    when: number(ANRLO) > number(ANRHI)

  # The margin allows for limits that were rounded when their unit was converted.
  - id: bds-range-indicator-wrong
    severity: warning
    title: ANRIND contradicts AVAL and its limits
    remedy: Derive it again from the analysis value.
    when: >-
      CASE upper(text(ANRIND))
      WHEN 'HIGH' THEN AVAL < number(ANRHI) - 0.02 * abs(AVAL)
      WHEN 'LOW' THEN AVAL > number(ANRLO) + 0.02 * abs(AVAL)
      WHEN 'NORMAL' THEN AVAL > number(ANRHI) + 0.02 * abs(AVAL) OR AVAL < number(ANRLO) - 0.02 * abs(AVAL) END
    show: [ANRIND, AVAL, ANRLO, ANRHI]

  - id: bds-outside-window
    severity: warning
    title: An observed record's day lies outside its visit window
    remedy: Assign the visit again, or set DTYPE if the record was carried there.
    when: >-
      DTYPE? IS NULL AND upper(coalesce(text(AWU?), 'DAY')) LIKE 'DAY%' AND (ADY < number(AWLO) OR ADY > number(AWHI))
    show: [ADY, AWLO, AWHI]

  # Days on either side of the reference day are one closer than they look, as there is no day 0.
  - id: bds-window-distance-wrong
    severity: warning
    title: AWTDIFF is not the distance from ADY to AWTARGET
    remedy: Derive it again.
    when: >-
      DTYPE? IS NULL AND upper(coalesce(text(AWU?), 'DAY')) LIKE 'DAY%'
      AND abs(ADY - number(AWTARGET)) - number(AWTDIFF) NOT IN (0, CASE WHEN ADY * number(AWTARGET) < 0 THEN 1 ELSE 0 END)
    show: [AWTDIFF, ADY, AWTARGET]
