-- Purpose: data that define.xml says were transferred electronically or came from a vendor, also at value level.
{# Parameters: none. #}
-- One row: such a variable. `whole_dataset` is true if nothing in its dataset was entered on the CRF.
WITH items AS (
    SELECT dataset, variable, item_oid FROM define_variables
    UNION SELECT dataset, variable, item_oid FROM define_values WHERE dataset IS NOT NULL
),
origins AS (
    SELECT i.dataset, i.variable,
        CASE
            WHEN upper(o.origin_source) = 'VENDOR' THEN 'Vendor'
            WHEN upper(o.origin_source) = 'SUBJECT' AND upper(o.origin) = 'COLLECTED' THEN 'Subject'
            WHEN upper(o.origin) = 'EDT' THEN 'eDT'
            WHEN upper(o.origin) IN ('CRF', 'COLLECTED') THEN 'CRF'
        END AS origin
    FROM items AS i
    JOIN define_origins AS o ON o.item_oid = i.item_oid
)
SELECT dataset, origin, variable, dataset NOT IN (SELECT dataset FROM origins WHERE origin = 'CRF') AS whole_dataset
FROM origins
WHERE origin <> 'CRF'
GROUP BY dataset, origin, variable
ORDER BY encode(dataset), encode(origin), encode(variable)
