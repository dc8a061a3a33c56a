# What a define.xml says of its variables and value-level items.
defaults: {severity: warning}
rules:
  - id: define-label-missing
    title: A variable in define.xml has no label
    remedy: Add its description.
    query: SELECT dataset, variable, line AS record FROM define_variables WHERE variable IS NOT NULL AND label IS NULL

  - id: define-data-type-unknown
    severity: error
    title: A data type in define.xml is missing or unknown
    remedy: Use text, integer, float, or one of the types for dates, times and durations.
    query: |
      {% import "checks/rules/define/macros.sql" as d %}
      SELECT dataset, variable, data_type AS value, line AS record, item AS detail FROM {{ d.items() }}
      WHERE coalesce(data_type, '') NOT IN ('text', 'integer', 'float', 'date', 'datetime', 'time', 'partialDate',
          'partialTime', 'partialDatetime', 'incompleteDatetime', 'durationDatetime', 'intervalDatetime')

  - id: define-length-missing
    title: A text or numeric variable in define.xml has no length
    remedy: Add its Length, as a whole number.
    query: |
      {% import "checks/rules/define/macros.sql" as d %}
      SELECT dataset, variable, line AS record, item AS detail FROM {{ d.items() }}
      WHERE data_type IN ('text', 'integer', 'float') AND length IS NULL AND NOT has_values

  - id: define-origin-missing
    title: A variable in define.xml has no origin
    remedy: Give one for the variable, or for each of its value-level items.
    query: |
      SELECT variables.dataset, variables.variable, variables.line AS record
      FROM define_variables AS variables
      JOIN define_datasets AS datasets ON datasets.oid = variables.dataset_oid
      LEFT JOIN define_values AS items ON items.dataset = variables.dataset AND items.variable = variables.variable
      WHERE variables.variable IS NOT NULL AND variables.origin IS NULL AND items.origin IS NULL
          AND NOT variables.has_no_data AND NOT datasets.has_no_data
          AND NOT coalesce(items.has_no_data, FALSE)
      GROUP BY variables.dataset, variables.variable, variables.line

  - id: define-origin-unknown
    title: An origin is not one that this version of Define-XML has
    remedy: Use Derived, Assigned, Protocol or Predecessor; for collected data, CRF or eDT in 2.0 and Collected in 2.1.
    query: |
      {% import "checks/rules/define/macros.sql" as d %}
      SELECT dataset, variable, origin AS value, line AS record, item AS detail FROM {{ d.items() }}
      WHERE CASE
          WHEN define_version = '1.0' OR origin IN ('Derived', 'Assigned', 'Protocol', 'Predecessor') THEN FALSE
          WHEN standard = 'SENDIG' AND define_version = '2.0' THEN upper(origin) NOT IN ('COLLECTED', 'DERIVED', 'OTHER', 'NOT AVAILABLE', 'CRF', 'EDT')
          WHEN define_version = '2.0' THEN origin NOT IN ('CRF', 'eDT')
          ELSE origin NOT IN ('Collected', 'Not Available', 'Other') END

  - id: define-method-missing
    title: A derived variable in define.xml has no method
    remedy: Say how it is derived, for the variable or for each of its value-level items.
    query: |
      {% import "checks/rules/define/macros.sql" as d %}
      SELECT items.dataset, items.variable, items.line AS record, item AS detail FROM {{ d.items() }}
      LEFT JOIN (SELECT DISTINCT dataset, variable FROM define_variables WHERE method_oid IS NOT NULL) AS explained
          ON explained.dataset = items.dataset AND explained.variable = items.variable
      WHERE define_version <> '1.0' AND upper(origin) = 'DERIVED' AND method_oid IS NULL AND NOT has_values
          AND explained.variable IS NULL

  - id: define-page-missing
    title: A variable from the case report form has no page in define.xml
    remedy: Name the pages of the annotated form.
    query: |
      {% import "checks/rules/define/macros.sql" as d %}
      SELECT dataset, variable, line AS record, item AS detail FROM {{ d.items() }}
      WHERE origin = 'CRF' AND pages IS NULL AND NOT has_values

  - id: define-predecessor-missing
    title: A copied variable in define.xml does not name its source
    remedy: Describe the origin as DATASET.VARIABLE.
    query: |
      {% import "checks/rules/define/macros.sql" as d %}
      SELECT dataset, variable, line AS record, item AS detail FROM {{ d.items() }}
      WHERE define_version <> '1.0' AND origin = 'Predecessor' AND origin_text IS NULL AND NOT has_values

  - id: define-value-longer-than-variable
    severity: note
    title: A value-level item in define.xml is longer than its variable
    remedy: Correct one of the two lengths.
    query: |
      SELECT items.dataset, items.variable, CAST(max(items.length) AS TEXT) AS value, min(items.line) AS record,
          'the variable has ' || CAST(variables.length AS TEXT) AS detail
      FROM define_values AS items
      JOIN define_variables AS variables ON variables.dataset = items.dataset AND variables.variable = items.variable
      WHERE items.data_type = 'text' AND variables.data_type = 'text' AND items.length > variables.length
          AND items.value_list_oid = variables.value_list_oid
      GROUP BY items.dataset, items.variable, variables.length

  - id: define-where-missing
    severity: error
    title: A value-level item in define.xml has no where clause
    remedy: Give it a where clause.
    query: |
      SELECT dataset, variable, item_oid AS value, items.line AS record
      FROM define_values AS items CROSS JOIN define_study AS study
      WHERE where_oid IS NULL AND define_version <> '1.0'

  - id: define-where-malformed
    severity: error
    title: A where clause in define.xml has an unknown comparator, or several values for one that takes one
    remedy: Use IN or NOTIN for a list, and EQ, NE, LT, LE, GT or GE for one value.
    query: |
      SELECT dataset, variable, comparator AS value, min(line) AS record, where_oid AS detail
      FROM define_where
      GROUP BY where_oid, condition, dataset, variable, comparator
      HAVING coalesce(comparator, '') NOT IN ('IN', 'NOTIN', 'EQ', 'NE', 'LT', 'LE', 'GT', 'GE')
          OR (comparator NOT IN ('IN', 'NOTIN') AND count(DISTINCT value) > 1)

  - id: define-where-value-unknown
    title: A where clause in define.xml tests for a value that its variable's codelist lacks
    remedy: Correct the value, or add it to the codelist. As it is, no valid record matches.
    query: |
      SELECT DISTINCT tested.dataset, tested.variable, tested.value, tested.line AS record, tested.where_oid AS detail
      FROM define_where AS tested
      JOIN define_items AS items ON items.oid = tested.item_oid
      JOIN (SELECT DISTINCT codelist_oid FROM define_terms) AS lists ON lists.codelist_oid = items.codelist_oid
      LEFT JOIN define_terms AS terms ON terms.codelist_oid = items.codelist_oid AND terms.term = tested.value
      WHERE tested.comparator IN ('EQ', 'IN') AND tested.value IS NOT NULL AND items.type = 'Char' AND terms.term IS NULL
