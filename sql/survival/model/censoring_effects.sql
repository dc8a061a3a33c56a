{# Parameters: beta; terms; keys; strata; censoring_keys. #}
{% from "survival/macros.sql" import after, linear, times, up_to %}
{% set group = "censoring_group" if keys %}
-- Purpose: the part of Fine and Gray's score residuals that comes from estimating the weights (their psi).
--   q(u) sums the score's terms over the pairs of a competing event before u and an event at or after u. So it gains
--   all the pairs of a competing event when that occurs, and loses those of an event once that has passed.
--   As in R's cmprsk, both members of a pair are of the censoring group at hand.
-- One row: one censoring time of a group. A record that ends in its spell gets `followed`, and `censoring` if censored.
WITH group_steps AS (
    SELECT model_steps.*, censoring_group, spell, group_events * chance AS group_hazard
    FROM model_steps
    JOIN model_cells ON model_cells.cell = model_steps.cell
),
futures AS (
{% if censoring_keys == strata %}
    SELECT * FROM cumulated_hazards
{% else %}
    SELECT
{% for j in [0] + terms %}
        coalesce(sum({{ times("uncensored * group_hazard", "mean", j) }}) OVER later, 0) AS future_{{ j }},
{% endfor %}
        cell
    FROM group_steps
    WINDOW later AS {{ after("block" if keys, "cell") }}
{% endif %}
),
changes AS (
    SELECT
{% for j in terms %}
        weight * (x_{{ j }} * future_0 - future_{{ j }}) AS change_{{ j }},
{% endfor %}
        censoring_group, spell
    FROM (SELECT *, carry * exp{{ linear(beta, "x", terms) }} AS weight FROM model_rows WHERE carry > 0) AS competing
    JOIN futures ON futures.cell = competing.cell
    UNION ALL
    SELECT
{% for j in terms %}
        group_hazard * (kept_0 * mean_{{ j }} - kept_{{ j }}),
{% endfor %}
        censoring_group, spell
    FROM group_steps
),
by_spell AS (
    SELECT {% for j in terms %}sum(change_{{ j }}) AS change_{{ j }}, {% endfor %}censoring_group, spell
    FROM changes
    GROUP BY censoring_group, spell
),
pairs AS (
    SELECT
{% for j in terms %}
        coalesce(sum(change_{{ j }}) OVER so_far, 0) / at_risk AS censoring_{{ j }},
{% endfor %}
        curves.censoring_group, curves.spell, censored / at_risk AS censoring_hazard
    FROM censoring_curves AS curves
    LEFT JOIN by_spell ON by_spell.censoring_group = curves.censoring_group AND by_spell.spell = curves.spell - 1
    WHERE censored > 0
    WINDOW so_far AS {{ up_to("curves.censoring_group" if keys, "curves.spell") }}
)
SELECT
{% for j in terms %}
    censoring_{{ j }},
    -sum(censoring_{{ j }} * censoring_hazard) OVER so_far AS followed_{{ j }},
{% endfor %}
    censoring_group, spell
FROM pairs
WINDOW so_far AS {{ up_to(group, "spell") }}
