- files:
    dm: |
      USUBJID, RFICDTC, RFSTDTC, RFXSTDTC, RFXENDTC, RFPENDTC, DTHDTC, RFCSTDTC, RFCENDTC
      S1, 2021-01-05, 2021-02-01, 2021-02-01, 2021-03-01T08:00, 2021-04-01, 2021-04-01, 2021-02, 2021-02-01
      S2, 2021-01-05, , 2021-02-01, 2021-02-10                #~ first-dose-not-in-ex last-dose-not-in-ex
      S3, , , , , , , 2021-03, 2021-02                        #! first-challenge-after-last first-dose-not-in-ex last-dose-not-in-ex
    ex: |
      USUBJID, EXTRT, EXSTDTC, EXENDTC
      S1, A, 2021-02-01T09:00, 2021-02-14
      S1, A, 2021-03-01
      S2, A, 2021-02-01, 2021-02-10   #-
      S2, A, 2021-02-02, 2021-02-09   #!
      S3, A, 2021-02-01               #!
      S1, A, 2021-01-31, 2021-02-01   #! exposure-before-first-dose
      S1, A, 2021-02-20, 2021-03-02   #! exposure-after-last-dose
      S1, A, 2021-03-02               #! exposure-after-last-dose
    ae: |
      USUBJID, AETERM, AESTDTC
      S1, Rash, 2021-04
      S1, Rash, 2021-04-02   #! start-after-participation
    lb: |
      USUBJID, LBTESTCD, LBDTC
      S1, A, 2021-04-01T10:00
      S1, A, 2021-04-02      #! collection-after-participation collection-after-death
    dd: "USUBJID, DDTESTCD, DDDTC\nS1, PRCDTH, 2021-04-09"
    mh: |
      USUBJID, MHTERM, MHSTDTC, MHENDTC
      S1, Cold, 2021, 2021-02
      S1, Cold, 2021-02-02         #! history-starts-in-study
      S1, Cold, 2020, 2021-03      #! history-ends-in-study
    dv: |
      USUBJID, DVTERM, DVSTDTC
      S1, Late, 2021-01-05
      S1, Early, 2021-01-04   #! deviation-before-consent
    ds: |
      USUBJID, DSTERM, DSDECOD, DSCAT, DSSCAT, EPOCH, DSSTDTC
      S1, Signed, INFORMED CONSENT OBTAINED, PROTOCOL MILESTONE, , SCREENING, 2021-01-05T09:00
      S1, Signed again, INFORMED CONSENT OBTAINED, PROTOCOL MILESTONE, , SCREENING, 2021-01-20
      S1, COMPLETED, COMPLETED, DISPOSITION EVENT, STUDY TREATMENT, TREATMENT, 2021-03-01
      S1, Died, DEATH, DISPOSITION EVENT, STUDY PARTICIPATION, TREATMENT, 2021-04-01
      S1, Died, DEATH, DISPOSITION EVENT, STUDY PARTICIPATION, TREATMENT, 2021-03-31   #! disposition-duplicated death-date-differs-from-dm
      S2, Signed, INFORMED CONSENT OBTAINED, PROTOCOL MILESTONE, , , 2021-01-06        #! consent-differs-from-dm
      S2, COMPLETED, OTHER                                                             #! completion-coded-otherwise

- files:
    dm: |
      USUBJID, DTHFL, DTHDTC
      S1, Y, 2021
      S2
      S3, Y      #! death-not-in-ds
    ds: "USUBJID, DSTERM, DSDECOD\nS1, Died, DEATH\nS3, Done, COMPLETED"
    ae: |
      USUBJID, AETERM, AESDTH
      S1, Stroke, Y
      S2, Stroke, Y   #! lethal-event-not-in-dm
    ss: |
      USUBJID, SSTESTCD, SSSTRESC
      S2, SURVSTAT, ALIVE
      S2, SURVSTAT, DEAD   #! death-status-not-in-dm
    dd: |
      USUBJID, DDTESTCD
      S1, PRCDTH
      S2, PRCDTH   #! death-details-not-in-dm

