{# Parameters: z, the normal quantile. #}
{% set pair = "OVER (PARTITION BY pair_key)" %}
{# An arm's Wilson limit below (-) or above (+), averaged over the strata. #}
{% macro wilson(arm, sign) -%}
{% set x, t, z = "x" ~ arm, "t" ~ arm, "z" ~ arm %}
sum(share * ({{ x }} + {{ z }} * {{ z }} / 2 {{ sign }} {{ z }} * sqrt({{ x }} * ({{ t }} - {{ x }}) / {{ t }} + {{ z }} * {{ z }} / 4)) / ({{ t }} + {{ z }} * {{ z }}))
{%- endmacro %}
-- Purpose: the Mantel-Haenszel risk difference, per 100, with Yan and Su's stratified Newcombe limits. z1 and z0 are the
-- quantiles at which the strata's Wilson limits average to an arm's. One row: one pair.
SELECT pair_key, 100 * difference AS estimate,
    100 * greatest(-1, difference - {{ z | literal }} * sqrt(greatest(scale1 * low1 * (1 - low1) + scale0 * high0 * (1 - high0), 0))) AS lower_limit,
    100 * least(1, difference + {{ z | literal }} * sqrt(greatest(scale1 * high1 * (1 - high1) + scale0 * low0 * (1 - low0), 0))) AS upper_limit
FROM (
    SELECT pair_key, sum(share * (x1 / t1 - x0 / t0)) AS difference
{%- for arm in (1, 0) %},
        sum(share * share / t{{ arm }}) AS scale{{ arm }},
        {{ wilson(arm, "-") }} AS low{{ arm }},
        {{ wilson(arm, "+") }} AS high{{ arm }}
{%- endfor %}

    FROM (
        SELECT *
{%- for arm in (1, 0) %},
            {{ z | literal }} * coalesce(sqrt(sum(power(share * se{{ arm }}, 2)) {{ pair }}) / nullif(sum(share * se{{ arm }}) {{ pair }}, 0), 1) AS z{{ arm }}
{%- endfor %}

        FROM (
            SELECT *, weight / sum(weight) {{ pair }} AS share, sqrt(x1 * (t1 - x1) / t1) / t1 AS se1, sqrt(x0 * (t0 - x0) / t0) / t0 AS se0
            FROM two_by_two
        ) AS shares
    ) AS adjusted
    GROUP BY pair_key
) AS arm_limits
