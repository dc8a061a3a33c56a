# ADaM: dates, the basic and occurrence structures, and time to event.
- family: adam
  files:
    adsl: |
      USUBJID, TRTSDT:d, RANDDT:d, DTHDT:d
      S1, 2021-01-10, 2021-01-05, 2021-06-01
    adae: |
      USUBJID, AETERM, AESTDTC, AEENDTC, ASTDT:d, ASTDTF, AENDT:d, AENDTF, ASTDY:n
      S1, x, 2021-01-10T08, 2021-01   , 2021-01-10,  , 2021-01-31, D, 1
      S1, x, 2021-01-09   ,           , 2021-01-09,  ,           ,  , -1
      S1, x, 2021-01-10   , 2021-01-10, 2021-01-10,  , 2021-01-10,  , 6
      S1, x,              ,           , 2021-01-11,  , 2021-01-10,  ,      #! adam-start-after-end
      S1, x,              ,           , 2021-01-10,  ,           ,  , 0    #! adam-day-zero
      S1, x,              ,           , 2021-01-12,  ,           ,  , 2    #! adam-day-wrong
      S1, x,              ,           , 2021-01-12, X,           ,  ,      #! adam-date-imputation-value
      S1, x,              ,           ,           , D,           ,  ,      #! adam-imputation-without-date
      S1, x, 2021-02      ,           , 2021-02-01,  ,           ,  ,      #! adam-start-imputed-unflagged
      S1, x,              , 2021      ,           ,  , 2021-12-31,  ,      #! adam-end-imputed-unflagged
      S1, x, 2021-02-03   ,           , 2021-03-02,  ,           ,  ,      #! adam-start-differs-from-collected
      S1, x,              , 2021-02-03,           ,  , 2021-03-02,  ,      #! adam-end-differs-from-collected
      S1, x,              ,           , 2021-06-02,  ,           ,  ,      #! adam-starts-after-death
    adlb: |
      USUBJID, PARAMCD, LBDTC, DTYPE, ADT:d, ADTM:dt, ATMF, ASTDTM:dt, AENDTM:dt
      S1, ALT, 2021-01-10, , 2021-01-10, 2021-01-10T23:59:00, H, 2021-01-10T08:00:00, 2021-01-10T08:00:00
      S1, ALT, 2021-01-10, LOCF, 2021-02-10, , , ,
      S1, ALT, 2021-01-10, , 2021-02-10, , , ,                            #! adam-date-differs-from-collected
      S1, ALT, , , 2021-01-11, 2021-01-10T23:59:00, , ,                   #! adam-date-differs-from-datetime
      S1, ALT, , , 2021-01-10, 2021-01-10T23:59:00, D, ,                  #! adam-time-imputation-value
      S1, ALT, , , , , , 2021-01-10T08:01:00, 2021-01-10T08:00:00         #! adam-start-time-after-end

