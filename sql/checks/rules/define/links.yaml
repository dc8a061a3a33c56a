# A define.xml as XML: its schema, and what refers to what. A finding's record is its line in the file.
defaults: {severity: error}
rules:
  - id: define-schema
    title: define.xml does not conform to its XML schema
    remedy: Correct it in the tool that wrote it.
    needs: [schema]
    query: SELECT line AS record, message AS detail FROM define_schema_errors

  - id: define-reference-dangling
    title: define.xml refers to an element that it does not define
    remedy: Add the definition, or correct the reference.
    query: |
      SELECT used.oid AS value, used.line AS record, used.referrer || ' names a ' || used.element || ' that is absent' AS detail
      FROM define_references AS used
      LEFT JOIN define_definitions AS defined ON defined.element = used.element AND defined.oid = used.oid
      WHERE defined.oid IS NULL

  - id: define-oid-duplicate
    title: define.xml defines one OID twice
    remedy: Give each definition its own OID. References are taken to mean the first.
    query: |
      SELECT oid AS value, line AS record, element AS detail
      FROM (SELECT oid, line, element, row_number() OVER (PARTITION BY element, oid ORDER BY line) AS copy
          FROM define_definitions WHERE element <> 'ComputationMethod') AS numbered
      WHERE copy > 1

  - id: define-definition-unused
    severity: note
    title: define.xml defines an element that is never referenced
    remedy: Remove it, or add the reference that was meant.
    query: |
      SELECT defined.oid AS value, defined.line AS record, defined.element AS detail
      FROM define_definitions AS defined
      LEFT JOIN define_references AS used ON used.element = defined.element AND used.oid = defined.oid
      WHERE used.oid IS NULL
          AND defined.element IN ('ItemDef', 'CodeList', 'MethodDef', 'CommentDef', 'ValueListDef', 'WhereClauseDef')

  - id: define-standard-missing
    title: define.xml does not state the standard and version of the datasets
    remedy: Add them.
    query: SELECT line AS record FROM define_study WHERE standard IS NULL OR standard_version IS NULL

  - id: define-text-empty
    severity: warning
    title: A method or a comment has no text
    remedy: Write it, or remove it.
    query: |
      SELECT oid AS value, line AS record FROM define_methods WHERE text IS NULL
      UNION ALL
      SELECT oid AS value, line AS record FROM define_comments WHERE text IS NULL

  - id: define-crf-absent
    severity: warning
    title: Variables come from the case report form, but define.xml links to no annotated form
    remedy: Add the link.
    query: |
      SELECT min(line) AS record FROM define_items
      WHERE origin = 'CRF' AND NOT EXISTS (SELECT 1 FROM define_documents WHERE role = 'acrf')
      HAVING count(*) > 0
