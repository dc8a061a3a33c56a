"""The public studies, against pyreadstat and against their twins in other formats."""

from datetime import date

import pyreadstat
import pytest
from tests.support.datasets import read
from tests.support.outside import shared

from trialsql.errors import DataError
from trialsql.formats.datasets.registry import READERS, open_dataset, why_not_a_dataset
from trialsql.formats.sas7bcat import read_formats

pytestmark = pytest.mark.slow

STUDY_FOLDERS = (
    "cdiscpilot01/sdtm",
    "cdiscpilot01/adam",
    "cdiscpilot01/adam_pharmaverse",
    "studies",
    "sas",
    "dataset_json",
)


def test_every_dataset_loads_and_only_reports_and_schemas_are_left_out():
    files = [f for folder in STUDY_FOLDERS for f in shared(f"data/{folder}").rglob("*") if f.suffix in READERS]
    assert len(files) > 190
    for file in files:
        if why_not_a_dataset(file):
            assert "schema" in file.name or "report" in file.name
        else:
            dataset = open_dataset(file)
            assert len(dataset.batches().read_all()) == dataset.row_count, file


def test_each_transport_file_equals_pyreadstats_reading():
    files = list(shared("data").rglob("*.xpt"))
    assert len(files) > 100
    for file in files:
        theirs, header = pyreadstat.read_xport(file, output_format="dict", encoding="cp1252")
        assert read(file) == {name: [None if v == "" else v for v in values] for name, values in theirs.items()}, file
        described = [(v.label or None, v.length) for v in open_dataset(file).variables]
        assert described == list(zip(header.column_labels, header.variable_storage_width.values(), strict=True)), file


def test_each_transport_file_equals_its_dataset_json_twins():
    twins = [(f.parents[1] / f"{f.stem}.xpt", f) for f in shared("data/studies").glob("*/json/*")]
    twins = [(transport, twin) for transport, twin in twins if transport.exists()]
    assert len(twins) > 30
    for transport, twin in twins:
        ours, theirs = read(transport), read(twin)
        assert list(ours) == list(theirs), twin
        for name, values in ours.items():
            if any(isinstance(value, float) for value in values):
                values = [value and pytest.approx(value, rel=1e-12, abs=0) for value in values]
            assert theirs[name] == values, (twin, name)


def test_dataset_json_1_0_has_dates_and_no_row_number():
    adsl, transport = read(shared("data/dataset_json/1.0/adsl.json")), read(shared("data/studies/adam_msg_v1/adsl.xpt"))
    assert list(adsl) == list(transport)
    assert adsl["TRTSDT"] == transport["TRTSDT"]
    assert adsl["TRTSDT"][0] == date(2014, 1, 2)


def test_sas_datasets_equal_pyreadstats_reading():
    for file in shared("data/sas").rglob("*.sas7bdat"):
        theirs, _ = pyreadstat.read_sas7bdat(file, output_format="dict")
        assert read(file) == {name: [None if v == "" else v for v in values] for name, values in theirs.items()}, file


@pytest.mark.parametrize("system", ["linux", "win"])
def test_a_catalog_gives_its_formats_in_order(system):
    formats = read_formats(shared(f"data/sas/catalog/test_formats_{system}.sas7bcat"))
    assert {name: list(labels.items()) for name, labels in formats.items()} == {
        "$A": [("1", "Male"), ("2", "Female")],
        "$B": [("2", "Female"), ("1", "Male")],
    }


@pytest.mark.parametrize("name", ["sas/bmt.sas7bdat", "dataset_json/1.1/ae.dsjc", "cdiscpilot01/sdtm/vs.parquet"])
@pytest.mark.parametrize("share", [0.01, 0.6, 0.99])
def test_a_truncated_file_is_refused_by_name(tmp_path, name, share):
    source = shared(f"data/{name}")
    content = source.read_bytes()
    (tmp_path / source.name).write_bytes(content[: int(share * len(content))])
    with pytest.raises(DataError, match=rf"{source.name}: It is cut short"):
        read(tmp_path / source.name)
