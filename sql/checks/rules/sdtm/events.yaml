# Events and interventions, and the qualifiers that every general class shares.
rules:
  - id: serious-without-criterion
    refs: SD0009 FDAC206 CORE-000266 CG0042
    severity: error
    in: AE
    title: The event is serious, but meets no criterion of seriousness
    remedy: Set the criterion that applies to Y.
    when: >-
      AESER = 'Y' AND 'Y' NOT IN (coalesce(AESCAN?, ''), coalesce(AESCONG?, ''), coalesce(AESDISAB?, ''), coalesce(AESDTH?, ''),
      coalesce(AESHOSP?, ''), coalesce(AESLIFE?, ''), coalesce(AESMIE?, ''), coalesce(AESOD?, ''), coalesce(AESINTV?, ''))
    show: AESER

  - id: criterion-without-serious
    refs: CORE-000022 CG0041
    in: AE
    title: The event meets a criterion of seriousness, but AESER is not Y
    remedy: Make them agree.
    when: coalesce(AESER, '') <> 'Y' AND 'Y' IN (AESCAN?, AESCONG?, AESDISAB?, AESDTH?, AESHOSP?, AESLIFE?, AESMIE?, AESINTV?)

  - in: AE
    severity: error
    title: $cause is $is, but $effect is not $should
    remedy: Make them agree.
    when: coalesce($effect, '') <> '$should' AND $cause = '$is'
    variants:
      - {id: fatal-without-death, refs: SD0090 FDAC209, cause: AEOUT, is: FATAL, effect: AESDTH, should: Y}
      - {id: death-without-fatal, refs: SD0091 FDAC210, cause: AESDTH, is: Y, effect: AEOUT, should: FATAL}
      - {id: overdose-not-serious, refs: SD1062 FDAC211 CORE-000022 CG0041, cause: AESOD, is: Y, effect: AESER, should: Y, severity: warning}

  - in: AE
    remedy: Correct the outcome or the end.
    variants:
      - id: unresolved-event-ended
        title: The event has an end date, though its outcome is not resolved
        when: AEENDTC IS NOT NULL AND upper(AEOUT) = 'NOT RECOVERED/NOT RESOLVED'
      - id: resolved-event-not-ended
        title: The event has no end timing, though its outcome is resolved
        when: >-
          AEENDTC IS NULL AND upper(AEOUT) LIKE 'RECOVERED/RESOLVED%' AND AEENDY? IS NULL AND AEDUR? IS NULL
          AND coalesce(AEENRTPT?, AEENRF?, '') NOT IN ('BEFORE', 'COINCIDENT', 'DURING')
        show: [AEENDTC, AEOUT]

  - id: important-event-not-flagged
    refs: CORE-000597 CG0043
    for: sdtm
    in: AE
    given: [USUBJID, AESEQ]
    title: SUPPAE describes another medically important event, but AESMIE is not Y
    remedy: Set AESMIE, or remove the qualifier AESOSP.
    query: |
      {% import "checks/macros.sql" as m %}
      {% import "checks/rules/sdtm/macros.sql" as sdtm %}
      SELECT DISTINCT {{ sdtm.at_record("AESMIE") }}, r.AESMIE AS value
      FROM {{ dataset("AE", "AESMIE") }} AS r
      JOIN {{ dataset("SUPPAE", "QNAM", "IDVAR", "IDVARVAL") }} AS supp
          ON supp._usubjid = r._usubjid AND trim(supp.IDVARVAL, ' ') = {{ m.text("r.AESEQ") }}
      WHERE supp.QNAM = 'AESOSP' AND supp.IDVAR = 'AESEQ' AND coalesce(r.AESMIE, '') <> 'Y'

  - id: term-coded-twice
    in: [AE, CE, MH]
    title: One reported term is coded to several preferred terms
    remedy: Code it one way, or give the wording that was coded in --MODIFY.
    consistent: {value: --DECOD, within: [--TERM, "--MODIFY?"]}
    when: --TERM IS NOT NULL
    show: [--DECOD, --TERM]

  - in: Events
    title: $term and $code are not one to one
    remedy: Code the whole study with one version of the dictionary.
    one_to_one: {pair: [$term, $code]}
    when: $term IS NOT NULL AND $code IS NOT NULL
    variants:
      - {id: preferred-term-code-inconsistent, refs: CORE-000268 CG0049 FB0909 FDAB009, term: --DECOD, code: --PTCD}
      - {id: body-system-code-inconsistent, refs: CORE-000184 CG0083 FB0910 FDAB009, term: --BODSYS, code: --BDSYCD}

  - id: event-duplicated
    refs: SD1201 FDAC213
    in: Events
    title: Several records have the same event for one subject and start date
    remedy: Remove the duplicates, or add the qualifier that tells them apart.
    unique: >-
      USUBJID, --STDTC?, --ENDTC?, --DTC?, VISITNUM?, EPOCH?, --DECOD?, --CAT?, --SCAT?, --SEV?, --TOXGR?, --LOC?, --LAT?, --REFID?,
      --SPID?, --STDY?, --ENDY?, --DY?, VISITDY?, --TPTNUM?, --EVLINT?, --EVINTX?, --DIR?, --GRPID?, --LNKID?, --EVDTYP?, POOLID?,
      SPDEVID?, FOCID?, --TERM
    show: [--TERM, "--STDTC?"]

  - id: disposition-category-missing
    refs: SD1035 FDAC203
    in: DS
    for: sdtm
    title: DSCAT is missing
    remedy: Say whether it is a disposition event, a protocol milestone or another event.
    when: DSCAT IS NULL

  - id: occurrence-not-prespecified
    refs: SD0041 FDAC207 CORE-000014 CORE-000016 CORE-000038 CG0087 CG0089 CG0654
    severity: error
    not_in: EC
    title: --OCCUR is populated for an item that is not prespecified
    remedy: Set --PRESP to Y, or clear --OCCUR.
    when: --OCCUR IS NOT NULL AND coalesce(--PRESP?, '') <> 'Y'

  - id: prespecified-unanswered
    refs: SD0042 FDAC177 CORE-000018 CORE-000117 CORE-000118 CG0081 CG0086 CG0404
    title: A prespecified item has neither --OCCUR nor --STAT
    remedy: Supply --OCCUR, or set --STAT to NOT DONE.
    when: --OCCUR IS NULL AND --PRESP = 'Y' AND coalesce(--STAT?, '') <> 'NOT DONE'

  - id: reason-without-status
    refs: SD0023 FDAC175 CORE-000225 CORE-000520 CG0094 SEND146
    title: --REASND is populated, but --STAT is not NOT DONE
    remedy: Set --STAT, or clear the reason.
    when: coalesce(--STAT?, '') <> 'NOT DONE' AND --REASND IS NOT NULL

  - id: status-without-reason
    refs: SD1124 FDAC176 CORE-000440 CORE-000774 SEND280 FB4202 FDAB042
    severity: note
    title: --STAT is NOT DONE, but --REASND is missing
    remedy: Supply --REASND if it was collected.
    when: --REASND IS NULL AND --STAT = 'NOT DONE'

  - {id: dose-negative, refs: SD0014 FDAC081 CORE-000308 FB4002 FDAB040, severity: error, title: The dose is negative, remedy: Correct it., when: --DOSE < 0}
  - {id: daily-dose-negative, refs: CORE-000517 FB4003 FDAB040, severity: error, title: The total daily dose is negative, remedy: Correct it., when: --DOSTOT < 0}
  - {id: vehicle-amount-negative, refs: CORE-000518 FB4004 FDAB040, severity: error, title: The amount of vehicle is negative, remedy: Correct it., when: --VAMT < 0}

  # A placebo may be counted in tablets or measured by volume.
  - id: placebo-with-dose
    in: EX
    title: A placebo has a dose of active substance
    remedy: Set EXDOSE to 0, or correct EXTRT.
    when: >-
      EXDOSE > 0 AND regexp_matches(upper(EXTRT), '^(MATCHING )?PLACEBO( (FOR|TO MATCH|MATCHING) .*| TABLETS?| CAPSULES?)?$')
      AND regexp_matches(lower(coalesce(EXDOSU?, 'mg')), '^([mnu]?g|mcg|[mu]?mol|i?u)(/|$)')

  - in: EC
    variants:
      - id: missed-dose-is-zero
        refs: CORE-000004 CG0101
        title: A dose that was not taken is given as 0
        remedy: Leave ECDOSE empty, or give the dose that was due. ECOCCUR already says that it was missed.
        when: ECDOSE = 0 AND ECOCCUR = 'N'
      - id: taken-dose-is-zero
        refs: CORE-000137 CG0100
        title: The dose is not above 0, but the record is not marked as a missed dose
        remedy: Set ECOCCUR to N and clear the dose, or give the amount that was taken.
        when: >-
          ECDOSE <= 0 AND coalesce(ECOCCUR?, 'Y') <> 'N' AND coalesce(ECSTAT?, ECDOSTXT?) IS NULL
          AND upper(coalesce(ECTRT?, '')) NOT LIKE '%PLACEBO%'
        show: ECDOSE
      - id: taken-dose-missing
        refs: CORE-000217 CG0462
        title: A dose that was taken has no amount
        remedy: Supply ECDOSE or ECDOSTXT.
        when: ECDOSE IS NULL AND coalesce(ECOCCUR?, 'Y') <> 'N' AND coalesce(ECSTAT?, ECDOSTXT?) IS NULL
        show: ECDOSE

  - id: dose-unit-missing
    refs: SD0035 FDAC183 CORE-000093 CG0114
    severity: error
    title: The dose has no unit
    remedy: Supply --DOSU.
    when: --DOSU IS NULL AND (coalesce(--DOSE?, --DOSTOT?) IS NOT NULL OR regexp_matches(--DOSTXT?, '[0-9]'))

  - id: dose-given-twice
    refs: SD1047 FDAC155 CORE-000092 CORE-000445 CG0110 CG0111 SEND314
    severity: error
    title: Both --DOSE and --DOSTXT are given
    remedy: Keep --DOSE if the dose is one number, else --DOSTXT.
    when: --DOSTXT IS NOT NULL AND --DOSE IS NOT NULL

  - title: $missing is missing, though $present is given
    remedy: Supply it.
    when: $missing IS NULL AND $present IS NOT NULL
    variants:
      - {id: vehicle-missing, refs: SD0043 FDAC184 CORE-000100 CG0423, missing: --TRTV, present: --VAMT}
      - {id: vehicle-unit-missing, refs: SD0044 FDAC185, missing: --VAMTU, present: --VAMT}
      - {id: toxicity-grade-missing, refs: SD1036 FDAC181 CORE-000102 CG0428, missing: --TOXGR, present: --TOX}
      - {id: toxicity-missing, refs: SD1037 FDAC182, missing: --TOX, present: --TOXGR, when: "--TOX IS NULL AND --TOXGR <> '0'"}
      - {id: category-missing, refs: SD1098 FDAC186 CORE-000103 CG0429, missing: --CAT, present: --SCAT}
      - {id: criterion-category-missing, refs: CORE-000785 CG0429, missing: IECAT, present: IESCAT, in: TI}
      - {id: preferred-term-missing, refs: CORE-000267 CG0050, missing: --DECOD, present: --PTCD}
      - {id: body-system-code-missing, refs: CORE-000024 CG0082, missing: --BDSYCD, present: --BODSYS, in: Events, severity: note}

  - title: $group only repeats another variable
    remedy: Use it to group records, or leave it empty.
    when: $group IN (DOMAIN?, --TERM?, --TRT?, --TESTCD?) OR upper($group) IN (upper(--DECOD?), upper(--BODSYS?))
    show: $group
    severity: note
    variants:
      - {id: category-redundant, refs: SD1039 FDAC161 CORE-000196 CORE-000197 CORE-000546 CG0337 CG0339 SEND47, group: --CAT}
      - {id: subcategory-redundant, refs: SD1040 FDAC162 CORE-000195 CORE-000198 CORE-000545 CG0338 CG0340 SEND45, group: --SCAT}

  - id: subcategory-repeats-category
    refs: SD1041 FDAC167 CORE-000237 CG0027 SEND43
    title: --SCAT is the same as --CAT
    remedy: Leave it empty.
    when: --SCAT = --CAT