- family: adam
  files:
    adlb: |
      USUBJID, PARAMCD, PARAM, PARAMN:n, PARCAT1, AVISIT, AVISITN:n, ATPT, ATPTN:n, TRTP, TRTPN:n, TRTA, TRTAN:n, APERIOD:n, APERIODC
      S1, ALT, Alanine, 1, LIVER, Week 1, 1, Pre, 1, A, 1, A, 1, 1, One
      S2, ALT, Alanine, 1, LIVER, Week 1, 1, Pre, 1, A, 1, A, 1, 1, One
      S1, NA , Sodium , 2, SALTS, Week 1, 7, Pre, 5, A, 1, A, 1, 1, One
      S1,    ,        ,  ,      ,       ,  ,    ,  ,  ,  ,  ,  ,  ,        #! bds-parameter-missing
      S1, 1ALT, First ,  ,      ,       ,  ,    ,  ,  ,  ,  ,  ,  ,        #! bds-parameter-code-form
      S1, ALTERNATE, Second, ,  ,       ,  ,    ,  ,  ,  ,  ,  ,  ,        #! bds-parameter-code-form
      S1, ALT, Alanin ,  , LIVER,       ,  ,    ,  ,  ,  ,  ,  ,  ,        #! bds-parameter-names
      S1, ALT, Alanine, 3, LIVER,       ,  ,    ,  ,  ,  ,  ,  ,  ,        #! adam-parameter-code
      S1, ALT, Alanine, 1, SALTS,       ,  ,    ,  ,  ,  ,  ,  ,  ,        #! bds-parameter-category
      S1, ALT, Alanine, 1, LIVER, Week 2, 1,    ,  ,  ,  ,  ,  ,  ,        #! adam-visit-code
      S1, ALT, Alanine, 1, LIVER,       ,  , Pre, 2,  ,  ,  ,  ,  ,        #! adam-timepoint-code
      S1, ALT, Alanine, 1, LIVER,       ,  ,    ,  , A, 2,  ,  ,  ,        #! adam-planned-treatment-code
      S1, ALT, Alanine, 1, LIVER,       ,  ,    ,  ,  ,  , B, 1,  ,        #! adam-actual-treatment-code
      S1, ALT, Alanine, 1, LIVER,       ,  ,    ,  ,  ,  ,  ,  , 2, One    #! adam-period-name

- family: adam
  files:
    adlb: |
      USUBJID, PARAMCD, BASETYPE, ABLFL, ANL01FL, AVAL:n, BASE:n, AVALC, BASEC, ANRIND, BNRIND, ATOXGR, BTOXGR
      S1, ALT, LAST , Y, Y, 5, 5, five, five, LOW , LOW , 1, 1
      S1, ALT, LAST ,  , Y, 9, 5, nine, five, HIGH, LOW , 2, 1
      S1, ALT, FIRST, Y,  , 4, 4,     ,     ,     ,     ,  ,
      S1, AST,      , Y,  , 3, 3,     ,     ,     ,     ,  ,
      S2, AST,      , Y,  , 3, 3,     ,     ,     ,     ,  ,
      S2, AST,      , Y,  , 4, 3,     ,     ,     ,     ,  ,     #! bds-baseline-duplicate
      S3, AST,      , Y,  ,  ,  ,     ,     ,     ,     ,  ,     #! bds-baseline-empty
      S4, AST,      ,  ,  , 3, 2,     ,     ,     ,     ,  ,     #! bds-baseline-record-absent
      S1, ALT, FIRST,  ,  , 9, 5,     ,     ,     ,     ,  ,     #! bds-base-wrong
      S1, ALT, LAST ,  ,  , 9, 5,     , nine,     ,     ,  ,     #! bds-base-text-wrong
      S1, ALT, LAST ,  ,  , 9, 5,     ,     ,     , HIGH,  ,     #! bds-base-range-wrong
      S1, ALT, LAST ,  ,  , 9, 5,     ,     ,     ,     ,  , 2   #! bds-base-grade-wrong
      S5, ALT,      , Y,  , 9, 9,     ,     ,     ,     ,  ,     #! bds-baseline-type-missing
      S1, ALT, LAST , N,  , 9, 5,     ,     ,     ,     ,  ,     #! adam-baseline-flag-no
      S1, ALT, LAST ,  , N, 9, 5,     ,     ,     ,     ,  ,     #! adam-analysis-flag-no

