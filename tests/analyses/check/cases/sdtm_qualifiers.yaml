- files:
    ae: |
      USUBJID, AESEQ:n, AETERM, AEDECOD, AEPTCD:n, AEBODSYS, AEBDSYCD:n, AESER, AESMIE, AEOUT, AEENDTC, AETOXGR
      S1, 1, Itch, Pruritus, 1, Skin, 7, Y, Y, RECOVERED/RESOLVED, 2021, 2
      S1, 2, Itch, Pruritus, 1, Skin, 7, N, N, NOT RECOVERED/NOT RESOLVED
      S1, 3, Itch, Rash                                    #! term-coded-twice
      S1, 4, Itching, Pruritus, 2, Skin, 8                 #! preferred-term-code-inconsistent body-system-code-inconsistent
      S1, 5, Cold, , 3, Chest                              #! preferred-term-missing body-system-code-missing
      S1, 6, Other, , , , , U                              #! topic-is-other answer-not-yes-or-no important-event-not-flagged
      S1, 7, Ache, , , , , , , NOT RECOVERED/NOT RESOLVED, 2021   #! unresolved-event-ended
      S1, 8, Ache, , , , , , , RECOVERED/RESOLVED, , Grade 2      #! resolved-event-not-ended toxicity-grade-has-words
    suppae: "USUBJID, IDVAR, IDVARVAL, QNAM\nS1, AESEQ, 1, AESOSP\nS1, AESEQ, 6, AESOSP"
    ex: |
      DOMAIN, EXTRT, EXDOSE:n, EXDOSU, EXDOSTXT, EXDOSTOT:n, EXVAMT:n, EXSTDY:n
      EX, Placebo, 0, mg, , 0, 0, 1
      EX, Placebo, 2, TABLET
      EX, Active or placebo, 10, mg
      EX, Active, , mg, 10-20
      EX, PLACEBO, 10, mg          #! placebo-with-dose
      EXP, Active, , mg, 10        #! dose-text-is-number domain-code-invalid
      EX, Active, , , , -1, -1     #! daily-dose-negative vehicle-amount-negative
      EX, Active, , , , , , -1     #! exposure-before-day-one
      EX, Active, , , , , , 1.5    #! study-day-not-whole
    ec: |
      ECTRT, ECOCCUR, ECDOSE:n, ECSTAT
      A, Y, 1
      A, N
      A, , , NOT DONE
      A, N, 0      #! missed-dose-is-zero
      A, Y, 0      #! taken-dose-is-zero
      A, Y         #! taken-dose-missing
      A, , , ND    #! status-invalid
      Multiple, Y, 1   #! topic-is-multiple
    su: |
      SUTRT, SUDOSE
      Tea, 1.5
      Tea, two   #! text-in-numeric-variable
    ti: |
      IECAT, IESCAT
      INCLUSION, MAJOR
      , MAJOR   #! criterion-category-missing

- files:
    mh: |
      MHTERM, MHDTC, MHSTRTPT, MHSTTPT, MHENRTPT, MHENTPT
      Cold, 2021-02-01, BEFORE, 2021-02-01, ONGOING, 2021-02-01
      Cold, 2021-02-01, AFTER, 2021-01-01, AFTER, SCREENING
      Cold, 2021-02-01, ONGOING, SCREENING, AFTER, 2021-02-01   #! start-relation-invalid end-relation-invalid
      Cold, 2021-02-01, , SCREENING, , SCREENING                #! start-relation-missing end-relation-missing
    pc: |
      PCTESTCD, PCTPTREF, PCRFTDTC, PCSTINT, PCEVLINT, PCDY:n, PCENDY:n, PCSPCUFL
      A, Dose, 2021, PT1H, -PT2H, 1, 1, N
      A, , , , 2021-03-02T08:00/PT24H
      A, , 2021, PT1H                       #! dated-reference-unnamed interval-reference-missing
      A, , , , 2021-03-02/24H               #! duration-invalid
      A, , , , , 2, 1, Y                    #! collection-day-after-end-day specimen-usability-not-n
    re: |
      RETESTCD, REORREF, RESTREFC, RESTREFN:n
      A, 3, 3, 3
      A, 3        #! standard-reference-missing
      A, 3, 3     #! numeric-reference-missing

