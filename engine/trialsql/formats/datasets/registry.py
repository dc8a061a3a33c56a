"""Which reader opens which file."""

from importlib import import_module
from pathlib import Path

from trialsql.errors import DataError
from trialsql.formats.datasets.dataset import Dataset, NotADataset, ReadOptions, reading

# In order of preference, for a folder that holds one dataset in several formats.
READERS = {
    ".xpt": ("xpt", "XptDataset"),
    ".sas7bdat": ("sas7bdat", "Sas7bdatDataset"),
    ".parquet": ("parquet", "ParquetDataset"),
    ".json": ("dataset_json", "JsonDataset"),
    ".ndjson": ("dataset_json", "JsonDataset"),
    ".dsjc": ("dataset_json", "JsonDataset"),
    ".csv": ("csv", "CsvDataset"),
    ".tsv": ("csv", "CsvDataset"),
    ".xlsx": ("xlsx", "XlsxDataset"),
    ".xls": ("xlsx", "XlsxDataset"),
}
# For formats that as often hold something else: a quick look, which raises NotADataset.
_LOOKS = {".json": ("dataset_json", "check_is_dataset_json"), ".xlsx": ("xlsx", "check_is_one_dataset")}


def open_dataset(path: Path, options: ReadOptions | None = None) -> Dataset:
    if path.suffix.lower() not in READERS:
        raise DataError("This is not a known kind of data file", f"Use one of {', '.join(READERS)}.", file=path)
    module, name = READERS[path.suffix.lower()]
    with reading(path):
        dataset: Dataset = getattr(import_module(f"trialsql.formats.datasets.{module}"), name)(
            path, options or ReadOptions()
        )
    return dataset


def why_not_a_dataset(path: Path) -> NotADataset | None:
    """A broken file counts as a dataset, so that its fault is reported when it is opened."""
    if path.suffix.lower() not in _LOOKS:
        return None
    module, name = _LOOKS[path.suffix.lower()]
    try:
        getattr(import_module(f"trialsql.formats.datasets.{module}"), name)(path)
    except (DataError, OSError) as error:
        return error if isinstance(error, NotADataset) else None
    return None
