# A sponsor standard, or a define.xml without its data, against the reference standard.
defaults: {severity: warning, needs: [standard]}
rules:
  - id: metadata-$name-absent
    title: A variable that the standard $verb is absent
    remedy: Add it.
    query: |
      {% import "checks/rules/metadata/macros.sql" as s %}
      {{ s.absent("$core") }}
    variants:
      - {name: required, verb: requires, core: Req, severity: error}
      - {name: expected, verb: expects, core: Exp}

  - id: metadata-dataset-unknown
    severity: note
    title: The standard does not describe this dataset, so its variables were not compared
    remedy: Check its name. A sponsor's supplement or standard can describe it.
    query: |
      {% import "checks/rules/metadata/macros.sql" as s %}
      SELECT own.dataset, own.line AS record
      FROM define_datasets AS own
      LEFT JOIN {{ s.datasets() }} ON datasets.dataset = own.dataset
      WHERE datasets.dataset IS NULL AND own.known_class NOT IN ('Occurrence Data Structure', 'ADaM Other', 'Study Reference')

  - id: metadata-class
    severity: error
    title: A dataset's class is not the standard's
    remedy: Use the standard's class, or another code for a custom domain.
    query: |
      {% import "checks/rules/metadata/macros.sql" as s %}
      SELECT dataset, known_class AS value, line AS record, 'the standard has ' || domain_class AS detail FROM {{ s.datasets() }}
      WHERE replace(known_class, ' About', '') <> replace(domain_class, ' About', '')

  - id: metadata-dataset-label
    severity: note
    title: A dataset's label is not the standard's
    remedy: Use the standard's label.
    query: |
      {% import "checks/rules/metadata/macros.sql" as s %}
      SELECT dataset, label AS value, line AS record, 'the standard has ' || domain_label AS detail FROM {{ s.datasets() }}
      WHERE dataset = domain AND domain <> 'SUPPQUAL' AND upper(label) <> upper(domain_label)

  # ADaM lets a dataset have any further variables. Without the model, the list of allowed variables is only inferred.
  - id: metadata-variable-unknown
    severity: error
    title: The standard has no such variable in this dataset
    remedy: Use a variable of the dataset's class, or make it a supplemental qualifier.
    query: |
      {% import "checks/rules/metadata/macros.sql" as s %}
      SELECT own.dataset, own.variable, own.line AS record,
          CASE WHEN EXISTS (SELECT 1 FROM reference_variables WHERE source = 'inferred') THEN 'warning' ELSE 'error' END AS severity
      FROM {{ s.variables() }}
      WHERE (guide.variable IS NULL OR guide.source = 'other version') AND NOT own.non_standard
          AND datasets.domain_class NOT LIKE '%Data%' AND datasets.domain_class <> 'ADaM Other'

  - id: metadata-variable-disallowed
    severity: error
    title: The standard does not allow this variable in this dataset
    remedy: Remove it.
    query: |
      {% import "checks/rules/metadata/macros.sql" as s %}
      SELECT own.dataset, own.variable, own.line AS record, reasons.reason AS detail FROM {{ s.variables() }}
      LEFT JOIN (
          SELECT domain, variable, rtrim(min(notes), '.') AS reason FROM standard_variables WHERE NOT allowed GROUP BY domain, variable
      ) AS reasons ON reasons.domain = guide.domain AND reasons.variable = guide.variable
      WHERE NOT guide.allowed AND guide.source <> 'other version'

  - id: metadata-type
    severity: error
    title: A variable's type is not the standard's
    remedy: Use the standard's type.
    query: |
      {% import "checks/rules/metadata/macros.sql" as s %}
      {% import "standards/macros.sql" as standards %}
      SELECT own.dataset, own.variable, coalesce(own.data_type, own.type) AS value, own.line AS record,
          'the standard has ' || guide.type AS detail
      FROM {{ s.variables() }}
      WHERE guide.allowed AND {{ standards.type_differs("guide", "own") }}
          -- Version 1.0 calls ADaM's numeric dates `date`.
          AND NOT (guide.type = 'Num' AND coalesce(own.data_type, '') IN ('date', 'datetime', 'time') AND regexp_matches(own.variable, '(DT|TM)$'))

  # The model's labels are generic, and a sponsor may fit them to the domain. A numbered variable's label varies too.
  - id: metadata-label
    title: A variable's label is not the standard's
    remedy: Use the standard's label.
    query: |
      {% import "checks/rules/metadata/macros.sql" as s %}
      {% import "standards/macros.sql" as standards %}
      SELECT own.dataset, own.variable, own.label AS value, own.line AS record, 'the standard has ' || guide.label AS detail
      FROM {{ s.variables() }}
      WHERE guide.source IN ('guide', 'sponsor') AND guide.pattern IS NULL AND {{ standards.label_differs("guide.label", "own.label") }}

  - id: metadata-length
    title: A variable is longer than the standard allows
    remedy: Lower its length.
    query: |
      {% import "checks/rules/metadata/macros.sql" as s %}
      SELECT own.dataset, own.variable, CAST(own.length AS TEXT) AS value, own.line AS record,
          'the limit is ' || CAST(guide.max_length AS TEXT) AS detail
      FROM {{ s.variables() }}
      WHERE guide.allowed AND guide.type = 'Char' AND own.type = 'Char' AND own.length > guide.max_length

  - id: metadata-order
    title: A variable is out of the standard's order
    remedy: Move it.
    query: order.sql

  - id: metadata-role
    severity: note
    title: A variable's role is not the standard's
    remedy: Use the standard's role.
    query: |
      {% import "checks/rules/metadata/macros.sql" as s %}
      SELECT own.dataset, own.variable, own.role AS value, own.line AS record, 'the standard has ' || guide.role AS detail
      FROM {{ s.variables() }}
      WHERE guide.source IN ('guide', 'sponsor') AND NOT contains(upper(guide.role), upper(own.role))
          AND NOT contains(upper(own.role), upper(guide.role))

  - id: metadata-core-weaker
    title: A variable is optional where the standard requires or expects it
    remedy: Make it mandatory, or give it the standard's core.
    query: |
      {% import "checks/rules/metadata/macros.sql" as s %}
      SELECT own.dataset, own.variable, coalesce(own.core, 'not mandatory') AS value, own.line AS record,
          'the standard has ' || guide.core AS detail
      FROM {{ s.variables() }}
      -- In ADaM a required variable must be present, but may be blank.
      WHERE (guide.core = 'Req' AND NOT own.mandatory AND (own.core IS NOT NULL OR datasets.domain_class NOT LIKE '%Data%'))
          OR (guide.core = 'Exp' AND own.core = 'Perm')

  # An export may name only one of the codelists that the guide's prose allows.
  - id: metadata-codelist
    severity: note
    title: A variable in define.xml has another CDISC codelist than the standard gives it
    remedy: Use the standard's codelist, or a subset of it.
    needs: [standard, terminology]
    query: codelist.sql

  - id: metadata-name-too-long
    severity: error
    title: A name or label is too long for a SAS transport file
    remedy: Keep names to 8 characters and labels to 40.
    needs: []
    query: |
      SELECT dataset, variable, CASE WHEN length(variable) > 8 THEN variable ELSE label END AS value, line AS record
      FROM define_variables WHERE length(variable) > 8 OR length(label) > 40
      UNION ALL
      SELECT dataset, NULL, CASE WHEN length(dataset) > 8 THEN dataset ELSE label END, line
      FROM define_datasets WHERE length(dataset) > 8 OR length(label) > 40
