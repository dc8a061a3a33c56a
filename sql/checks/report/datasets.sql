-- Purpose: the datasets that were checked, for the report.
-- One row: one dataset.
SELECT dataset, label, class, records, problem FROM study_datasets ORDER BY dataset
