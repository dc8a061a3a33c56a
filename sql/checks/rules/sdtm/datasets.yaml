# Which datasets a study has, and how they are named and split.
rules:
  - needs: study
    title: There is no $domain dataset
    remedy: Add it, or explain its absence in the reviewer's guide.
    query: |
      SELECT '$domain' AS dataset FROM study_datasets
      HAVING count(*) FILTER (WHERE domain = '$domain') = 0 AND count(*) FILTER (WHERE standard_domain <> 'SIMPLIFIED TS') > 0
    variants:
      - {id: dm-missing, refs: SD1020 FDAC001 TRC1736 CORE-000581 CG0368, domain: DM, severity: error, remedy: "Add it. FDA's gateway rejects a study without one."}
      - {id: ts-missing, refs: SD1115 FDAC002 TRC1734, domain: TS, severity: error, remedy: "Add it. FDA's gateway rejects a study without one."}
      - {id: ae-missing, refs: SD1106 FDAC005, domain: AE, for: sdtm}
      - {id: lb-missing, refs: SD1107 FDAC006, domain: LB, for: sdtm}
      - {id: vs-missing, refs: SD1108 FDAC007, domain: VS, for: sdtm}
      - {id: ex-missing, refs: SD1109 FDAC004, domain: EX}
      - {id: ds-missing, refs: SD1110 FDAC003, domain: DS}
      - {id: se-missing, refs: SD1111 FDAC008, domain: SE}
      - {id: ta-missing, refs: SD1112 FDAC009, domain: TA}
      - {id: te-missing, refs: SD1113 FDAC010, domain: TE}
      - {id: tx-missing, domain: TX, for: send, severity: error}

  - id: mb-missing
    refs: SD1061 FDAC012
    needs: study
    title: There are susceptibility tests in MS, but no MB dataset
    remedy: Add the organisms that were found, in MB.
    query: |
      SELECT 'MB' AS dataset FROM study_datasets
      HAVING count(*) FILTER (WHERE domain = 'MS') > 0 AND count(*) FILTER (WHERE domain = 'MB') = 0

  - id: pc-missing
    refs: CORE-000183 CG0318
    needs: study
    title: There are pharmacokinetic parameters in PP, but no PC dataset
    remedy: Add the concentrations that they were calculated from.
    query: |
      SELECT 'PC' AS dataset FROM study_datasets
      HAVING count(*) FILTER (WHERE domain = 'PP') > 0 AND count(*) FILTER (WHERE domain = 'PC') = 0

  - for: sdtm
    severity: error
    title: $domain is reserved for nonclinical studies
    remedy: Leave it out, or give a custom domain another code.
    query: SELECT dataset FROM study_datasets WHERE domain = '$domain'
    variants:
      - {id: sj-in-sdtm, refs: CORE-000044 CG0646, domain: SJ}
      - {id: tp-in-sdtm, refs: CORE-000043 CG0648, domain: TP}
      - {id: tt-in-sdtm, refs: CORE-000042 CG0647, domain: TT}

  - id: findings-about-parent-absent
    refs: CORE-000540 CG0333
    severity: note
    needs: study
    title: The FA dataset is named for a domain that the study does not have
    remedy: Name each part for the domain that its findings are about.
    query: |
      SELECT part.dataset FROM study_datasets AS part
      LEFT JOIN study_datasets AS parent ON parent.domain = substring(part.dataset, 3)
      WHERE part.dataset LIKE 'FA__' AND parent.domain IS NULL

  - id: dataset-class-unknown
    refs: SD9999
    severity: error
    title: The dataset belongs to no SDTM class
    remedy: Model it as events, interventions or findings, with that class's topic variable.
    query: |
      SELECT s.dataset FROM study_datasets AS s
      LEFT JOIN (SELECT DISTINCT domain FROM reference_variables) AS known ON known.domain = s.standard_domain
      -- An unknown class in define.xml is reported there.
      LEFT JOIN define_datasets AS d ON d.dataset = s.described_as AND d.class IS NOT NULL
      WHERE s.class IS NULL AND s.problem IS NULL AND known.domain IS NULL AND d.dataset IS NULL

  - id: split-name-invalid
    refs: SD1095 FDAC072
    severity: error
    title: A part of a split domain is wrongly named
    remedy: Name each part by its domain and one or two more characters, and keep the whole domain in another folder.
    query: |
      SELECT dataset FROM (
          SELECT dataset, domain, split, count(*) OVER (PARTITION BY domain) AS parts FROM study_datasets
      ) AS counted
      -- Findings About is split by parent domain, and a general FA may stand beside those parts.
      WHERE (parts > 1 AND NOT split AND domain NOT IN ('FA', 'SUPPFA')) OR length(dataset) > length(domain) + 2

  - id: split-lengths-differ
    refs: SD1116 FDAC159
    title: The variable's length differs between the datasets of a split domain
    remedy: Give it one length in every part, so that nothing is cut when they are appended.
    query: |
      SELECT dataset, variable, CAST(length AS TEXT) AS value, 'elsewhere it is ' || CAST(widest AS TEXT) AS detail
      FROM (SELECT dataset, variable, length, max(length) OVER (PARTITION BY domain, variable) AS widest FROM study_variables) AS v
      WHERE length < widest

  - id: domain-value-wrong
    refs: SD0004 FDAC056 CORE-000598 CG0413 SEND1
    severity: error
    title: DOMAIN does not match the dataset's name
    remedy: Correct the value, or rename the dataset.
    values: |
      SELECT x.dataset, x.variable, x.value FROM study_values AS x
      JOIN study_datasets AS s ON s.dataset = x.dataset
      WHERE x.variable = 'DOMAIN' AND x.value <> s.domain AND (x.value <> substring(s.dataset, 1, 2) OR s.class = 'Associated Persons')
