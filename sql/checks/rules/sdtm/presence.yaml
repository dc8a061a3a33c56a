# Variables that a dataset needs because of its class, or of the others that it has.
rules:
  - id: epoch-missing
    refs: SD1077 FDAC021
    for: sdtm
    in: [AE, CE, CM, DS, DV, EG, EX, LB, VS]
    title: The dataset has no EPOCH
    remedy: Add it, as FDA asks, so that reviewers can tell the phase of each record.
    expects: EPOCH

  - id: baseline-flag-absent
    refs: SD1044 FDAC051
    for: sdtm
    title: The custom findings domain has no baseline flag
    remedy: Add --BLFL, or --LOBXFL.
    query: |
      SELECT s.dataset, s.domain || 'BLFL' AS variable FROM study_datasets AS s
      LEFT JOIN study_variables AS v ON v.dataset = s.dataset AND v.variable IN (s.domain || 'BLFL', s.domain || 'LOBXFL')
      WHERE s.class = 'Findings' AND regexp_matches(s.domain, '^[XYZ]') AND v.variable IS NULL

  - remedy: Add it.
    in: [Events, Interventions, Findings]
    variants:
      - {id: dy-variable-missing, refs: SD1083 FDAC124 CORE-000321 CORE-000793 FB1601 FB3201 FDAB016 FDAB032, given: --DTC, expects: --DY, not_in: [DO, DT], title: The dataset has --DTC but not --DY}
      - {id: stdy-variable-missing, refs: SD1087 FDAC128 CORE-000328 FB3202 FDAB032, given: --STDTC, expects: --STDY, not_in: [MH, DT], title: The dataset has --STDTC but not --STDY}
      - {id: endy-variable-missing, refs: SD1091 FDAC132 CORE-000776 FB3203 FDAB032, given: --ENDTC, expects: --ENDY, not_in: [MH, DT], title: The dataset has --ENDTC but not --ENDY}
      - {id: cat-variable-missing, refs: SD1099 FDAC187 CORE-000104 CG0430, given: --SCAT, expects: --CAT, title: The dataset has --SCAT but not --CAT}
      - {id: entpt-variable-missing, refs: SD1101 FDAC142 CORE-000171 CG0058, severity: error, given: --ENRTPT, expects: --ENTPT, title: The dataset has --ENRTPT but not --ENTPT}
      - {id: enrtpt-variable-missing, refs: SD1102 FDAC143 CORE-000084 CG0057, severity: error, given: --ENTPT, expects: --ENRTPT, title: The dataset has --ENTPT but not --ENRTPT}
      - {id: sttpt-variable-missing, refs: SD1103 FDAC144 CORE-000258 CG0062, severity: error, given: --STRTPT, expects: --STTPT, title: The dataset has --STRTPT but not --STTPT}
      - {id: strtpt-variable-missing, refs: SD1104 FDAC145 CORE-000261 CG0060, severity: error, given: --STTPT, expects: --STRTPT, title: The dataset has --STTPT but not --STRTPT}

  - id: age-variable-missing
    refs: SD1129 FDAC190 CORE-000645 FB8601 FDAB086
    severity: error
    title: DM has neither AGE nor AGETXT
    remedy: Add one of them.
    query: |
      SELECT dataset, 'AGE' AS variable FROM study_variables WHERE domain = 'DM'
      GROUP BY dataset HAVING count(*) FILTER (WHERE variable IN ('AGE', 'AGETXT')) = 0

  - id: link-variable-alone
    refs: CORE-000358 CORE-000571 CG0022 CG0024
    severity: note
    needs: study
    title: No other domain has a corresponding link variable
    remedy: Add --LNKID or --LNKGRP to the related domain, or group records within one domain by --GRPID.
    query: |
      SELECT dataset, variable FROM study_variables
      WHERE regexp_matches(variable, '^..LNK(ID|GRP)$') AND NOT EXISTS (
          SELECT 1 FROM study_variables WHERE regexp_matches(variable, '^..LNK(ID|GRP)$') HAVING count(DISTINCT domain) > 1)

  - query: |
      SELECT dataset, min($variable) AS variable FROM study_variables AS v
      WHERE class IN ('Events', 'Interventions', 'Findings', 'Findings About', 'Associated Persons')
      GROUP BY dataset, domain, class HAVING $wrong
    variants:
      - id: subject-variable-missing
        refs: CORE-000107 CG0554
        severity: error
        title: The dataset has no identifier of a subject, pool, device or associated person
        remedy: Add USUBJID; or POOLID, SPDEVID or APID for a pool, a device or an associated person.
        variable: CASE WHEN class = 'Associated Persons' THEN 'APID' ELSE 'USUBJID' END
        wrong: >-
          count(*) FILTER (WHERE v.variable = 'APID' OR (class <> 'Associated Persons' AND v.variable IN ('USUBJID', 'POOLID', 'SPDEVID', 'SPTOBID', 'STOCONID'))) = 0
      - id: timing-variable-missing
        refs: CORE-000575 CG0219 SEND65
        title: The dataset has no timing variable
        remedy: Add a date, a study day or a visit.
        variable: CAST(NULL AS TEXT)
        wrong: >-
          class <> 'Associated Persons' AND domain NOT IN ('IE', 'SC', 'DO') AND count(*) FILTER (WHERE regexp_matches(v.variable,
          '^(VISIT.*|EPOCH|TAETORD|.*(DTC|DY)|..(DUR|TPT.*|ELTM|(ST|EN)(RF|RTPT|TPT|INT)|EVLINT|EVINTX))$')) = 0
      - id: time-point-variable-missing
        refs: CORE-000080 CG0093
        title: The dataset has --TPTREF, but no time point variable
        remedy: Add --TPT and --TPTNUM, or --ELTM.
        variable: CASE WHEN v.variable LIKE '__TPTREF' THEN v.variable END
        wrong: >-
          count(*) FILTER (WHERE v.variable LIKE '__TPTREF') > 0
          AND count(*) FILTER (WHERE regexp_matches(v.variable, '^..(TPT|TPTNUM|ELTM|STINT|ENINT)$') OR v.variable = 'PPRFTDTC') = 0

  - title: The dataset has $has but not $lacks
    remedy: Add it.
    given: $has
    expects: $lacks
    variants:
      - {id: dtc-variable-missing, refs: CORE-000700 FB3204 FDAB032, has: --DY, lacks: --DTC}
      - {id: stdtc-variable-missing, refs: CORE-000862 FB3205 FDAB032, has: --STDY, lacks: --STDTC}
      - {id: endtc-variable-missing, refs: CORE-000864 FB3206 FDAB032, has: --ENDY, lacks: --ENDTC}
      - {id: tptnum-variable-missing, refs: CORE-000026 CG0468, has: --TPT, lacks: --TPTNUM}
      - {id: tpt-variable-missing, refs: CORE-000029 CORE-000166 CG0091 CG0661, has: --TPTNUM, lacks: --TPT}
      - {id: tptref-variable-missing-for-date, refs: CORE-000165 CORE-000248 CG0026 CG0090 SEND63 FB3701 FB3702 FDAB037, has: --RFTDTC, lacks: --TPTREF, not_in: PP}
      - {id: tptref-variable-missing-for-time, refs: CORE-000167 CG0092, has: --ELTM, lacks: --TPTREF}
      - {id: toxgr-variable-missing, refs: CORE-000023 CG0084, has: --TOX, lacks: --TOXGR}
      - {id: loc-variable-missing-for-portion, refs: CORE-000096 CG0115, has: --PORTOT, lacks: --LOC, for: sdtm}
      - {id: loc-variable-missing-for-direction, refs: CORE-000098 CG0116, has: --DIR, lacks: --LOC, for: sdtm}
      - {id: criterion-cat-variable-missing, refs: CORE-000786 CG0430, has: IESCAT, lacks: IECAT, in: TI}

  - title: The dataset has $has but not --PRESP
    remedy: Add it, to say which records were asked about.
    for: sdtm
    in: [Events, Interventions]
    not_in: [DS, DV, EX, EC]
    given: $has
    expects: --PRESP
    variants:
      - {id: presp-variable-missing-for-occurrence, refs: CORE-000015 CG0088, has: --OCCUR}
      - {id: presp-variable-missing-for-status, refs: CORE-000081 CG0056, has: --STAT}
      - {id: presp-variable-missing-for-reason, refs: CORE-000030 CG0053, has: --REASND}
