{# Purpose: qualifiers, relations and comments whose parent record is not there.
   RDOMAIN names a domain, or one dataset of a split domain. A record belongs to the first of USUBJID, POOLID, APID and
   SPDEVID that it fills. Each parent domain is read once, for just the variables that IDVAR names. A reference to an
   absent domain or variable is left to the rules for those.
   One row: one record. #}
{% import "checks/macros.sql" as m %}
{% set owners = ["USUBJID", "POOLID", "APID", "SPDEVID"] | select("in", this) | list %}
{% set owner_variable %}CASE{% for owner in owners %} WHEN r.{{ owner }} IS NOT NULL THEN '{{ owner }}'{% endfor %} END{% endset %}
{% set own_parent = this.name | replace("SQAP", "SUPPAP") | replace("SUPP", "", 1) if this.name[:4] in ("SUPP", "SQAP") and this.name != "SUPPQUAL" else none %}
{% for name in ([own_parent] if own_parent else domains) if owners and has_dataset(name) and name[:4] not in ("SUPP", "SQAP") and name != this.name and owners | select("in", dataset(name)) | list %}
{% set parent = dataset(name) %}
{% if loop.first %}
-- Each kind of reference gets a number, since millions of records are matched faster on that than on its three texts.
WITH used AS (
    SELECT DISTINCT v.domain, named.RDOMAIN AS target, v.variable, named.owner_variable,
        dense_rank() OVER (ORDER BY named.RDOMAIN, v.variable, named.owner_variable) AS reference
    FROM (SELECT DISTINCT RDOMAIN, IDVAR, {{ owner_variable }} AS owner_variable FROM {{ this }} AS r) AS named
    JOIN study_variables AS v ON v.variable = named.IDVAR AND named.RDOMAIN IN (v.domain, v.dataset)
    WHERE {{ "v.domain = " ~ own_parent | literal if own_parent else "v.class <> 'Relationship' AND v.domain <> " ~ this.name | literal }}
),
parents AS (
{% endif %}
    {{ "UNION ALL " if not loop.first }}SELECT used.reference,
        CASE used.owner_variable{% for owner in owners if owner in parent %} WHEN '{{ owner }}' THEN p.{{ owner }}{% endfor %} END AS owner_id,
        CASE used.variable{% for variable, kind in parent.variables.items() if kind != "number" %} WHEN {{ variable | literal }} THEN p.{{ variable | name }}{% endfor %} END AS text_value,
        CASE used.variable WHEN '' THEN {{ m.missing("number") }}{% for variable, kind in parent.variables.items() if kind == "number" %} WHEN {{ variable | literal }} THEN p.{{ variable | name }}{% endfor %} END AS number_value
    FROM {{ parent }} AS p JOIN used ON used.domain = {{ name | literal }}
    WHERE used.target = used.domain OR used.target = p._dataset
{% if loop.last %}
)
SELECT r._dataset AS dataset, 'IDVARVAL' AS variable, r._usubjid AS usubjid, r._record AS record, r.IDVAR || '=' || r.IDVARVAL AS value
FROM {{ this }} AS r
JOIN (SELECT DISTINCT target, variable, owner_variable, reference FROM used) AS used
    ON used.target = r.RDOMAIN AND used.variable = r.IDVAR AND used.owner_variable = {{ owner_variable }}
LEFT JOIN (
    SELECT reference, owner_id, coalesce(trim(text_value, ' '), {{ m.text("number_value") }}) AS value FROM parents
) AS p ON p.reference = used.reference AND p.owner_id = coalesce({% for owner in owners %}r.{{ owner }}, {% endfor %}NULL)
    AND p.value = trim(r.IDVARVAL, ' ')
WHERE r.IDVARVAL IS NOT NULL AND p.value IS NULL
{% endif %}
{% endfor %}
