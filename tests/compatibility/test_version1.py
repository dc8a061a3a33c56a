"""The demo's specs of format version 1 still give the results that its release gave.

version1/ has that demo's study.yaml and specs as they were written, and an archive of its data and result files.
Nothing in it may be edited.
"""

import csv
import shutil
import tarfile
from pathlib import Path

import pytest
from tests.support.studies import cli

pytestmark = pytest.mark.slow

RELEASED = Path(__file__).with_name("version1")
ARCHIVE = RELEASED / "data_and_results.tar.xz"

# Columns whose values have been corrected since, by the end of their file's name.
CORRECTED = {
    "rules.csv": {"refs": "Rules also carry the ids of CDISC and the FDA."},
    "issues.csv": {"refs": "The same."},
}

with tarfile.open(ARCHIVE) as archive:
    RESULTS = [Path(name).name for name in archive.getnames() if name.startswith("outputs/")]


@pytest.fixture(scope="module")
def study(tmp_path_factory):
    folder = shutil.copytree(RELEASED, tmp_path_factory.mktemp("released") / "study")
    with tarfile.open(ARCHIVE) as archive:
        archive.extractall(folder, filter="data")
    run = cli("run", folder / "specs", "--out", folder / "today", "--format", "html", "--jobs", "1")
    assert run.exit_code == 1, "The demo's SDTM has planted errors"
    assert not [log.name for log in (folder / "today").glob("*.log") if "ERROR:" in log.read_text(encoding="utf-8")]
    return folder


def read(path):
    with path.open(encoding="utf-8", newline="") as stream:
        reader = csv.DictReader(stream)
        return list(reader), reader.fieldnames


def as_compared(text):
    """Sums of doubles differ in their last bits with the order of addition."""
    try:
        return pytest.approx(float(text), rel=1e-8, abs=1e-10) if "." in text and len(text) > 12 else text
    except ValueError:
        return text


@pytest.mark.parametrize("name", RESULTS)
def test_every_released_column_is_unchanged(study, name):
    (released, columns), (today, columns_today) = read(study / "outputs" / name), read(study / "today" / name)
    assert [column for column in columns_today if column in columns] == columns
    if "rule" in columns:
        # Later rules add findings of their own.
        rules = {row["rule"] for row in read(study / "outputs" / "check.rules.csv")[0]}
        today = [row for row in today if row["rule"] in rules]
    if name == "check.rules.csv":
        released, today = (sorted(rows, key=lambda row: row["rule"]) for rows in (released, today))
    assert len(today) == len(released)
    corrected = {column for end, reasons in CORRECTED.items() if name.endswith(end) for column in reasons}
    for old, new in zip(released, today, strict=True):
        for column in (column for column in columns if column not in corrected and old[column] != new[column]):
            wanted = as_compared(old[column])
            assert not isinstance(wanted, str), f"{column} was {old[column]!r} and is {new[column]!r} in {new}"
            assert float(new[column]) == wanted, column


def test_every_spec_has_results_to_be_held_to():
    assert len({name.rsplit(".", 2)[0] for name in RESULTS}) == 21


def test_a_folder_of_that_release_compares_with_todays(study, tmp_path):
    checks = shutil.ignore_patterns("check.*", "csdrg.*")
    old, new = (shutil.copytree(study / name, tmp_path / name, ignore=checks) for name in ("outputs", "today"))
    for name in {path.name.rsplit(".", 2)[0] for path in old.iterdir()}:
        (old / f"{name}.log").write_text("RUN: without a manifest\nVERSIONS: trialsql 0.1.0\n", encoding="utf-8")
    run = cli("compare", old, new)
    assert run.exit_code == 0, run.output
    assert "Table_14.3.1.cells: " in run.output
