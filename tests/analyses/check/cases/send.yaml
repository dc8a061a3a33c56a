- family: send
  files:
    ta: "ARMCD\n1\n2"
    tx: |
      SETCD, SET, TXSEQ:n, TXPARMCD, TXVAL
      A, Low, 1, ARMCD, 1
      A, Low, 2, SPGRPCD, 1
      A, Low, 3, GRPLBL, Low
      A, Low, 4, TRTDOS, 100;150;7.5
      A, Low, 5, TRTDOSU, mg/kg
      A, Low, 6, PLANFSUB, 4
      A, Low, 7, ENVTEMPU, C
      A, Low, 8, DOSSTDTC, 2021-01-01
      A, Low, 9, DOSDUR, P28D
      A, Low, 10, AGETXT, 6-8
      A, Low, 11, TRTDOS, 10 mg          #! dose-level-invalid
      A, Low, 11, GRPLBL, Lowest         #! set-sequence-duplicated set-parameter-repeated
      A, Lo, 12, PLANMSUB, four          #! set-name-inconsistent parameter-count-invalid
      A, Low, 13, ENVTEMPU, K            #! temperature-unit-invalid
      A, Low, 14, DOSENDTC, 01JAN2021    #! parameter-date-invalid
      A, Low, 15, TRMSAC, 28             #! parameter-duration-invalid
      A, Low, 16, AGETXT, young          #! parameter-age-range-invalid
      A, Low, 17, SRANDOM, Yes           #! parameter-not-yes-or-no
      RECOVERY1, Low, 18, ARMCD, 3       #! set-code-inconsistent setcd-too-long set-arm-not-in-ta set-parameter-missing set-size-missing
    dm: |
      USUBJID, SETCD, ARMCD
      S1, A, 1
      S2, B, 1   #! set-not-in-tx
      S3, A, 2   #! subject-arm-differs-from-set
    pooldef: |
      POOLID, USUBJID
      P1, S1
      P1, S2
      P1, S1   #! pool-member-repeated
      P1       #! pool-member-missing
    fw: |
      POOLID, FWTESTCD
      P1, FC
      P2, FC   #! pool-not-in-pooldef

- family: send
  files:
    ts: |
      TSPARMCD, TSVAL
      STSTDTC, 2021-01-01   #-
      SSTDTC, 2021-01-01
      AGE, 8
      AGEU, WEEKS           #-
      STITLE, A study       #-
      SDESIGN, PARALLEL
      SDESIGN, CROSSOVER    #! ts-send-parameter-repeated
      EXPSTDTC
      EXPENDTC
      GLPTYP
      SNDCTVER
      SNDIGVER
      SSPONSOR
      SSTYP
      STCAT
      STDIR
      TFCNTRY
      TRT
      TRTV
      TSTFLOC
      TSTFNAM
    tx: "TXPARMCD\nROUTE"
    dm: "USUBJID, SPECIES, STRAIN\nS1, RAT, WISTAR"
  catches: {ts-start-date-missing: TS.TSPARMCD, ts-age-unit-missing: 1, ts-send-parameter-missing: 1}

- family: send
  files:
    tx: "SETCD\nA"
    dm: "USUBJID, RFSTDTC\nS1, 2021-01-01"
    pc: |
      USUBJID, PCTESTCD, PCDTC, PCDY:n, PCSTRESC, PCSTRESU, PCLLOQ:n, PCEXCLFL, PCREASEX, PCSTINT, PCENINT
      S1, A, , 1, BLQ, ng/mL, 1, Y, Spilt, PT0H, PT1H
      S1, A                          #! finding-undated
      S1, A, 2021-01, 1              #! dy-imputed
      S1, A, , 1, BLQ                #! quantitation-limit-missing
      S1, A, , 1, , , , , Spilt      #! exclusion-reason-without-flag
      S1, A, , 1, , , , , , PT0H     #! interval-half-given
      S1, TERMBW, , 1                #! terminal-weight-outside-bw
    ma: |
      MATESTCD, MADTHREL
      A, U
      A, YES   #! death-relation-invalid
    ds: |
      DSDECOD, DSNOMDY:n
      TERMINAL SACRIFICE, 29
      FOUND DEAD
      TERMINAL SACRIFICE   #! planned-removal-without-day
  fault: {tx: null, dm: "USUBJID, RFSTDTC, RACE\nS1, 2021-01-01"}
  catches: {tx-missing: TX, clinical-variable-in-send: DM.RACE}
