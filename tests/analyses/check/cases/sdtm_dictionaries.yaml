# The terms and codes are invented.
- spec: {dictionaries: {meddra: meddra}}
  files:
    meddra/llt.asc: 1$Hiccups$$
    meddra/pt.asc: 2$Hiccup$$
    meddra/hlt.asc: 3$Reflexes$$
    meddra/hlgt.asc: 4$Signs$$
    meddra/soc.asc: 5$Chest$$
    ae: |
      AETERM, AEDECOD, AEPTCD:n, AELLT, AELLTCD:n, AEHLT, AEHLTCD:n, AEHLGT, AEHLGTCD:n, AEBODSYS, AEBDSYCD:n, AESOC, AESOCCD:n
      x, Hiccup, 2, Hiccups, 1, Reflexes, 3, Signs, 4, Chest, 5, Chest, 5
      x
      x, Hiccups, 1, Hiccup, 2, Signs, 4, Reflexes, 3, Signs, 4, Signs, 4 #! decod-not-in-meddra ptcd-not-in-meddra llt-not-in-meddra lltcd-not-in-meddra hlt-not-in-meddra hltcd-not-in-meddra hlgt-not-in-meddra hlgtcd-not-in-meddra bodsys-not-in-meddra bdsycd-not-in-meddra soc-not-in-meddra soccd-not-in-meddra
      x, HICCUP, 2, HICCUPS, 1, REFLEXES, 3, SIGNS, 4, CHEST, 5, CHEST, 5 #! decod-case-wrong llt-case-wrong hlt-case-wrong hlgt-case-wrong bodsys-case-wrong soc-case-wrong

- spec: {dictionaries: {unii: lists/terms.csv, snomed: lists/terms.csv, medrt: lists/terms.csv}}
  files:
    lists/terms.csv: "code,term\nA1,Alpha\nB2,Beta"
    ts: |
      TSPARMCD, TSVAL, TSVALCD
      CURTRT, ALPHA, A1
      CURTRT, Gamma, A1 #! ts-curtrt-term-unknown
      CURTRT, Alpha, C3 #! ts-curtrt-code-unknown
      CURTRT, Alpha, B2 #! ts-curtrt-code-mismatch
      COMPTRT, ALPHA, A1
      COMPTRT, Gamma, A1 #! ts-comptrt-term-unknown
      COMPTRT, Alpha, C3 #! ts-comptrt-code-unknown
      COMPTRT, Alpha, B2 #! ts-comptrt-code-mismatch
      TRT, ALPHA, A1
      TRT, Gamma, A1 #! ts-trt-term-unknown
      TRT, Alpha, C3 #! ts-trt-code-unknown
      TRT, Alpha, B2 #! ts-trt-code-mismatch
      INDIC, ALPHA, A1
      INDIC, Gamma, A1 #! ts-indic-term-unknown
      INDIC, Alpha, C3 #! ts-indic-code-unknown
      INDIC, Alpha, B2 #! ts-indic-code-mismatch
      PCLAS, ALPHA, A1
      PCLAS, Gamma, A1 #! ts-pclas-term-unknown
      PCLAS, Alpha, C3 #! ts-pclas-code-unknown
      PCLAS, Alpha, B2 #! ts-pclas-code-mismatch

- spec: {dictionaries: {meddra: meddra}}
  files:
    meddra/llt.asc: "11$Hiccups$21$$$$$$$Y$$\n12$Singultus$21$$$$$$$N$$\n13$Itch$22$$$$$$$Y$$"
    meddra/pt.asc: "21$Hiccup$$51$\n22$Pruritus$$53$"
    meddra/hlt.asc: "31$Reflexes$\n32$Spasms$\n33$Itches$"
    meddra/hlgt.asc: "41$Breathing$\n42$Movement$\n43$Surface$"
    meddra/soc.asc: "51$Chest$\n52$Nerves$\n53$Skin$"
    meddra/mdhier.asc: "21$31$41$51$\n21$32$42$52$\n22$33$43$53$"
    ae: |
      AETERM, AELLT, AELLTCD:n, AEDECOD, AEPTCD:n, AEHLT, AEHLGT, AEBODSYS, AESOC
      x, Hiccups, 11, Hiccup, 21, Reflexes, Breathing, Chest, Chest
      x, Hiccups, 11, Hiccup, 21, Spasms, Movement, Nerves, Chest
      x, Singultus, , Hiccup                      #! llt-not-current
      x, , 12                                     #! llt-not-current
      x, , , Hiccup, 22                           #! meddra-code-mismatch
      x, Itch, , Hiccup                           #! meddra-hierarchy-wrong
      x, , , Hiccup, , Itches                     #! meddra-hierarchy-wrong
      x, , , Hiccup, , Reflexes, Movement         #! meddra-hierarchy-wrong
      x, , , Hiccup, , , , Skin                   #! meddra-hierarchy-wrong
      x, , , Hiccup, , , , Nerves, Nerves         #! soc-not-primary

- spec: {dictionaries: {meddra: meddra}}
  files: {meddra/llt.asc: &term 1$A$, meddra/pt.asc: *term, meddra/hlt.asc: *term, meddra/hlgt.asc: *term, meddra/soc.asc: *term,
    meddra/mdhier.asc: 1$1$1$1$, ae: "AETERM\nx"}
  fault: {meddra/mdhier.asc: null}
  catches: {meddra-hierarchy-absent: 1}
