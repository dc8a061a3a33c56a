- files:
    dm: |
      STUDYID, USUBJID, SUBJID, DTHFL, DTHDTC
      X, S1, 1, Y, 2021
      X, S2, 2
      X, S2, 3            #! subject-duplicated
      X, S4, 1            #! subjid-duplicated
      X, S5, 5, , 2021    #! death-flag-missing
      X, S6, 6, Y         #! death-date-missing
    ae: |
      STUDYID, USUBJID, AESEQ:n, AETERM, AEOUT
      X, S1, 1, x, FATAL
      X, S2, 1, x
      X, S9, 1, x, FATAL  #! subject-not-in-dm
      Y, S1, 2, x         #! studyid-not-in-dm
      X, S2, 2, x, FATAL  #! fatal-event-not-in-dm
    ds: |
      USUBJID, DSTERM, DSDECOD
      S1, x, DEATH
      S2, x, DEATH        #! death-disposition-not-in-dm
    lbch: "USUBJID, LBSEQ:n, LBTESTCD\nS1, 1, A"
    lbhe: |
      USUBJID, LBSEQ:n, LBTESTCD
      S1, 2, B
      S1, 1, C            #! sequence-duplicated
    fw: |
      USUBJID, POOLID, FWTESTCD
      S1, , A
      , P1, A
      S1, P1, A           #! subject-or-pool
      , , A               #! subject-or-pool

- files:
    ta: "ARMCD, ARM\nA, Active\nP, Placebo"
    dm: |
      USUBJID, ARMCD, ARM, ACTARMCD, ACTARM, ARMNRS
      S1, A, Active, A, Active
      S2, SCRNFAIL, Screen Failure, SCRNFAIL, Screen Failure
      S3, NOTASSGN, Not Assigned, NOTASSGN, Not Assigned
      S4, , , , , SCREEN FAILURE
      S5, SCRNFAIL, Active, SCRNFAIL, Screen Failure #! screen-failure-arm-mismatch
      S6, NOTASSGN, Active, NOTASSGN, Not Assigned   #! not-assigned-arm-mismatch
      S7, B, Other, B, Other                #! armcd-not-in-ta arm-not-in-ta actarmcd-not-in-ta actarm-not-in-ta
      S8, A, Placebo, P, Placebo            #! arm-not-in-ta actual-arm-differs
      S9                                    #! arm-empty-without-reason

- files:
    dm: |
      USUBJID, ARMCD, ACTARMCD, RFSTDTC, RFENDTC
      S1, A, A, 2021, 2021
      S2, SCRNFAIL, SCRNFAIL
      S3, A, NOTTRT
      S4, A, A          #! reference-start-missing reference-end-missing disposition-missing exposure-missing baseline-missing
      S5, SCRNFAIL      #! screen-failure-without-criterion
    ds: "USUBJID, DSTERM\nS1, x\nS3, x"
    ie: "USUBJID, IETESTCD\nS2, A"
    vs: "USUBJID, VSTESTCD, VSBLFL\nS1, A, Y\nS4, A"
    ex: |
      USUBJID, EXTRT
      S1, x
      S2, x   #! exposure-without-arm
    ae: "USUBJID, AESEQ:n, AETERM\nS1, 1, x"
    suppae: "QNAM\nAETRTEM"
  fault: {suppae: null}
  catches: {treatment-emergent-flag-missing: AE}

- files:
    dm: |
      ARMCD, AGE:n, AGETXT, AGEU, BRTHDTC, RFSTDTC
      A, 0, , YEARS, 2021, 2021
      A, , 18-65, YEARS
      SCRNFAIL
      A, -1, , YEARS          #! age-negative
      A, , , YEARS            #! age-missing age-unit-without-age
      A, 20, 18-65, YEARS     #! age-given-twice
      A, 20                   #! age-unit-missing
      A, , , , 1960, 2021     #! age-missing age-not-derived

- files:
    te: |
      ETCD, ELEMENT, TEENRL, TEDUR
      A, Screen, Dosed
      B, Treat, , P2W
      A, Again, Dosed     #! element-code-duplicated
      C, Treat, Done      #! element-name-duplicated
      D, Follow           #! element-end-undefined
    ta: |
      ARMCD, ARM, TAETORD:n, ETCD, ELEMENT, EPOCH
      P, Placebo, 1, A, Screen, SCREENING
      P, Placebo, 2, B, Treat, TREATMENT
      P, Sham, 3, B, Treat               #! arm-name-inconsistent
      Q, Placebo, 1, A, Screen           #! arm-code-inconsistent
      P, Placebo, 2, B, Treat            #! element-order-duplicated
      SCRNFAIL, Failed, 1, A, Screen     #! unassigned-arm-in-design
    se: |
      ETCD, ELEMENT, TAETORD:n, EPOCH, SEUPDES
      A, Screen, 1, SCREENING
      A, Screen, 1
      UNPLAN, , , , Wrong kit
      A, Sift                #! element-name-inconsistent element-differs-from-te
      Z, Screen              #! element-code-inconsistent element-not-in-te element-differs-from-te
      B, Treat, 9, WASHOUT   #! element-order-not-in-ta epoch-not-in-ta
      UNPLAN, Oops, 1        #! unplanned-element-undescribed unplanned-element-named unplanned-element-ordered