- family: adam
  files:
    adlb: |
      USUBJID, PARAMCD, AVAL:n, BASE:n, CHG:n, PCHG:n, R2BASE:n, A1LO:n, R2A1LO:n, A1HI:n, R2A1HI:n
      S1, ALT, 0.4, 0.3, 0.1, 33.3, 1.33, 0.2, 2, 0.8, 0.5
      S1, ALT, 1, 0, 1, , , 0, , ,
      S1, ALT, -1, -2, 1, 50, 0.5, , , ,
      S1, ALT, -1, -2, 1, -50, 0.5, , , ,
      S1, ALT, 4, 3, -1, , , , , ,               #! bds-change-wrong
      S1, ALT, 0.0004, 0.0003, 0, , , , , ,      #! bds-change-wrong
      S1, ALT, 4, , 4, , , , , ,                 #! bds-change-from-nothing
      S1, ALT, 4, 3, 1, 25, , , , ,              #! bds-percent-change-wrong
      S1, ALT, 4, 0, 4, 100, , , , ,             #! bds-percent-change-wrong
      S1, ALT, 4, 3, 1, , 0.75, , , ,            #! bds-ratio-to-base-wrong
      S1, ALT, 4, 3, 1, , , 2, 0.5, ,            #! bds-ratio-to-low-wrong
      S1, ALT, 4, 3, 1, , , , , 8, 2             #! bds-ratio-to-high-wrong
    advs: |
      USUBJID, PARAMCD, AVAL:n, AVALC, AVALCAT1, CHG:n, CHGCAT1, CRIT1, CRIT1FL, ANRLO:n, ANRHI:n, ANRIND
      S1, HR, 60, sixty, <70, 1, UP, Fast, N, 60, 100, NORMAL
      S2, HR, 60, sixty, <70, 1, UP, Fast, N, 61, 100, LOW
      S1, BP, 60, 60.0, <90, 1, SAME, High, N, 10, 50, HIGH
      S1, HR, 60, six, , , , , , , ,             #! bds-value-text
      S1, HR, 60, , >=70, , , , , , ,            #! bds-value-category
      S1, HR, 61, , , 1, DOWN, , , , ,           #! bds-change-category
      S1, HR, 62, , , , , , Y, , ,               #! bds-criterion-missing
      S1, HR, 63, , , , , Slow, N, , ,           #! bds-criterion-varies
      S1, HR, 64, , , , , , , 100, 60,           #! bds-range-reversed
      S1, HR, 120, , , , , , , 60, 100, NORMAL   #! bds-range-indicator-wrong
      S1, HR, 80, , , , , , , 60, 100, HIGH      #! bds-range-indicator-wrong
    adqs: |
      USUBJID, PARAMCD, DTYPE, ADY:n, AWLO:n, AWHI:n, AWTARGET:n, AWTDIFF:n, AWU
      S1, Q1, , 14, 2, 14, 8, 6, DAYS
      S1, Q1, , -2, , 1, 1, 2, DAYS
      S1, Q1, LOCF, 14, 15, 28, 22, 6, DAYS
      S1, Q1, , 14, 1, 3, 2, 0, WEEKS
      S1, Q1, , 15, 2, 14, 8, 7, DAYS   #! bds-outside-window
      S1, Q1, , 14, 2, 14, 8, 5, DAYS   #! bds-window-distance-wrong

