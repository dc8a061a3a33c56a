# Values against CDISC controlled terminology. Case matters, and a term counts only in its own codelist.
defaults: {needs: terminology}
rules:
  - values: |
      {% import "checks/rules/common/terms.sql" as terms %}
      {{ terms.outside(extensible=$extensible, conditional=$conditional) }}
    variants:
      - id: term-not-in-closed-codelist
        refs: CT2001 FDAC340
        severity: error
        title: The value is not in its CDISC codelist, which cannot be extended
        remedy: Use one of the list's terms.
        extensible: "false"
        conditional: "false"
      - id: term-not-in-extensible-codelist
        refs: CT2002 FDAC341
        title: The value is not in its extensible CDISC codelist
        remedy: Use a CDISC term if one fits. An extension belongs in define.xml.
        extensible: "true"
        conditional: "false"
      - id: conditional-term-not-in-closed-codelist
        refs: CT2004 FDAC343
        severity: error
        title: The value is not in the CDISC codelist for this kind of record, which cannot be extended
        remedy: Use one of the list's terms.
        extensible: "false"
        conditional: "true"
      - id: conditional-term-not-in-extensible-codelist
        refs: CT2005 FDAC344
        title: The value is not in the extensible CDISC codelist for this kind of record
        remedy: Use a CDISC term if one fits. An extension belongs in define.xml.
        extensible: "true"
        conditional: "true"

  - id: codelist-not-in-terminology
    severity: note
    title: The terminology release lacks the variable's codelist, so its values were not checked
    remedy: Add the terminology package or the release that has it.
    query: |
      SELECT v.domain AS dataset, c.variable, min(c.codelist) AS value FROM variable_codelists AS c
      JOIN study_variables AS v ON v.dataset = c.dataset AND v.variable = c.variable AND v.populated > 0
      GROUP BY v.domain, c.variable
      HAVING count(c.codelist_code) = 0

  - id: code-and-name-are-different-concepts
    refs: CT2003 FDAC342
    for: [sdtm, send]
    severity: error
    in: all
    title: The short code and the name denote different CDISC concepts
    remedy: Use the pair that the terminology gives.
    query: paired_terms.sql

  - id: parameter-code-is-another-concept
    refs: CT2006 FDAC345
    for: [sdtm, send]
    severity: error
    in: TS
    given: [TSVAL, TSVALCD, TSPARMCD]
    title: TSVALCD is not the CDISC code of TSVAL
    remedy: Use the code that the terminology gives.
    query: |
      SELECT r._dataset AS dataset, 'TSVALCD' AS variable, r._record AS record, r.TSVALCD AS value,
          'for ' || r.TSVAL || ' it is ' || min(t.code) AS detail
      FROM {{ this }} AS r
      JOIN guide_conditions AS g ON g.domain = 'TS' AND g.condition_value = r.TSPARMCD
      JOIN reference_terms AS t ON t.codelist = g.codelist AND t.term = r.TSVAL
      WHERE regexp_matches(r.TSVALCD, '^C[0-9]+$')
      GROUP BY r._dataset, r._record, r.TSPARMCD, r.TSVAL, r.TSVALCD
      HAVING count(*) FILTER (WHERE t.code = r.TSVALCD) = 0
