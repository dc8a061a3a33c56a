/* A macro call of the kind that teams already have. trialsql runs it as it stands; SAS is not needed. */
proc format;
  value $AESEV 'MILD' = 'Mild' 'MODERATE' = 'Moderate' 'SEVERE' = 'Severe';
run;

%FREQSUBJ1(TableID=%str(Table 14.3.2),
  Title=%str(Serious Adverse Events by Organ Class, Term and Worst Severity # Safety Population),
  Popu=SAFFL, Indata=ADaM.ADAE, Where=%str(TRTEMFL='Y' and AESER='Y'),
  Analvar=%str(AESOC # AEDECOD@freq=%str(Study Drug 20mg) # AESEV@preloadfmt=$AESEV.),
  ADSL_TRT=TRT01A/TRT01AN, Total=%str(Study Drug 10mg # Study Drug 20mg));
