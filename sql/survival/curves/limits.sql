{# Parameters: origin, the estimate before any event; conftype; z, the normal quantile. #}
-- Purpose: start each curve at time 0, and add pointwise confidence limits on the scale `conftype`.
--   An estimate of 0, or an incidence of 1, has no limits.
-- One row: one time of a curve.
WITH started AS (
    SELECT curve, time, estimate, se, is_final FROM curve_points
    UNION ALL
    SELECT curve, 0, {{ origin }}, 0, FALSE FROM curve_points GROUP BY curve HAVING min(time) > 0
),
margins AS (
    SELECT
        *,
        CASE WHEN estimate > 0 AND estimate < 1 THEN {{ z | literal }} * se
{%- if conftype == "loglog" %} / (-estimate * ln(estimate))
{%- elif conftype == "log" %} / estimate
{%- endif %} END AS margin
    FROM started
)
SELECT
    curve,
    time,
    estimate,
    se,
{% for limit, sign in (("lower_limit", "-"), ("upper_limit", "")) %}
    CASE
{% if origin == 1 %}
        WHEN estimate = 1 THEN 1
{% endif %}
        WHEN margin IS NULL THEN NULL
{% if conftype == "loglog" %}
        ELSE exp(greatest(ln(estimate) * exp({{ "" if sign else "-" }}least(margin, 200)), -700))
{% elif conftype == "log" %}
        ELSE least(estimate * exp({{ sign }}least(margin, 200)), 1)
{% else %}
        ELSE greatest(least(estimate {{ sign or "+" }} margin, 1), 0)
{% endif %}
    END AS {{ limit }},
{% endfor %}
    is_final
FROM margins
