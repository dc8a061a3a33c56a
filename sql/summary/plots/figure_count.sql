{# Parameters: design; by, the Factors that tell one figure from another. #}
{% set keys = design.columns.subgroup_keys + design.by_keys[:by | length] %}
-- Purpose: the most figures that the plot can have. One row: the count.
SELECT count(*) AS figures FROM (SELECT DISTINCT {{ keys | join(", ") or "1 AS one" }} FROM cells) AS figure_groups
