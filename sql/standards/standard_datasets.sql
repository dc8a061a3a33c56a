-- Purpose: the datasets of each version. `source` says where the label came from.
{# Parameters: none. #}
-- One row: a dataset in one version.
SELECT standard, version, class, domain, domain_label, structure, label_source AS source
FROM domains
JOIN versions USING (id)
WHERE domain <> '--'
ORDER BY id, domain
