# Arms, elements and epochs, and the subjects' data against them.
defaults: {severity: error}
rules:
  - title: One $key has several values of $value
    remedy: Give each one code and one description.
    consistent: {value: $value, within: $key}
    when: $key IS NOT NULL
    variants:
      - {id: arm-name-inconsistent, refs: SD1033 FDAC093 CORE-000318 FB0902 FDAB009, value: ARM, key: ARMCD, in: [DM, TA, TV]}
      - {id: arm-code-inconsistent, refs: SD1034 FDAC094 CORE-000318 FB0902 FDAB009, value: ARMCD, key: ARM, in: [DM, TA, TV]}
      - {id: actual-arm-name-inconsistent, refs: CORE-000791 FB0903 FDAB009, value: ACTARM, key: ACTARMCD, in: DM}
      - {id: actual-arm-code-inconsistent, refs: CORE-000791 FB0903 FDAB009, value: ACTARMCD, key: ACTARM, in: DM}
      - {id: set-name-inconsistent, refs: CORE-000451 SEND237 FB0921 FDAB009, value: SET, key: SETCD, in: TX}
      - {id: set-code-inconsistent, refs: CORE-000451 SEND237 FB0921 FDAB009, value: SETCD, key: SET, in: TX, when: '"SET" IS NOT NULL'}
      - {id: element-name-inconsistent, refs: SD1027 FDAC221 CORE-000132 CG0154 SEND213 FB0914 FDAB009, value: ELEMENT, key: ETCD, in: [SE, TA]}
      - {id: element-code-inconsistent, refs: SD1050 FDAC222 CORE-000132 CG0154 SEND213 FB0914 FDAB009, value: ETCD, key: ELEMENT, in: [SE, TA]}

  - title: TE has several records with this $key
    remedy: Keep one record for each element.
    in: TE
    unique: $key
    variants:
      - {id: element-code-duplicated, refs: SD1064 FDAC219 CORE-000132 CORE-000580 CG0154 CG0325 SEND213 FB0914 FDAB009, key: ETCD}
      - {id: element-name-duplicated, refs: SD1068 FDAC218 CORE-000132 CORE-000580 CG0154 CG0325 SEND213 FB0914 FDAB009, key: ELEMENT}

  - id: element-order-duplicated
    refs: SD1052 FDAC069 CORE-000144 CG0247
    in: TA
    title: Several elements of the arm have one TAETORD
    remedy: Number the arm's elements in turn.
    unique: [ARMCD, TAETORD]

  - id: element-order-not-whole
    refs: CORE-000534 CG0248 SEND221
    in: TA
    title: TAETORD is not a whole number
    remedy: Number the arm's elements in turn.
    when: TAETORD <> floor(TAETORD)

  - id: element-end-undefined
    refs: SD0089 FDAC140 CORE-000027 CG0328 CG0329 SEND214
    severity: warning
    in: TE
    given: ETCD
    title: The element has neither an end rule nor a duration
    remedy: Supply TEENRL or TEDUR.
    when: TEENRL? IS NULL AND TEDUR? IS NULL
    show: ETCD

  - id: unassigned-arm-in-design
    refs: SD1053 FDAC068
    in: [TA, TV]
    title: The trial design has an arm for screen failures or unassigned subjects
    remedy: Remove the record.
    when: upper(ARMCD) IN ('SCRNFAIL', 'NOTASSGN')

  - in: [SE, TA]
    remedy: Use the element as TE has it, or UNPLAN for an unplanned one.
    when: ETCD <> 'UNPLAN'
    variants:
      - {id: element-not-in-te, refs: SD0067 FDAC062 CORE-000173 CG0414, title: TE has no such element, lookup: {in: TE, by: ETCD}}
      - id: element-differs-from-te
        refs: SD1012 FDAC075
        title: TE has no element with this code and description
        lookup: {in: TE, by: [ETCD, ELEMENT]}

  - title: TA has no such $variable
    remedy: Use a value that TA has.
    not_in: TA
    lookup: {in: TA, by: $variable}
    when: $variable IS NOT NULL
    variants:
      - {id: element-order-not-in-ta, refs: SD1014 FDAC076, variable: TAETORD}
      - {id: epoch-not-in-ta, refs: SD1015 FDAC079 CORE-000271 CG0009, variable: EPOCH}

  - id: unplanned-element-undescribed
    refs: SD0092 FDAC205 CORE-000256 CG0210 SEND125.1
    severity: warning
    in: SE
    title: The unplanned element has no description
    remedy: Supply SEUPDES.
    when: SEUPDES? IS NULL AND ETCD = 'UNPLAN'

  - in: SE
    severity: warning
    title: The unplanned element has a value of $variable
    remedy: Clear it.
    when: $variable IS NOT NULL AND ETCD = 'UNPLAN'
    variants:
      - {id: unplanned-element-named, refs: SD1010 FDAC220 CORE-000009 CG0152 SEND124.1, variable: ELEMENT}
      - {id: unplanned-element-ordered, refs: SD1013 FDAC223 CORE-000020 CG0206, variable: TAETORD}

  - id: planned-element-described
    refs: CORE-000095 CG0211
    severity: warning
    in: SE
    title: SEUPDES describes an element that is not unplanned
    remedy: Clear it, or set ETCD to UNPLAN.
    when: SEUPDES IS NOT NULL AND coalesce(ETCD, '') <> 'UNPLAN'

  - severity: warning
    in: SE
    given: [USUBJID, --SEQ, --STDTC]
    query: |
      {% import "checks/rules/sdtm/macros.sql" as sdtm %}
      {% set p = this.prefix %}
      {% set turn = "OVER (PARTITION BY own._usubjid ORDER BY $order, own._record)" | replace("--", p) %}
      SELECT {{ sdtm.at_record(p ~ "$variable") }}, $shown AS value, 'the next starts on ' || r.next_start AS detail
      FROM (
          SELECT own._dataset, own._usubjid, own._record, own.{{ p }}STDTC AS started, own.{{ p }}ENDTC AS ended,
              lead(own.{{ p }}STDTC) {{ turn }} AS next_start
          FROM {{ dataset(this.name, p ~ "ENDTC") }} AS own
          WHERE own.{{ p }}STDTC IS NOT NULL
      ) AS r
      JOIN study_dates AS next_one ON next_one.value = r.next_start
      LEFT JOIN study_dates AS this_one ON this_one.value = $shown
      WHERE $wrong
    variants:
      - id: element-sequence-out-of-order
        refs: CORE-000386 CORE-000535 CG0620 CG0662 SEND130 SEND130.1 SEND354
        in: [SE, SM, SJ]
        title: --SEQ does not follow the order of --STDTC
        remedy: Number the subject's records by their start.
        order: own.--SEQ
        variable: SEQ
        shown: r.started
        wrong: this_one.earliest > next_one.latest
      - id: element-end-missing
        refs: CORE-000527 CG0209
        title: The element has no end, though another follows it
        remedy: End it when the next one starts.
        order: own.SESTDTC, own.SESEQ
        variable: ENDTC
        shown: r.ended
        wrong: r.ended IS NULL
      - id: elements-not-contiguous
        refs: CORE-000352 CG0207 SEND126
        title: The element does not end when the next one starts
        remedy: Leave no gap and no overlap. Time outside the plan is an element with ETCD = UNPLAN.
        order: own.SESTDTC, own.SESEQ
        variable: ENDTC
        shown: r.ended
        wrong: this_one.earliest > next_one.latest OR this_one.latest < next_one.earliest
