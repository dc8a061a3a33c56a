# The trial summary.
defaults: {in: TS, for: sdtm, severity: error}
rules:
  - id: ts-start-date-missing
    refs: SD2232 FDAC300 TRC1734
    for: [sdtm, send]
    title: TS has no study start date
    remedy: Add SSTDTC, or STSTDTC in an animal study. FDA's gateway rejects a study without it.
    # A simplified TS, which has no DOMAIN and no TSSEQ, may be all that there is to tell an animal study by.
    having: >-
      count(*) FILTER (WHERE (TSPARMCD = 'SSTDTC' AND family() = 'sdtm')
      OR (TSPARMCD = 'STSTDTC' AND (family() = 'send' OR (DOMAIN? IS NULL AND TSSEQ? IS NULL AND STUDYID? IS NOT NULL)))) = 0
    show: TSPARMCD

  - id: ts-simplified
    for: [sdtm, send]
    severity: note
    in: []
    title: TS is in FDA's simplified form, though the study has a standard DM
    remedy: Supply a full TS, unless the study is exempt from standardized data.
    query: |
      SELECT dataset FROM study_datasets
      WHERE standard_domain = 'SIMPLIFIED TS' AND EXISTS (SELECT 1 FROM study_variables WHERE dataset = 'DM' AND variable = 'DOMAIN')

  - title: TS has no parameter $code
    remedy: Add it, with a null flavor in TSVALNF if it has no value.
    severity: warning
    not_in: Simplified TS
    having: count(*) FILTER (WHERE TSPARMCD = '$code') = 0
    variants:
      - {id: ts-addon-missing, refs: SD2201 FDAC234, code: ADDON}
      - {id: ts-agemax-missing, refs: SD2202 FDAC236, code: AGEMAX}
      - {id: ts-agemin-missing, refs: SD2203 FDAC239, code: AGEMIN}
      - {id: ts-length-missing, refs: SD2204 FDAC242, code: LENGTH}
      - {id: ts-plansub-missing, refs: SD2205 FDAC245, code: PLANSUB}
      - {id: ts-random-missing, refs: SD2206 FDAC248, code: RANDOM}
      - {id: ts-sexpop-missing, refs: SD2207 FDAC250, code: SEXPOP}
      - {id: ts-stoprule-missing, refs: SD2208 FDAC252, code: STOPRULE}
      - {id: ts-tblind-missing, refs: SD2209 FDAC253, code: TBLIND}
      - {id: ts-tcntrl-missing, refs: SD2210 FDAC254, code: TCNTRL}
      - {id: ts-title-missing, refs: SD2213 FDAC257, code: TITLE}
      - {id: ts-tphase-missing, refs: SD2214 FDAC258, code: TPHASE}
      - {id: ts-ttype-missing, refs: SD2215 FDAC259, code: TTYPE}
      - {id: ts-objprim-missing, refs: SD2217 FDAC265, code: OBJPRIM}
      - {id: ts-sponsor-missing, refs: SD2218 FDAC266, code: SPONSOR}
      - {id: ts-regid-missing, refs: SD2221 FDAC281, code: REGID}
      - {id: ts-outmspri-missing, refs: SD2222 FDAC282, code: OUTMSPRI}
      - {id: ts-fcntry-missing, refs: SD2224 FDAC288, code: FCNTRY}
      - {id: ts-adapt-missing, refs: SD2225 FDAC290, code: ADAPT}
      - {id: ts-dcutdtc-missing, refs: SD2226 FDAC291, code: DCUTDTC}
      - {id: ts-dcutdesc-missing, refs: SD2227 FDAC293, code: DCUTDESC}
      - {id: ts-narms-missing, refs: SD2229 FDAC295, code: NARMS}
      - {id: ts-stype-missing, refs: SD2230 FDAC298, code: STYPE}
      - {id: ts-sendtc-missing, refs: SD2233 FDAC302, code: SENDTC}
      - {id: ts-actsub-missing, refs: SD2234 FDAC304, code: ACTSUB}
      - {id: ts-hltsubji-missing, refs: SD2235 FDAC306, code: HLTSUBJI}

  - title: TS has no parameter $code, though $if is $is
    remedy: Add it, with a null flavor in TSVALNF if it has no value.
    severity: warning
    having: count(*) FILTER (WHERE TSPARMCD = '$code') = 0 AND count(*) FILTER (WHERE TSPARMCD = '$if' AND TSVAL = '$is') > 0
    variants:
      - {id: ts-tdigrp-missing, refs: SD2211 FDAC255, code: TDIGRP, if: HLTSUBJI, is: N}
      - {id: ts-curtrt-missing, refs: SD2216 FDAC260, code: CURTRT, if: ADDON, is: Y}
      - {id: ts-indic-missing, refs: SD1226 FDAC271, code: INDIC, if: STYPE, is: INTERVENTIONAL}
      - {id: ts-tindtp-missing, refs: SD2212 FDAC256, code: TINDTP, if: STYPE, is: INTERVENTIONAL}
      - {id: ts-trt-missing, refs: SD2219 FDAC276, code: TRT, if: STYPE, is: INTERVENTIONAL}
      - {id: ts-intmodel-missing, refs: SD2228 FDAC294, code: INTMODEL, if: STYPE, is: INTERVENTIONAL}
      - {id: ts-inttype-missing, refs: SD2231 FDAC299, code: INTTYPE, if: STYPE, is: INTERVENTIONAL}
      - {id: ts-pclas-missing, refs: SD2223 FDAC283, code: PCLAS, if: INTTYPE, is: DRUG}

  - title: TS has several records of $code
    remedy: Keep one.
    unique: TSPARMCD
    when: TSPARMCD = '$code'
    variants:
      - {id: ts-addon-repeated, refs: SD1214 FDAC235, code: ADDON}
      - {id: ts-agemax-repeated, refs: SD1216 FDAC238, code: AGEMAX}
      - {id: ts-agemin-repeated, refs: SD1218 FDAC241, code: AGEMIN}
      - {id: ts-length-repeated, refs: SD1220 FDAC244, code: LENGTH}
      - {id: ts-plansub-repeated, refs: SD1222 FDAC247, code: PLANSUB}
      - {id: ts-random-repeated, refs: SD1224 FDAC249, code: RANDOM}
      - {id: ts-sexpop-repeated, refs: SD1225 FDAC251, code: SEXPOP}
      - {id: ts-narms-repeated, refs: SD1227 FDAC297, code: NARMS}

  # Until SDTMIG 3.1.3 added TSVALNF, an age limit was a number whose unit was the parameter AGEU.
  - title: $code is not an ISO 8601 duration
    remedy: Write it as P18Y or P26W, or leave it empty and give a null flavor.
    given: [TSPARMCD, TSVAL]
    query: |
      SELECT own._dataset AS dataset, 'TSVAL' AS variable, own._record AS record, own.TSVAL AS value
      FROM {{ this }} AS own
      CROSS JOIN (SELECT count(*) AS units FROM {{ this }} AS other WHERE other.TSPARMCD = 'AGEU') AS age
      CROSS JOIN (SELECT count(*) AS flavors FROM study_variables WHERE variable = 'TSVALNF') AS layout
      WHERE own.TSPARMCD = '$code' AND own.TSVAL IS NOT NULL
          AND NOT (iso_duration_is_valid(CAST(own.TSVAL AS TEXT)) AND CAST(own.TSVAL AS TEXT) LIKE 'P%')
          AND NOT (own.TSPARMCD LIKE 'AGE%' AND age.units > 0 AND layout.flavors = 0
              AND regexp_matches(CAST(own.TSVAL AS TEXT), '^[0-9.]+$'))
    variants:
      - {id: ts-agemax-invalid, refs: SD1215 FDAC237 CORE-000294 CG0270, code: AGEMAX}
      - {id: ts-agemin-invalid, refs: SD1217 FDAC240, code: AGEMIN}
      - {id: ts-length-invalid, refs: SD1219 FDAC243, code: LENGTH}

  - title: $code is not a whole number
    remedy: Write it in digits alone.
    when: NOT regexp_matches(TSVAL, '^[0-9]+$') AND TSPARMCD = '$code'
    variants:
      - {id: ts-plansub-invalid, refs: SD1221 FDAC246, code: PLANSUB}
      - {id: ts-narms-invalid, refs: SD2246 FDAC296, code: NARMS}
      - {id: ts-actsub-invalid, refs: SD2249 FDAC305, code: ACTSUB}

  - title: $code is not an ISO 8601 date
    remedy: Write it as 2021-04-05.
    when: TSVAL IS NOT NULL AND TSPARMCD = '$code' AND NOT iso_is_valid(TSVAL)
    variants:
      - {id: ts-dcutdtc-invalid, refs: SD2245 FDAC292, code: DCUTDTC}
      - {id: ts-sendtc-invalid, refs: SD2248 FDAC303, code: SENDTC}
      - id: ts-start-date-invalid
        refs: SD2247 FDAC301 TRC1734 CORE-000353 CORE-000505 CG0285 SEND248.1
        for: [sdtm, send]
        title: The study start date is not a complete ISO 8601 date
        remedy: Write it as 2021-04-05. FDA's gateway accepts no null flavor in its place but NA.
        when: >-
          CASE WHEN TSVAL IS NULL THEN TSVALNF? <> 'NA' ELSE NOT (iso_is_valid(TSVAL) AND iso_date(TSVAL) IS NOT NULL) END
          AND TSPARMCD IN ('SSTDTC', 'STSTDTC')

  - title: $code is not coded in $source
    remedy: Code it there, and name the source in TSVCDREF.
    when: NOT regexp_matches(upper(coalesce(TSVCDREF, '')), '^($spelt)') AND TSPARMCD = '$code' AND TSVAL IS NOT NULL
    severity: warning
    variants:
      - {id: ts-indic-source-wrong, refs: SD2240 FDAC275, code: INDIC, source: SNOMED, spelt: SNOMED}
      - {id: ts-curtrt-source-wrong, refs: SD2241 FDAC264, code: CURTRT, source: UNII, spelt: UNII}
      - {id: ts-trt-source-wrong, refs: SD2242 FDAC280, code: TRT, source: UNII, spelt: UNII}
      - {id: ts-comptrt-source-wrong, refs: SD2256 FDAC270, code: COMPTRT, source: UNII, spelt: UNII}
      - {id: ts-pclas-source-wrong, refs: SD2243 FDAC287, code: PCLAS, source: MED-RT, spelt: MED-RT|NDF-RT}
      - {id: ts-fcntry-source-wrong, refs: SD2244 FDAC289, code: FCNTRY, source: ISO 3166, spelt: ISO 3166|GENC}

  - id: ts-value-missing
    refs: SD2017 FDAC115 SD2018 FDAC116 CORE-000583 SEND288
    for: [sdtm, send]
    title: The parameter has neither a value nor a null flavor
    remedy: Supply TSVAL, or say in TSVALNF why there is none.
    when: TSVAL IS NULL AND TSVALNF? IS NULL
    show: [TSVAL, TSPARMCD]

  - id: ts-value-and-null-flavor
    refs: CORE-000041 CORE-000583 CG0459 CG0649 SEND288
    for: [sdtm, send]
    title: The parameter has both a value and a null flavor
    remedy: Clear TSVALNF.
    when: TSVALNF IS NOT NULL AND TSVAL IS NOT NULL

  - id: ts-value-code-inconsistent
    refs: CORE-000152 CG0265
    severity: warning
    title: TSVAL and TSVALCD are not one to one
    remedy: Give each value one code of its source, and each code one value.
    one_to_one: {pair: [TSVAL, TSVALCD], within: "TSVCDREF?"}
    when: TSVAL IS NOT NULL AND TSVALCD IS NOT NULL

  - id: ts-age-given-twice
    refs: CORE-000736 FB1116 FDAB011
    for: [sdtm, send]
    severity: warning
    title: TS gives both AGE and AGETXT
    remedy: Keep AGE if it is one number, else AGETXT.
    having: count(TSVAL) FILTER (WHERE TSPARMCD = 'AGE') > 0 AND count(TSVAL) FILTER (WHERE TSPARMCD = 'AGETXT') > 0

  - id: ts-sequence-duplicated
    refs: SD1038 FDAC045 CORE-000154 CG0268 SEND246
    for: [sdtm, send]
    title: Several records of the parameter share one TSSEQ
    remedy: Number them in turn.
    unique: [TSPARMCD, TSSEQ]

  - title: One $key has several values of $value
    remedy: Give each parameter one code and one name.
    in: [TS, TX]
    for: [sdtm, send]
    severity: warning
    consistent: {value: $value, within: $key}
    variants:
      - {id: parameter-name-inconsistent, refs: SD1069 FDAC087 CORE-000179 CG0307 FB0916 FDAB009, value: --PARM, key: --PARMCD}
      - {id: parameter-code-inconsistent, refs: SD1070 FDAC088 CORE-000179 CG0307 FB0916 FDAB009, value: --PARMCD, key: --PARM}