- files:
    lb: |
      USUBJID, LBTESTCD, LBORRES, LBSTRESC, LBSTRESN:n, LBORNRLO, LBORNRHI, LBBLFL, LBLOBXFL
      S1, A, 1, 1E-3, 0.001, 9, 10, Y, Y
      S1, B, <0.2, <0.2, , 1, 2, Y
      S1, C, 1, 1.2e2, 123
      S1, D, 1, 5, 4.6
      S1, E, 1, HEMOLYZED, 7      #! numeric-result-differs
      S1, F, 1, <0.2, 0.2         #! numeric-result-differs
      S1, G, 1, 1E-3, 0.5         #! numeric-result-differs
      S1, H, 1, 5, 4.1            #! numeric-result-differs
      S1, A, 1, 1, 1, 10, 9, Y    #! baseline-duplicated original-range-reversed
      S1, I, CLEAR, CLEAR, , 1    #! range-for-text-result
      S1, J, , , , , , , Y        #! last-observation-result-missing

- files:
    fw: |
      USUBJID, FWTESTCD, FWDY:n, FWENDY:n, VISITDY:n, FWSTINT, FWENINT
      S1, A, 1, 2, 1, PT0H, PT1H
      S1, A, 1, 3, 1, PT0H, PT1H
      S1, A, 1, 2, 2, PT0H, PT1H
      S1, A, 1, 2, 1, -PT1H, PT1H
      S1, A, 1, 2, 1, PT0H, PT2H
      S1, A, 1, 2, 1, PT0H, PT1H   #! result-duplicated
    da: |
      DATESTCD, DAREFID, DASTRESU
      DISPAMT, K1, TABLET
      DISPAMT, K1, TABLET
      DISPAMT, K2, CAPSULE
      DISPAMT, K1, mg    #! standard-unit-inconsistent
    cm: |
      label: Medications
      CMTRT, CMCAT
      A, PRIOR
  fault: {cm: "label: Medications\nCMTRT, CMCAT\nA, MEDICATIONS"}
  catches: {category-repeats-dataset-label: CM.CMCAT}

- files:
    face: "USUBJID, FASEQ:n, FATESTCD, FAOBJ\nS1, 1, A, B"
    faae: "USUBJID, FASEQ:n, FATESTCD, FAOBJ, FAGRPID\nS1, 2, A, B, G"
    relrec: |
      RDOMAIN, USUBJID, IDVAR, IDVARVAL, RELID
      FACE, S1, FASEQ, 1, R1
      FA, S1, FASEQ, 2, R1
      FACE, S1, FASEQ, 2, R1     #! related-record-absent
      FACE, S1, FAGRPID, G, R1   #! identifying-variable-absent
      FAAE, S1, FASEQ, 2, R2     #! relation-has-one-side
    apmh: "APID, MHSEQ:n, MHTERM\nA1, 1, Asthma"
    sqapmh: |
      RDOMAIN, APID, IDVAR, IDVARVAL, QNAM, QVAL
      APMH, A1, MHSEQ, 1, A, x
      APMH, A2, MHSEQ, 1, A, x   #! related-record-absent
    dt: "SPDEVID, DTSEQ:n, DTTERM\nD1, 1, Shipped\nD2, 1, Shipped"
    suppdt: |
      RDOMAIN, SPDEVID, IDVAR, IDVARVAL, QNAM, QVAL
      DT, D1, DTSEQ, 1, A, x
      DT, D2, DTSEQ, 1, A, x
      DT, D2, DTSEQ, 1, A, x        #! qualifier-duplicated
      DT, D3, DTSEQ, 1, A, x        #! related-record-absent
      DT, , DTSEQ, 1, B, x          #! qualifier-about-nobody
      DT, D1, DTSEQ, , C            #! identifying-value-missing qualifier-value-missing
      DT, D1, , 1, DTTERM, x        #! identifying-value-alone qualifier-is-standard-variable
      APMH, D1, MHSEQ, 1, D, x      #! qualifier-in-wrong-dataset
    co: |
      COVAL, COVAL1, COVAL2
      a, b, c
      a, , c   #! text-continues-nothing

- spec: {standard: guide/guide.csv}
  files:
    guide/guide.csv: |
      Version,Class,Dataset Name,Variable Name,Variable Label,Type,Core
      SDTMIG v3.4,Events,AE,USUBJID,Subject,Char,Req
      SDTMIG v3.4,Events,AE,AETERM,Event,Char,Req
      SDTMIG v3.4,Events,,USUBJID,Subject,Char,
      SDTMIG v3.4,Events,,--TERM,Event,Char,
      SDTMIG v3.4,Relationship,SUPPQUAL,USUBJID,Subject,Char,Req
      SDTMIG v3.4,Relationship,SUPPQUAL,QNAM,Name,Char,Req
      SDTMIG v3.4,Trial Design,TS,TSSEQ,Number,Num,Req
    dt: "SPDEVID, DTTERM\nD1, Shipped"
    suppdt: "SPDEVID, USUBJID, QNAM\nD1, , A"
    sqapmh: "APID, QNAM\nA1, A"
    ts: "STUDYID, TSPARMCD, TSVAL, TSVALNF\nX, SSTDTC, 2015-01-01"
  fault:
    ae: "SPDEVID, AETERM, APID\nD1, Rash"
    suppae: "USUBJID, QNAM\n, A"
  catches: {required-variable-missing: AE.USUBJID, required-value-missing: SUPPAE.USUBJID, variable-unknown: AE.APID}

