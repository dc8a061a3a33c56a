# What a single value may look like. These rules read each distinct value once, not each record.
defaults: {severity: error}
rules:
  - id: date-invalid
    refs: SD0003 FDAC038 CORE-000547 SEND66 SEND67 SEND68
    title: The value is not an ISO 8601 date, time or interval
    remedy: Write it as 2021-04-05T10:00, leaving out what is unknown. An interval cannot run backwards.
    values: |
      SELECT x.dataset, x.variable, x.value FROM study_values AS x
      JOIN study_dates AS d ON d.value = x.value
      WHERE x.variable LIKE '%DTC' AND NOT d.is_valid

  - id: duration-invalid
    refs: SD1011 FDAC039 CORE-000548 SEND59.1
    title: The value is not an ISO 8601 duration
    remedy: Write it as P2DT3H or P2W. Only its last part may have decimals.
    values: |
      SELECT dataset, variable, value FROM study_values
      WHERE regexp_matches(variable, '^(..(DUR|ELTM|EVLINT|STINT|ENINT)|TD(STOFF|TGTPAI|MINPAI|MAXPAI))$')
          AND NOT iso_duration_is_valid(value) AND NOT (variable LIKE '__EVLINT' AND iso_interval_is_valid(value))

  - values: SELECT dataset, variable, value FROM study_values WHERE regexp_matches(variable, '^($names)$') AND $wrong
    variants:
      - id: duration-negative
        refs: SD0015 FDAC082 CORE-000305 FB4005 FDAB040
        title: The duration is negative
        remedy: Only elapsed times and evaluation intervals may be.
        names: ..DUR
        wrong: regexp_matches(value, '^-P')
      - id: test-name-too-long
        refs: SD0017 FDAC057 CORE-000199 CG0406 SEND64
        title: The test's name is longer than 40 characters
        remedy: Shorten it, since it becomes a label when the data are transposed.
        names: ..TEST
        wrong: length(value) > 40 AND variable <> 'IETEST'
      - id: test-code-invalid
        refs: SD0018 FDAC058 CORE-000220 CORE-000273 CORE-000274 CORE-000381 CORE-000541 CG0372 SEND17 SEND18 SEND19
        title: The test's code is not a valid variable name
        remedy: Use up to 8 capitals, digits and underscores, not starting with a digit.
        names: ..TESTCD
        wrong: NOT regexp_matches(value, '^[A-Z_][A-Z0-9_]{0,7}$')
      - id: qnam-invalid
        refs: >-
          SD1022 FDAC073 CORE-000221 CORE-000485 CORE-000490 CORE-000491 CORE-000492 CG0417 SEND20 SEND21 SEND22 SEND23
        title: QNAM is not a valid variable name
        remedy: Use up to 8 capitals, digits and underscores, not starting with a digit.
        names: QNAM
        wrong: NOT regexp_matches(value, '^[A-Z_][A-Z0-9_]{0,7}$')
      - id: term-may-be-cut
        refs: SD1096 FDAC217
        severity: note
        title: The text is 200 characters long, and may be truncated
        remedy: If it went on, split it between words and put the rest in the supplemental qualifiers.
        names: ..TERM
        wrong: length(value) = 200
      - id: age-range-invalid
        refs: SD2019 FDAC192 CORE-000493 SEND102 FB5301 FDAB053
        severity: warning
        title: AGETXT is not a range of two numbers
        remedy: Write it as 18-65.
        names: AGETXT
        wrong: NOT regexp_matches(value, '^[0-9]+([.][0-9]+)?-[0-9]+([.][0-9]+)?$')
      - id: flag-not-y
        refs: >-
          CORE-000006 CORE-000037 CORE-000170 CORE-000260 CORE-000463 CORE-000466 CORE-000482 CORE-000521 CG0085 CG0131
          CG0541 CG0653 SEND147 SEND148 SEND172 SEND303
        title: The flag is neither Y nor empty
        remedy: Leave it empty where it does not apply.
        severity: warning
        names: DTHFL|..(BLFL|DRVFL|LOBXFL|PRESP|USCHFL|EXCLFL)
        wrong: value <> 'Y'
      - id: answer-not-yes-or-no
        refs: >-
          CORE-000087 CORE-000123 CORE-000124 CORE-000125 CORE-000126 CORE-000127 CORE-000128 CORE-000129 CORE-000130
          CORE-000131 CG0387 CG0388 CG0389 CG0390 CG0391 CG0392 CG0393 CG0394 CG0395 CG0396
        title: The value is neither Y nor N
        remedy: Use Y or N, or leave it empty if it was not collected. The guide allows no other term here.
        for: sdtm
        names: AE(SER|SCAN|SCONG|SDISAB|SDTH|SHOSP|SLIFE|SOD|SMIE|SINTV|CONTRT)
        wrong: value NOT IN ('Y', 'N')
      - id: specimen-usability-not-n
        refs: CORE-000116 CORE-000461 CORE-000462 CG0619 SEND182 SEND182.1
        title: The flag is neither N nor empty
        remedy: Leave it empty if the specimen could be used.
        severity: warning
        names: ..SPCUFL
        wrong: value <> 'N'
      - id: status-invalid
        refs: CORE-000567 SEND143
        title: The status is neither NOT DONE nor empty
        remedy: Leave it empty for what was done.
        names: ..STAT
        wrong: value <> 'NOT DONE'
      - id: domain-code-invalid
        refs: CORE-000180 CORE-000487 CORE-000519 CORE-000523 CG0308 SEND31 SEND32 SEND33
        title: DOMAIN is not a code of two characters
        remedy: Use a capital and then a capital or a digit, after AP for associated persons.
        names: DOMAIN
        wrong: NOT regexp_matches(value, '^(AP)?[A-Z][A-Z0-9]$')
      - id: topic-is-other
        refs: CORE-000159 CORE-000160 CORE-000161 CG0341 CG0342 CG0343
        title: The topic variable is OTHER
        remedy: Name what was specified.
        severity: warning
        names: ..(TESTCD|TRT|TERM)
        wrong: upper(value) = 'OTHER'
      - id: topic-is-multiple
        refs: CORE-000162 CORE-000163 CORE-000164 CG0344 CG0345 CG0346
        title: The topic variable is MULTIPLE
        remedy: Give each test, treatment or event a record of its own.
        severity: warning
        names: ..(TESTCD|TRT|TERM)
        wrong: upper(value) = 'MULTIPLE'
      # Other rules take such a value as missing, so none of them would report it.
      - id: text-in-numeric-variable
        title: The variable should be numeric, but the value is not a number
        remedy: Correct the value, and store the variable as a number.
        names: AGE|VISITNUM|VISITDY|TAETORD|..(SEQ|(ST|EN|NOM)?DY|STRESN|STNRLO|STNRHI|DOSE|DOSTOT|VAMT|TPTNUM|[LU]LOQ|(LLT|PT|HLT|HLGT|BDSY|SOC)CD)
        wrong: NOT regexp_matches(value, '^ *([-+]?([0-9]+[.]?[0-9]*|[.][0-9]+)([eE][-+]?[0-9]+)?|[.])$')
      - id: dose-text-is-number
        refs: CORE-000094 CG0112
        title: --DOSTXT is a plain number
        remedy: Put it in --DOSE.
        severity: warning
        names: ..DOSTXT
        wrong: regexp_matches(value, '^([0-9]+[.]?|[0-9]*[.][0-9]+)$')
      - id: toxicity-grade-has-words
        refs: CORE-000169 CG0185
        title: The toxicity grade contains text in addition to its number
        remedy: Give the number alone, as 2 for Grade 2.
        severity: warning
        names: ..TOXGR
        wrong: regexp_matches(value, '[A-Za-z]{2}') AND regexp_matches(value, '[0-9]')

  - title: The value is longer than $most characters
    remedy: Shorten it.
    values: SELECT dataset, variable, value FROM study_values WHERE regexp_matches(variable, '^$name$') AND length(value) > $most
    variants:
      - {id: parameter-name-too-long, refs: SD0019 FDAC059 CORE-000148 CG0258, name: ..PARM, most: 40}
      - {id: parameter-code-too-long, refs: SD0020 FDAC060 CORE-000147 CORE-000432 CG0257 SEND26 SEND232, name: ..PARMCD, most: 8}
      - {id: armcd-too-long, refs: SD1004 FDAC067 CORE-000010 CORE-000157 CORE-000325 CG0153 CG0297 SEND27.1, name: ARMCD, most: 20}
      - {id: actarmcd-too-long, refs: SD2001 FDAC198 CORE-000185 CG0123, name: ACTARMCD, most: 20}
      - {id: etcd-too-long, refs: SD1009 FDAC070 CORE-000143 CG0246 SEND24, name: ETCD, most: 8}
      - {id: setcd-too-long, refs: CORE-000088 CG0149 SEND25, name: SETCD, most: 8}
      - {id: qlabel-too-long, refs: SD1049 FDAC071 CORE-000222 CG0416, name: QLABEL, most: 40}

  - id: leading-blank-or-dot
    refs: SD1021 FDAC216 CORE-000867 CORE-000890 FB1501 FB1502 FDAB015
    severity: warning
    title: The text starts with a blank, or consists of a single period
    remedy: Strip it. This is usually a number that was turned into text without care.
    values: |
      SELECT dataset, variable, value FROM study_values
      WHERE (value LIKE ' %' OR value = '.') AND NOT regexp_matches(variable, '^(CO|TS)VAL[0-9]+$')

  - id: category-repeats-dataset-label
    refs: CORE-000219 CORE-000272 CG0336 CG0350 SEND44 SEND46
    severity: note
    title: The category only repeats the dataset's label
    remedy: Use it to group records, or leave it empty.
    values: |
      SELECT x.dataset, x.variable, x.value FROM study_values AS x
      JOIN study_datasets AS s ON s.dataset = x.dataset AND upper(s.label) = upper(x.value)
      -- A part of a split domain is rightly labelled with its category.
      WHERE regexp_matches(x.variable, '^..S?CAT$') AND NOT s.split
