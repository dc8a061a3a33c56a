# The datasets against what define.xml says of them.
defaults: {needs: define, severity: error}
rules:
  - id: dataset-not-in-define
    refs: SD1063 FDAC023
    title: define.xml does not describe the dataset
    remedy: Describe it there, or leave it out.
    query: SELECT dataset FROM study_datasets WHERE described_as IS NULL

  - id: defined-dataset-missing
    refs: SD0061 FDAC024
    severity: warning
    needs: [define, study]
    title: define.xml describes a dataset that is absent
    remedy: Add the dataset, or mark it as having no data.
    query: |
      SELECT d.dataset FROM define_datasets AS d
      LEFT JOIN (SELECT dataset FROM study_datasets UNION SELECT domain FROM study_datasets) AS s ON s.dataset = d.dataset
      WHERE s.dataset IS NULL AND NOT coalesce(d.has_no_data, FALSE)

  - id: variable-not-in-define
    refs: SD0060 FDAC026
    title: define.xml does not describe the variable
    remedy: Describe it there, or drop it.
    query: |
      SELECT v.dataset, v.variable FROM study_variables AS v
      LEFT JOIN define_variables AS d ON d.dataset = v.described_as AND d.variable = v.variable
      WHERE v.described_as IS NOT NULL AND d.variable IS NULL

  - id: defined-variable-missing
    refs: SD0054 FDAC025
    severity: warning
    title: define.xml describes a variable that the dataset lacks
    remedy: Add the variable, or take it out of define.xml.
    query: |
      SELECT s.dataset, d.variable FROM study_datasets AS s
      JOIN define_variables AS d ON d.dataset = s.described_as AND d.variable IS NOT NULL
      LEFT JOIN study_variables AS v ON v.dataset = s.dataset AND v.variable = d.variable
      WHERE s.problem IS NULL AND v.variable IS NULL AND NOT coalesce(d.has_no_data, FALSE)

  - remedy: Make the two agree.
    query: |
      SELECT v.dataset, v.variable, CAST(v.$fact AS TEXT) AS value, 'define.xml says ' || CAST(d.$fact AS TEXT) AS detail
      FROM study_variables AS v
      JOIN define_variables AS d ON d.dataset = v.described_as AND d.variable = v.variable
      WHERE v.$fact <> d.$fact AND $and
    variants:
      - id: type-differs-from-define
        refs: SD0059 FDAC034
        title: The variable's type differs from define.xml
        fact: type
        and: v.kind IN ('text', 'number') AND (v.populated > 0 OR v.length IS NOT NULL)
      - id: label-differs-from-define
        refs: CORE-000507 SEND6
        severity: warning
        title: The variable's label differs from define.xml
        fact: label
        and: replace(v.label, ' ', '') <> replace(d.label, ' ', '')
      - id: length-differs-from-define
        severity: note
        title: The variable's length differs from define.xml
        fact: length
        and: v.type = 'Char' AND d.data_type = 'text'

  - id: dataset-label-differs-from-define
    severity: warning
    title: The dataset's label differs from define.xml
    remedy: Make the two agree.
    query: |
      SELECT s.dataset, s.label AS value, 'define.xml says ' || d.label AS detail
      FROM study_datasets AS s JOIN define_datasets AS d ON d.dataset = s.dataset
      WHERE s.label <> d.label

  - id: order-differs-from-define
    severity: warning
    title: This is the first variable whose order differs from define.xml
    remedy: Make the two agree.
    query: |
      SELECT dataset, variable FROM (
          SELECT dataset, variable, row_number() OVER (PARTITION BY dataset ORDER BY stored) AS place
          FROM (
              SELECT v.dataset, v.variable, row_number() OVER (PARTITION BY v.dataset ORDER BY v.position, d.line) AS stored,
                  row_number() OVER (PARTITION BY v.dataset ORDER BY d.variable_order, d.line, v.position) AS defined
              FROM study_variables AS v
              JOIN define_variables AS d ON d.dataset = v.described_as AND d.variable = v.variable
          ) AS ordered
          WHERE stored <> defined
      ) AS misplaced
      WHERE place = 1

  - id: declared-empty-has-data
    title: Data are present, though define.xml declares that there are none
    remedy: Remove HasNoData from define.xml.
    query: |
      SELECT v.dataset, v.variable FROM study_variables AS v
      JOIN define_variables AS d ON d.dataset = v.described_as AND d.variable = v.variable
      WHERE d.has_no_data AND v.populated > 0
      UNION ALL
      SELECT s.dataset, NULL FROM study_datasets AS s
      JOIN define_datasets AS d ON d.dataset = s.described_as
      WHERE d.has_no_data AND s.records > 0
      UNION ALL
      SELECT DISTINCT x.dataset, x.variable FROM conditional_values AS x
      JOIN study_datasets AS s ON s.dataset = x.dataset
      JOIN define_values AS d ON d.dataset = s.described_as AND d.item_oid = x.item_oid AND d.where_oid = x.where_oid
      WHERE d.has_no_data AND x.value IS NOT NULL

  - id: mandatory-value-missing
    severity: warning
    title: The value is missing, though define.xml makes it mandatory
    remedy: Supply it, or set Mandatory to No.
    values: |
      SELECT v.dataset, v.variable FROM study_variables AS v
      JOIN study_datasets AS s ON s.dataset = v.dataset
      JOIN define_variables AS d ON d.dataset = v.described_as AND d.variable = v.variable
      -- A variable that the standard requires is reported by the rule for that.
      LEFT JOIN reference_variables AS r
          ON r.domain = v.standard_domain AND r.variable = v.variable AND r.core = 'Req' AND {{ (family != "adam") | literal }}
      WHERE d.mandatory AND v.populated < s.records AND r.variable IS NULL

  - id: define-keys-not-unique
    severity: warning
    title: The record is not unique in the key variables of define.xml
    remedy: Remove the duplicates, or add the variable that tells them apart to the keys.
    unique: define.xml

  - id: value-longer-than-defined
    title: The value is longer than define.xml allows
    remedy: Correct the length in define.xml.
    values: |
      SELECT x.dataset, x.variable, x.value, CAST(NULL AS TEXT) AS context, 'it allows ' || CAST(d.length AS TEXT) AS detail
      FROM study_values AS x
      JOIN study_variables AS v ON v.dataset = x.dataset AND v.variable = x.variable AND v.type = 'Char'
      JOIN define_variables AS d ON d.dataset = v.described_as AND d.variable = v.variable AND d.data_type = 'text'
      WHERE v.longest > d.length AND length(x.value) > d.length
      UNION ALL
      SELECT x.dataset, x.variable, x.value, x.context, 'it allows ' || CAST(max(x.length) AS TEXT) || ' under this condition'
      FROM conditional_values AS x
      WHERE x.data_type = 'text'
      GROUP BY x.dataset, x.variable, x.value, x.context
      HAVING length(x.value) > max(x.length)

  - id: values-not-of-defined-type
    severity: warning
    title: Values are not of the type that define.xml gives at value level
    remedy: Correct the data type there, or the values.
    query: |
      {% import "checks/macros.sql" as m %}
      SELECT dataset, variable, min(value) AS value, 'items that say ' || data_type || ' and do not fit: ' || CAST(count(DISTINCT item_oid) AS TEXT) AS detail
      FROM conditional_values
      -- A result beyond a limit, such as <0.2, is still numeric.
      WHERE (data_type = 'float' AND {{ m.number("ltrim(value, '<>=')") }} IS NULL AND value IS NOT NULL)
          OR (data_type = 'integer' AND NOT regexp_matches(value, '^[<>= ]*[-+]?[0-9]+([.]0*)?$'))
      GROUP BY dataset, variable, data_type

  - remedy: Correct the value, or add it to the codelist.
    values: |
      SELECT dataset, variable, value, context, detail FROM unlisted_values WHERE $which
    variants:
      - id: value-not-in-define-codelist
        refs: SD0037 FDAC037
        title: The value is not in its codelist in define.xml
        which: context IS NULL
      - id: value-not-in-conditional-codelist
        title: The value is not in the codelist that define.xml gives for this kind of record
        which: context IS NOT NULL AND NOT is_text_for_number

  - id: text-under-numeric-codelist
    severity: warning
    title: The variable holds text where define.xml gives it a value-level codelist of numbers
    remedy: Attach that codelist to the numeric result, and give this variable a list of the texts.
    query: |
      SELECT DISTINCT dataset, variable, name AS value FROM unlisted_values WHERE context IS NOT NULL AND is_text_for_number

  - id: condition-matches-nothing
    severity: note
    title: No record meets this value-level condition of define.xml
    remedy: Check the spelling and case of its values, or remove it.
    query: |
      SELECT d.dataset, d.variable, conditions.text AS value
      FROM (
          SELECT DISTINCT own.dataset, own.variable, own.where_oid FROM value_definitions AS own
          JOIN define_values AS item ON item.item_oid = own.item_oid AND item.where_oid = own.where_oid AND NOT item.has_no_data
          JOIN define_variables AS parent ON parent.dataset = item.dataset AND parent.variable = item.variable AND NOT parent.has_no_data
      ) AS d
      JOIN study_datasets AS s ON s.dataset = d.dataset AND s.records > 0
      JOIN (
          SELECT dataset, where_oid, string_agg(text, ' and ' ORDER BY condition, text) AS text
          FROM (
              SELECT dataset, where_oid, condition,
                  variable || ' ' || comparator || ' ' || string_agg(coalesce(value, ''), ', ' ORDER BY value) AS text
              FROM value_conditions
              GROUP BY dataset, where_oid, condition, variable, comparator
          ) AS parts
          GROUP BY dataset, where_oid
      ) AS conditions ON conditions.dataset = d.dataset AND conditions.where_oid = d.where_oid
      -- Split datasets often share one list, so a match in any of them counts.
      LEFT JOIN (
          SELECT DISTINCT f.domain, x.where_oid FROM conditional_values AS x JOIN study_datasets AS f ON f.dataset = x.dataset
      ) AS met ON met.domain = s.domain AND met.where_oid = d.where_oid
      WHERE met.where_oid IS NULL AND conditions.text IS NOT NULL
