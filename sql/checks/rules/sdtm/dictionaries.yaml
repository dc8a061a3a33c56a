# Coded values against the dictionaries that a user brings.
defaults: {for: sdtm, severity: error}
rules:
  - needs: meddra
    title: --$suffix is not a MedDRA $level $part
    remedy: Code it again in the MedDRA version that define.xml names.
    values: |
      {% import "checks/rules/sdtm/dictionaries.sql" as dictionaries %}
      {{ dictionaries.not_in_meddra("$suffix", "$level", "$part") }}
    variants:
      - {id: decod-not-in-meddra, refs: SD0008 FDAC346, suffix: DECOD, level: PT, part: term}
      - {id: ptcd-not-in-meddra, refs: SD2007 FDAC350, suffix: PTCD, level: PT, part: code}
      - {id: llt-not-in-meddra, refs: SD2008 FDAC351, suffix: LLT, level: LLT, part: term}
      - {id: lltcd-not-in-meddra, refs: SD2009 FDAC353, suffix: LLTCD, level: LLT, part: code}
      - {id: hlt-not-in-meddra, refs: SD2010 FDAC354, suffix: HLT, level: HLT, part: term}
      - {id: hltcd-not-in-meddra, refs: SD2011 FDAC356, suffix: HLTCD, level: HLT, part: code}
      - {id: hlgt-not-in-meddra, refs: SD2012 FDAC357, suffix: HLGT, level: HLGT, part: term}
      - {id: hlgtcd-not-in-meddra, refs: SD2013 FDAC359, suffix: HLGTCD, level: HLGT, part: code}
      - {id: bodsys-not-in-meddra, refs: SD1114 FDAC348, suffix: BODSYS, level: SOC, part: term}
      - {id: bdsycd-not-in-meddra, refs: SD2014 FDAC360, suffix: BDSYCD, level: SOC, part: code}
      - {id: soc-not-in-meddra, refs: SD2015 FDAC361, suffix: SOC, level: SOC, part: term}
      - {id: soccd-not-in-meddra, refs: SD2016 FDAC363, suffix: SOCCD, level: SOC, part: code}

  - needs: meddra
    severity: warning
    title: --$suffix is not in MedDRA's letter case
    remedy: Keep the dictionary's spelling.
    values: |
      {% import "checks/rules/sdtm/dictionaries.sql" as dictionaries %}
      {{ dictionaries.wrong_case("$suffix", "$level") }}
    variants:
      - {id: decod-case-wrong, refs: SD0008C FDAC347, suffix: DECOD, level: PT}
      - {id: llt-case-wrong, refs: SD2008C FDAC352, suffix: LLT, level: LLT}
      - {id: hlt-case-wrong, refs: SD2010C FDAC355, suffix: HLT, level: HLT}
      - {id: hlgt-case-wrong, refs: SD2012C FDAC358, suffix: HLGT, level: HLGT}
      - {id: bodsys-case-wrong, refs: SD1114C FDAC349, suffix: BODSYS, level: SOC}
      - {id: soc-case-wrong, refs: SD2015C FDAC362, suffix: SOC, level: SOC}

  - id: llt-not-current
    needs: meddra
    severity: warning
    title: The lowest-level term is not current in MedDRA
    remedy: Code it again to a current term.
    values: |
      {% import "checks/rules/sdtm/dictionaries.sql" as dictionaries %}
      {{ dictionaries.not_current() }}

  - needs: meddra
    in: [AE, CE, MH]
    remedy: Take every level's term and code from one path of the dictionary.
    query: |
      {% import "checks/rules/sdtm/dictionaries.sql" as dictionaries %}
      {{ dictionaries.$faults }}
    variants:
      - {id: meddra-code-mismatch, title: The code and its term are different entries of MedDRA, faults: code_mismatch(this)}
      - id: meddra-hierarchy-wrong
        title: The terms do not follow the MedDRA hierarchy
        faults: >-
          not_under(this, [("LLT", "DECOD", "LLT", "PT", "LLT in PT"), ("DECOD", "HLT", "PT", "HLT", "PT in HLT"),
          ("DECOD", "HLGT", "PT", "HLGT", "PT in HLGT"), ("HLT", "HLGT", "HLT", "HLGT", "HLT in HLGT"),
          ("DECOD", "BODSYS", "PT", "SOC", "PT in SOC")])
      - id: soc-not-primary
        title: --SOC is not the preferred term's primary system organ class
        remedy: Use the primary one. A secondary one that the analysis uses belongs in --BODSYS.
        faults: not_under(this, [("DECOD", "SOC", "PT", "SOC", "PT in primary SOC")])

  - id: meddra-hierarchy-absent
    needs: meddra
    severity: note
    title: The MedDRA folder has no mdhier.asc, so the levels above the preferred term were not compared with it
    remedy: Name a folder with all of MedDRA's files.
    query: SELECT 'mdhier.asc' AS value FROM dictionary_terms HAVING count(*) FILTER (WHERE level = 'PT in SOC') = 0

  - in: TS
    given: [TSPARMCD, TSVAL, TSVALCD]
    needs: $source
    title: TSVAL of $code is not a term of $name
    remedy: Take the term and its code from one entry of the dictionary.
    query: |
      {% import "checks/rules/sdtm/dictionaries.sql" as dictionaries %}
      {{ dictionaries.parameter(this, "$code", "$source", "term") }}
    variants:
      - {id: ts-curtrt-term-unknown, refs: SD2250 FDAC261, code: CURTRT, source: unii, name: UNII}
      - {id: ts-comptrt-term-unknown, refs: SD2253 FDAC267, code: COMPTRT, source: unii, name: UNII}
      - {id: ts-trt-term-unknown, refs: SD2260 FDAC277, code: TRT, source: unii, name: UNII}
      - {id: ts-indic-term-unknown, refs: SD2257 FDAC272, code: INDIC, source: snomed, name: SNOMED CT}
      - {id: ts-pclas-term-unknown, refs: SD2263 FDAC284, code: PCLAS, source: medrt, name: MED-RT}

  - in: TS
    given: [TSPARMCD, TSVAL, TSVALCD]
    needs: $source
    title: TSVALCD of $code is not a code of $name
    remedy: Take the term and its code from one entry of the dictionary.
    query: |
      {% import "checks/rules/sdtm/dictionaries.sql" as dictionaries %}
      {{ dictionaries.parameter(this, "$code", "$source", "code") }}
    variants:
      - {id: ts-curtrt-code-unknown, refs: SD2251 FDAC262, code: CURTRT, source: unii, name: UNII}
      - {id: ts-comptrt-code-unknown, refs: SD2254 FDAC268, code: COMPTRT, source: unii, name: UNII}
      - {id: ts-trt-code-unknown, refs: SD2261 FDAC278, code: TRT, source: unii, name: UNII}
      - {id: ts-indic-code-unknown, refs: SD2258 FDAC273, code: INDIC, source: snomed, name: SNOMED CT}
      - {id: ts-pclas-code-unknown, refs: SD2264 FDAC285, code: PCLAS, source: medrt, name: MED-RT}

  - in: TS
    given: [TSPARMCD, TSVAL, TSVALCD]
    needs: $source
    title: TSVAL and TSVALCD of $code are different entries of $name
    remedy: Take the term and its code from one entry of the dictionary.
    query: |
      {% import "checks/rules/sdtm/dictionaries.sql" as dictionaries %}
      {{ dictionaries.parameter(this, "$code", "$source", "pair") }}
    variants:
      - {id: ts-curtrt-code-mismatch, refs: SD2252 FDAC263, code: CURTRT, source: unii, name: UNII}
      - {id: ts-comptrt-code-mismatch, refs: SD2255 FDAC269, code: COMPTRT, source: unii, name: UNII}
      - {id: ts-trt-code-mismatch, refs: SD2262 FDAC279, code: TRT, source: unii, name: UNII}
      - {id: ts-indic-code-mismatch, refs: SD2259 FDAC274, code: INDIC, source: snomed, name: SNOMED CT}
      - {id: ts-pclas-code-mismatch, refs: SD2265 FDAC286, code: PCLAS, source: medrt, name: MED-RT}