- files:
    ae: "USUBJID, AETERM:t:Term as Reported from Site, AELNKID, AEDTC, AEDY, AESTDTC, AESTDY, AEENDTC, AEENDY, AETOX, AETOXGR"
    mh: USUBJID, MHTERM, MHEVDTYP, MHPRESP, MHOCCUR, MHSTAT, MHREASND, MHDTC
    pc: POOLID, PCTESTCD, PCLNKID, PCTPT, PCTPTNUM, PCELTM, PCTPTREF, PCRFTDTC, PCLOC, PCDIR, PCPORTOT
    pp: USUBJID, PPTESTCD, PPRFTDTC
    faae: USUBJID, FATESTCD, FAOBJ, VISITNUM
    ex: USUBJID, EXTRT, EXVAMT, EPOCH
    ti: IECAT, IESCAT
  fault:
    ae: "USUBJID, AETERM:t:Reported term, AELNKID, AEDY, AESTDY, AEENDY, AETOX, AEEVDTYP, AEOCCUR, AEPRESP, CMDOSE"
    mh: MHTERM, MHOCCUR, MHSTAT, MHREASND
    pc: null
    lb: USUBJID, LBTESTCD, LBTPT, LBELTM, LBRFTDTC, LBDIR, LBPORTOT, LBSTDTC
    vs: USUBJID, VSTESTCD, VSTPTNUM
    eg: USUBJID, EGTESTCD, EGTPTREF
    face: USUBJID, FATESTCD, FAOBJ, VISITNUM
    ec: USUBJID, ECTRT, EPOCH
    ti: IESCAT
    tt: RSTGCD
    tp: RSTGCD
    sj: RSTGCD
  catches:
    dtc-variable-missing: AE.AEDTC
    stdtc-variable-missing: AE.AESTDTC
    endtc-variable-missing: AE.AEENDTC
    toxgr-variable-missing: AE.AETOXGR
    tptnum-variable-missing: LB.LBTPTNUM
    tpt-variable-missing: VS.VSTPT
    tptref-variable-missing-for-date: LB.LBTPTREF
    tptref-variable-missing-for-time: LB.LBTPTREF
    loc-variable-missing-for-portion: LB.LBLOC
    loc-variable-missing-for-direction: LB.LBLOC
    criterion-cat-variable-missing: TI.IECAT
    presp-variable-missing-for-occurrence: MH.MHPRESP
    presp-variable-missing-for-status: MH.MHPRESP
    presp-variable-missing-for-reason: MH.MHPRESP
    subject-variable-missing: MH.USUBJID
    timing-variable-missing: MH
    time-point-variable-missing: EG.EGTPTREF
    link-variable-alone: AE.AELNKID
    label-not-title-case: AE.AETERM
    variable-prefix-wrong: AE.CMDOSE
    event-occurrence-variable: AE.AEOCCUR
    variable-of-other-domain: AE.AEEVDTYP
    findings-start-variable: LB.LBSTDTC
    vehicle-amount-beside-ec: EX.EXVAMT
    pc-missing: PC
    sj-in-sdtm: SJ
    tp-in-sdtm: TP
    tt-in-sdtm: TT
    findings-about-parent-absent: FACE

# FDA's simplified TS stands alone.
- files: {ts: "STUDYID, TSPARMCD, TSVAL, TSVALNF\nX, STSTDTC, , NA"}
  fault:
    ts: "STUDYID, TSPARMCD, TSVAL, TSVALNF\nX, STSTDTC, , UNK"
    dm: "DOMAIN, USUBJID\nDM, S1"
  catches: {ts-simplified: TS, ts-start-date-invalid: TS.TSVAL, ex-missing: EX, define-missing: 1}

- files:
    ts: |
      TSSEQ:n, TSPARMCD, TSVAL, TSVALCD
      1, SSTDTC, 2021-01-01   #-
      1, STSTDTC, 2021-01-01
      1, ADDON, Y, C49488
      1, RANDOM, Y, C49488
      1, AGE, 8
      1, AGETXT, 6-8          #!
      1, ADAPT, Y, C49489     #! ts-value-code-inconsistent
  catches: {ts-start-date-missing: TS.TSPARMCD, ts-age-given-twice: 1}
