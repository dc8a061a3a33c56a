-- Purpose: which domains RELREC links. A relationship is a RELID within a subject, or, without a subject, between datasets.
{# Parameters: `study`. #}
-- One row: a domain and one that it is linked to, which is itself if a relationship stays inside it.
WITH members AS (
    SELECT coalesce(USUBJID, '') AS usubjid, RELID AS relid, upper(RDOMAIN) AS domain, min(IDVAR) AS linked_by
    FROM {{ study.rows("RELREC", "USUBJID RELID RDOMAIN IDVAR") }} AS relrec
    WHERE RDOMAIN IS NOT NULL
    GROUP BY coalesce(USUBJID, ''), RELID, upper(RDOMAIN)
),
pairs AS (
    SELECT a.domain, coalesce(b.domain, a.domain) AS related, a.linked_by, a.usubjid = '' AS between_datasets
    FROM members AS a
    LEFT JOIN members AS b ON b.usubjid = a.usubjid AND b.relid = a.relid AND b.domain <> a.domain
)
SELECT domain, related, linked_by, between_datasets, count(*) AS relationships
FROM pairs
GROUP BY domain, related, linked_by, between_datasets
ORDER BY encode(domain), encode(related), encode(linked_by), between_datasets
