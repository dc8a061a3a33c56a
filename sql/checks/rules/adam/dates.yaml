# Dates, relative days and imputation flags, in any dataset.
defaults: {severity: error}
rules:
  - id: adam-$name
    title: $what starts after it ends
    remedy: Check both values, and how they were imputed.
    when: $start > $end
    variants:
      - {name: start-after-end, what: A record, start: ASTDT, end: AENDT}
      - {name: period-start-after-end, what: A treatment or period, start: "{stem}SDT", end: "{stem}EDT"}

  - id: adam-start-time-after-end
    title: A record starts later in the day than it ends
    remedy: Check both values, and how they were imputed.
    when: ASTDTM > AENDTM AND NOT coalesce(ASTDT? > AENDT?, FALSE)
    show: [ASTDTM, AENDTM]

  - id: adam-date-differs-from-datetime
    title: A date is not the date of its datetime
    remedy: Derive one from the other.
    when: differ({stem}DT, CAST({stem}DTM AS DATE)) AND {stem}DTM IS NOT NULL

  - id: adam-day-zero
    title: A relative day is 0
    remedy: Count the reference day as 1 and the day before it as -1.
    in: all
    query: |
      {% import "checks/rules/adam/macros.sql" as a %}
      {% set tests = [] %}
      {% for name, kind in this.variables.items() if kind == "number" and name.endswith("DY") %}
          {% set _ = tests.append((name, "own." ~ name | name ~ " = 0", "'0'")) %}
      {% endfor %}
      {{ a.each_variable(this ~ " AS own", tests) }}

  - id: adam-day-wrong
    severity: warning
    title: A relative day does not count from any of the subject's reference dates
    remedy: Derive it again from first treatment, randomization or the start of the period. There is no day 0.
    in: all
    not_in: ADSL
    given: [USUBJID]
    query: day_wrong.sql

  - id: adam-date-imputation-value
    title: A date imputation flag is not D, M or Y
    remedy: Give the largest part that was imputed.
    when: "{stem}DTF NOT IN ('D', 'M', 'Y')"

  - id: adam-time-imputation-value
    title: A time imputation flag is not H, M or S
    remedy: Give the largest part that was imputed.
    when: "{stem}TMF NOT IN ('H', 'M', 'S')"

  - id: adam-imputation-without-date
    title: A date is flagged as imputed, but is missing
    remedy: Impute the date, or clear the flag.
    when: "{stem}DTF IS NOT NULL AND {stem}DT IS NULL AND {stem}DTM? IS NULL"
    show: ["{stem}DTF", "{stem}DT"]

  - id: adam-$name-imputed-unflagged
    title: $date is complete where the collected date is partial, but it is not flagged as imputed
    remedy: Set $flag.
    when: $date IS NOT NULL AND $collected IS NOT NULL AND iso_date($collected) IS NULL AND $flag? IS NULL
    show: [$date, $collected]
    variants:
      - {name: start, date: ASTDT, flag: ASTDTF, collected: --STDTC}
      - {name: end, date: AENDT, flag: AENDTF, collected: --ENDTC}

  - id: adam-$name-differs-from-collected
    severity: warning
    title: $date is not the complete date that was collected
    remedy: Derive it again, or explain the difference in define.xml.
    when: differ($date, iso_date($collected)) AND iso_date($collected) IS NOT NULL AND DTYPE? IS NULL
    show: [$date, $collected]
    variants:
      - {name: start, date: ASTDT, collected: --STDTC}
      - {name: end, date: AENDT, collected: --ENDTC}
      - {name: date, date: ADT, collected: --DTC}

  - id: adam-$name-outside-collected
    severity: warning
    title: $date is not in the year or month that was collected
    remedy: Impute only the parts that are unknown.
    when: regexp_matches($collected, '^[0-9]{4}(-[0-9]{2})?$') AND text($date) NOT LIKE $collected || '%' AND DTYPE? IS NULL
    show: [$date, $collected]
    variants:
      - {name: start, date: ASTDT, collected: --STDTC}
      - {name: end, date: AENDT, collected: --ENDTC}

  - id: adam-starts-after-death
    severity: warning
    title: A record starts after the subject's death
    remedy: Check both dates, and how they were imputed.
    not_in: ADSL
    when: ASTDT > ADSL.DTHDT
