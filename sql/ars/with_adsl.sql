-- Purpose: give the records ADSL's value of each variable that they also have themselves.
-- Parameters: data and adsl, the datasets; variables, their names.
-- One row: one record.
SELECT records.*
{% for variable in variables %}
    , adsl.{{ adsl.variable(variable) | name }} AS {{ ("ADSL_" ~ variable) | name }}
{% endfor %}
FROM {{ data }} AS records
LEFT JOIN {{ adsl }} AS adsl ON records.{{ data.variable("USUBJID") | name }} = adsl.{{ adsl.variable("USUBJID") | name }}