- files:
    dm: |
      USUBJID, ARMCD, ARM, ACTARMCD, ACTARM, ARMNRS, RFSTDTC, RFENDTC, RACE
      S1, A, Active, A, Active, , 2021, 2021, MULTIPLE
      S2, , , , , SCREEN FAILURE, , , WHITE
      S3, A, Active, , , "ASSIGNED, NOT TREATED"
      S4, A, Active, , , UNPLANNED TREATMENT, 2021, 2021
      S5, A, Active, A, Active, NOT ASSIGNED     #! reason-beside-arms
      S6, A, , , Other                           #! arm-half-filled actual-arm-half-filled
      S7, Scrnfail, Screen Failure               #! arm-is-a-reason
      S8, , , , , SCREEN FAILURE, 2021, 2021     #! reference-start-for-untreated reference-end-for-untreated
      S9, A, Active, A, Test                     #! actual-arm-name-inconsistent
      S10, A, Active, B, Active                  #! actual-arm-code-inconsistent
    ex: |
      USUBJID, EXTRT
      S1, A
      S4, B
      S2, A   #! exposure-without-arm
      S3, A   #! exposure-for-untreated
    suppdm: |
      USUBJID, QNAM
      S1, RACE1
      S2, RACEOTH
      S2, RACE1   #! races-without-multiple

# The guide's version decides, where DM has no ARMNRS to show it.
- spec: {standard: guide/guide.csv}
  files:
    guide/guide.csv: "@sdtm_guide.csv"
    dm: "USUBJID, ARMCD, AGETXT\nS1, SCRNFAIL, 18-65"
  fault: {guide/guide.csv: [[v3.2, v3.4]]}
  catches: {arm-is-a-reason: DM.ARMCD, age-range-variable: DM.AGETXT}

- files:
    se: |
      USUBJID, SESEQ:n, ETCD, SEUPDES, TAETORD:n, EPOCH, SESTDTC, SEENDTC
      S1, 1, SCRN, , 1, SCREENING, 2021-01-01, 2021-01-10
      S1, 2, UNPLAN, Paused, , , 2021-01-10T08:00, 2021-01-10T09:00
      S1, 3, TRT, , 2, TREATMENT, 2021-01-10T09:00
      S2, 1, SCRN, , , , 2021-01-01, 2021-01-09          #! elements-not-contiguous
      S2, 3, TRT, Paused, , , 2021-02-01, 2021-03-01     #! planned-element-described
      S2, 2, RUNIN, , , , 2021-01-10                     #! element-end-missing
      S3, 1, TRT, , , , 2021-02-01                       #! element-sequence-out-of-order
      S3, 2, SCRN, , , , 2021-01-01, 2021-02-01          #!
    ta: |
      ARMCD, TAETORD:n
      A, 1
      A, 1.5   #! element-order-not-whole
    tv: "VISITNUM:n, VISITDY:n\n1, -7\n2, 1"
    sv: |
      USUBJID, VISITNUM:n, VISITDY:n, SVPRESP, SVSTDTC, TAETORD:n, EPOCH
      S1, 1, -7, Y, 2021-01-10, 1, SCREENING
      S1, 2, 1, Y, 2021-01-10, 2, TREATMENT
      S1, 2.1, , , 2021-01-12, 2, TREATMENT
      S1, 2.2, , , 2021-01-13, 1, SCREENING   #! visit-epoch-differs-from-se visit-order-differs-from-se
      S1, 2.3, 5                              #! unplanned-visit-flagged-with-day planned-day-not-in-tv
      S2, 1                                   #! planned-visit-not-flagged
      S2, 2, 2, Y                             #! planned-day-not-in-tv
      S2, 3, , Y                              #! visit-number-not-in-tv

- files:
    dm: "USUBJID, RFSTDTC\nS1, 2021-01-01"
    sv: "USUBJID, VISITNUM:n\nS1, 1"
    ec: |
      USUBJID, ECTRT, ECOCCUR, VISITNUM:n
      S1, A, Y, 1
      S1, A, N, 2
      S1, A, Y, 2   #! visit-not-in-sv
    lb: |
      USUBJID, LBTESTCD, LBDTC, LBDY:n
      S1, A, 2021-01-02, 2
      S1, A, , 2    #! dy-imputed
