{# Purpose: read a PostgreSQL table whose column names may be in lower case, or quoted as its file has them.
   Parameters: `stored`, the table; `names`, its columns' names; `selected`, the SQL for each clean value.
   One row: one row of the table, with clean values. #}
-- Each column may have either spelling. The one that the table lacks is read from `absent`.
SELECT clean.*
FROM (SELECT {% for name in names %}NULL AS {{ name | lower | name }}, NULL AS {{ name | name }}{{ ", " if not loop.last }}{% endfor %}) AS absent
CROSS JOIN LATERAL (
  SELECT
    {{ selected | join(",\n    ") }}
  FROM {{ stored }}
  WHERE (
    -- A column with neither spelling stops the query.
    SELECT CAST(CASE count(DISTINCT lower(attname)) WHEN {{ names | length }} THEN 'true'
      ELSE {{ ("the table lacks one of the columns " ~ names | join(", ")) | literal }} END AS BOOLEAN)
    FROM pg_attribute
    WHERE attrelid = CAST({{ stored | literal }} AS regclass)
      AND attname IN ({{ names | literals }}, {{ names | map("lower") | literals }})
  )
) AS clean
