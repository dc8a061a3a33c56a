- files:
    dm: |
      USUBJID, RFSTDTC, RFENDTC, RFXSTDTC, RFXENDTC, RFICDTC, BRTHDTC, DTHDTC
      S1, 2021-03-10, 2021-03, 2021-03-10T09:00, 2021-03-10, 2021-03-10, 1960, 2021-06
      S2, 2021-03-10, 2021-03-09            #! reference-start-after-end
      S3, , , 2021-04, 2021-03-31           #! first-dose-after-last
      S4, , , 2021-03-10, , 2021-03-11      #! consent-after-first-dose
      S5, 2021-03-10, , , , , 2022          #! birth-after-reference-start
    ae: |
      USUBJID, AETERM, AESTDTC, AEENDTC, AESTDY:n, AEENDY:n
      S1, Partial, 2021, 2021-03
      S1, Same day, 2021-03-10T23:00-05:00, 2021-03-10, -1, 1
      S1, Zones, 2021-04-05T10:00+02:00, 2021-04-05T09:00Z
      S1, Month unknown, 2021---31, 2021-01-01
      S1, Month of death, 2021-06-30
      S1, Zones, 2021-04-05T08:00-02:00, 2021-04-05T09:00Z  #! start-after-end
      S1, Minute, 2021-04-05T10:01, 2021-04-05T10:00        #! start-after-end
      S1, Days, , , 3, 2                                    #! start-day-after-end-day
      S1, Zero, , , 0                                       #! study-day-zero
      S1, Late, 2021-07-01                                  #! start-after-death
    lb: |
      USUBJID, LBTESTCD, LBDTC, LBENDTC
      S1, A, 2021-03-10, 2021-03-11
      S1, A, 2021-03-12, 2021-03-11   #! collection-after-end
      S1, A, , 2021-03-11             #! collection-date-missing

- files:
    dm: "USUBJID, RFSTDTC\nS1, 2020-02-28T10:00\nS2"
    ae: |
      USUBJID, AETERM, AEDTC, AEDY:n, AESTDTC, AESTDY:n, AEENDTC, AEENDY:n
      S1, Leap year, 2020-02-27, -1, 2020-02-28T08:00, 1, 2020-03-01, 3
      S1, Partial, 2020-02, , 2020
      S2, No reference, 2020-02-27
      S9, Not in DM, 2020-02-27, 4
      S1, x, 2020-02-27, , 2020-02-28, , 2020-03-01         #! dy-missing stdy-missing endy-missing
      S1, x, 2020-02, 1, 2020, 1, 2020-03, 3                #! dy-imputed stdy-imputed endy-imputed
      S2, x, 2020-02-27, 1                                  #! dy-imputed
      S1, x, 2020-02-27, 0, 2020-02-28, 0, 2020-03-01, 2    #! dy-wrong stdy-wrong endy-wrong

- files:
    dm: "USUBJID, RFSTDTC, RFENDTC\nS1, 2021, 2021\nS2"
    ce: |
      USUBJID, CETERM, CEOCCUR, CESTDTC, CEENDTC, CESTRF, CEENRF, CESTRTPT, CESTTPT, CEENRTPT, CEENTPT
      S1, x, N
      S1, x, Y, , , BEFORE, AFTER
      S1, x, , , , , , BEFORE, Day 1, ONGOING, Day 9
      S1, x, Y, 2021                                   #! event-end-missing
      S1, x, , , 2021                                  #! event-start-missing end-without-start
      S1, x, , 2021, 2021, , , BEFORE, , ONGOING       #! start-reference-point-missing end-reference-point-missing
      S2, x, , , , BEFORE, AFTER                       #! strf-without-reference enrf-without-reference
      S1, x, N, , , BEFORE                             #! timing-for-non-occurrence
    cm: |
      USUBJID, CMTRT, CMSTDTC, CMENDTC
      S1, x, 2021, 2021
      S1, x   #! intervention-start-missing intervention-end-missing
    ds: |
      USUBJID, DSTERM, DSSTDTC, DSDTC
      S1, x, 2021
      S1, x   #! event-undated event-start-missing

- files:
    vs: |
      USUBJID, VSTESTCD, VISITNUM:n, VSTPT, VSTPTNUM:n, VSELTM, VSTPTREF
      S1, A, 1, Early, 1, PT1H, Dose
      S2, A, 1, Early, 1, PT1H, Dose
      S1, A, 2, Early, 5, PT5H, Dose
      S3, A, 1, Early, 1, PT2H, Dose   #! elapsed-time-inconsistent
      S4, A, 1, Soon, 1, PT1H, Dose    #! time-point-name-inconsistent
      S5, A, 1, Early, 2, PT1H, Dose   #! time-point-number-inconsistent
      S1, A, 3, , 7                    #! time-point-name-missing
      S1, A, 3, Late, , PT9H           #! time-point-number-missing time-point-reference-missing

- files:
    tv: "VISITNUM:n, VISIT, VISITDY:n\n1, Start, 1\n2, End, 8"
    sv: |
      USUBJID, VISITNUM:n, VISIT, VISITDY:n, SVUPDES
      S1, 1, Start, 1
      S2, 1, Start, 1
      S1, 9.3, Unscheduled
      S1, 9.4, Unscheduled
      S2, 1.5, Extra, , Retest
      S1, 3, Third                 #! visit-number-not-in-tv planned-visit-differs-from-tv
      S1, 2, End, 9                #! planned-visit-differs-from-tv
      S2, 1.7, More, 4, Retest     #! unplanned-visit-has-planned-day
      S1, 1, Start, 1              #! visit-duplicated
    lb: |
      USUBJID, LBTESTCD, VISITNUM:n, VISIT, LBSTAT
      S1, A, 1, Start
      S2, A, 1, Start
      S1, A, 9.299999999999999, Unscheduled
      S2, A, 2, End, NOT DONE
      S2, B, 2, End            #! visit-not-in-sv
      S1, A, 1, Day 1          #! visit-not-in-sv visit-name-inconsistent visit-name-not-in-tv
      S1, A, 4, Start          #! visit-not-in-sv visit-number-inconsistent visit-name-not-in-tv

- files:
    ds: "USUBJID, DSTERM, DSSTDTC\nS1, Consent, 2021-01-01\nS1, Completed, 2021-05"
    ae: |
      USUBJID, AETERM, AESTDTC
      S1, x, 2021-05-31
      S1, x, 2021-06-01   #! event-after-disposition
    ex: |
      USUBJID, EXTRT, EXENDTC
      S1, x, 2021
      S1, x, 2022   #! exposure-after-disposition
