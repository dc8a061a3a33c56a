# What a define.xml says of its datasets and their keys.
defaults: {severity: error}
rules:
  - id: define-dataset-duplicate
    title: define.xml describes one dataset twice
    remedy: Remove or rename one of them.
    query: |
      SELECT dataset, line AS record
      FROM (SELECT dataset, line, row_number() OVER (PARTITION BY dataset ORDER BY dataset_order) AS copy FROM define_datasets) AS numbered
      WHERE copy > 1

  - id: define-class-unknown
    refs: SD9999
    title: A dataset's class in define.xml is missing or is not one of CDISC's
    remedy: Use a class such as FINDINGS, SPECIAL PURPOSE or BASIC DATA STRUCTURE.
    query: SELECT dataset, class AS value, line AS record FROM define_datasets WHERE known_class IS NULL

  - id: define-dataset-incomplete
    severity: warning
    title: A dataset's description in define.xml is incomplete
    remedy: Add it.
    query: |
      SELECT dataset, line AS record, concat_ws(', ',
          CASE WHEN label IS NULL THEN 'no label' END,
          CASE WHEN structure IS NULL THEN 'no structure' END,
          CASE WHEN leaf_id IS NULL AND NOT has_no_data THEN 'no link to its file' END) AS detail
      FROM define_datasets
      WHERE label IS NULL OR structure IS NULL OR (leaf_id IS NULL AND NOT has_no_data)

  - id: define-dataset-link-wrong
    severity: warning
    title: A dataset in define.xml links to a file of another name
    remedy: Link to the dataset's own file.
    query: |
      SELECT dataset, href AS value, line AS record FROM define_datasets
      WHERE strpos('/' || upper(href), '/' || dataset || '.') = 0

  - id: define-dataset-without-variables
    title: A dataset in define.xml has no variables
    remedy: List them.
    query: |
      SELECT datasets.dataset, datasets.line AS record
      FROM define_datasets AS datasets
      LEFT JOIN define_variables AS variables ON variables.dataset = datasets.dataset
      WHERE variables.dataset IS NULL

  - id: define-keys-missing
    severity: warning
    title: A dataset in define.xml has no keys
    remedy: Give a KeySequence to the variables that identify a record.
    query: |
      SELECT datasets.dataset, datasets.line AS record
      FROM define_datasets AS datasets
      LEFT JOIN define_keys AS keyed ON keyed.dataset = datasets.dataset
      WHERE keyed.dataset IS NULL

  - id: define-key-unknown
    title: A key in define.xml is not a variable of its dataset
    remedy: Correct the list of keys.
    query: |
      SELECT keyed.dataset, keyed.variable, keyed.line AS record
      FROM define_keys AS keyed
      LEFT JOIN define_variables AS variables ON variables.dataset = keyed.dataset AND variables.variable = keyed.variable
      WHERE variables.variable IS NULL

  - id: define-$name-duplicate
    title: Two variables of a dataset in define.xml have the same $what
    remedy: Give each its own.
    query: |
      SELECT dataset, variable, CAST($column AS TEXT) AS value, line AS record
      FROM (
          SELECT dataset, variable, key_sequence, variable_order, line,
              row_number() OVER (PARTITION BY dataset_oid, dataset, $column ORDER BY variable_order, line) AS copy
          FROM define_variables WHERE $column IS NOT NULL
      ) AS numbered
      WHERE copy > 1
    variants:
      - {name: variable, what: name, column: variable}
      - {name: order, what: order number, column: variable_order}
      - {name: key, what: place among the keys, column: key_sequence}