- family: adam
  files:
    adsl: |
      USUBJID, TRTSDT:d, TRTEDT:d
      S1, 2021-01-10, 2021-02-10
      S2,           ,
      S3, 2021-01-10, 2021-02-10
    adae: |
      USUBJID, AETERM, AEDECOD, AEBODSYS, TRTEMFL, ASTDT:d, AENDT:d, ADURN:n, ADURU, AOCCFL, AOCCSFL, AOCCPFL
      S1, x, Rash, Skin, Y, 2021-01-10, 2021-01-12, 3, DAYS, Y,  ,
      S1, x, Rash, Skin, Y, 2021-01-11,           ,  ,     ,  , Y,
      S1, x, Rash, Skin, Y, 2021-01-11,           ,  ,     ,  ,  , Y
      S1, x, Cough, Lung, , 2021-01-09, 2021-01-22, 2, WEEKS, , Y, Y
      S1, x, Rash, Skin, Y, 2021-01-12,           ,  ,     , Y,  ,     #! occds-first-event-duplicate
      S1, x, Itch, Skin, Y, 2021-01-12,           ,  ,     ,  , Y,     #! occds-first-in-class-duplicate
      S1, x, Rash, Skin, Y, 2021-01-12,           ,  ,     ,  ,  , Y   #! occds-first-of-term-duplicate
      S1, x,     ,     ,  ,           ,           ,  ,     ,  ,  ,     #! occds-event-uncoded
      S1, x, Rash, Lung,  ,           ,           ,  ,     ,  ,  ,     #! occds-term-in-two-classes
      S1, x, Rash, Skin, Y, 2021-01-09,           ,  ,     ,  ,  ,     #! occds-emergent-before-treatment
      S2, x, Rash, Skin, Y, 2021-01-09,           ,  ,     , Y,  ,     #! occds-emergent-untreated
      S1, x, Rash, Skin,  , 2021-02-10,           ,  ,     ,  ,  ,     #! occds-on-treatment-not-emergent
      S1, x, Rash, Skin,  ,           ,           ,  ,     ,  , N,     #! occds-occurrence-flag-no
      S3, x, Rash, Skin, Y, 2021-01-11,           ,  ,     ,  ,  ,     #! occds-first-event-unflagged
      S1, x, Rash, Skin, Y, 2021-01-10, 2021-01-12, 4, DAYS,  ,  ,     #! occds-duration-wrong
      S1, x, Rash, Skin, Y, 2021-01-10, 2021-01-12, 3,     ,  ,  ,     #! occds-duration-without-unit

- family: adam
  files:
    adsl: |
      USUBJID, DTHDT:d
      S1, 2021-03-02
    adtte: |
      USUBJID, PARAMCD, AVAL:n, CNSR:n, STARTDT:d, ADT:d, CNSDTDSC
      S1, OS , 61  , 0  , 2021-01-01, 2021-03-02,
      S2, OS , 10  , 2  , 2021-01-01, 2021-01-10, Last visit
      S3, OS , 1   , 1  , 2021-01-01, 2021-01-01,
      S1, PFS, 2.0 , 0  , 2021-01-01, 2021-03-02,
      S2, PFS, 12.0, 1  , 2021-01-01, 2021-12-31,
      S3, OS , 1   , 1  , 2021-01-01, 2021-01-01,              #! tte-subject-duplicate
      S4, OS , 1   , -1 , 2021-01-01, 2021-01-01,              #! tte-censor-value
      S5, OS , 1   , 0.5, 2021-01-01, 2021-01-01,              #! tte-censor-value
      S6, OS , 1   ,    , 2021-01-01, 2021-01-01,              #! tte-censor-missing
      S7, OS ,     , 0  , 2021-01-01, 2021-01-01,              #! tte-time-missing
      S8, OS , -1  , 0  ,           ,           ,              #! tte-time-negative
      S9, OS , 0   , 0  , 2021-01-02, 2021-01-01,              #! tte-ends-before-origin
      SA, OS , 9   , 0  , 2021-01-01, 2021-01-10,              #! tte-time-wrong
      SB, OS , 1   , 0  , 2021-01-01, 2021-01-01, Last visit   #! tte-event-with-censoring-note
      S1, DOR, 62  , 1  , 2021-01-01, 2021-03-03,              #! tte-after-death

- family: adam
  files:
    adsl: "USUBJID, SAFFL\nS1, N"
    adae: |
      USUBJID, AETERM, SAFRFL, ITTPFL, AESTDTC, ASTDT:d, AEENDTC, AENDT:d
      S1, Rash, Y, Y, 2021-03, 2021-03-15, 2021, 2021-12-31
      S1, Rash, N                                                #! adam-record-flag-no
      S1, Rash, , N                                              #! adam-record-flag-no
      S1, Rash, , , 2021-03, 2021-04-01, 2021, 2022-01-01        #! adam-start-outside-collected adam-end-outside-collected
      S1, Rash, , , 2021-03-01                                   #! adam-start-differs-from-collected
