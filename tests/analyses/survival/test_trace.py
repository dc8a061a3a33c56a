"""The subjects behind the counts of the table by arm."""

import json
import re

import pytest
from tests.support.studies import cli, write_library
from tests.support.survival import spec_for

RECORDS = {
    "USUBJID": [f"S{number}" for number in range(1, 7)] * 2,
    "PARAM": ["OS"] * 6 + ["PFS"] * 6,
    "arm": list("AAABBB") * 2,
    "time": [1, 2, None, 4, 5, 6, 1, 2, 3, 4, 5, 6],
    "status": [1, 0, 1, 1, 1, 0, 0, 1, 1, 0, 0, 1],
}


@pytest.mark.parametrize(
    ("row", "column", "subjects"),
    [
        ("PARAM: OS > Events", "A", ["S1"]),
        ("PARAM: OS > N", "A", ["S1", "S2"]),
        ("PARAM: PFS > Censored, n (%)", "Total", ["S1", "S4", "S5"]),
    ],
)
def test_a_count_is_traced_to_its_subjects(tmp_path, row, column, subjects):
    write_library(tmp_path, trial=RECORDS)
    keys = {"group": "arm", "by": "PARAM", "total": True, "report": "table", "analyses": "km"}
    (tmp_path / "t.yaml").write_text(json.dumps(spec_for(tmp_path / "trial.parquet", **keys)), encoding="utf-8")
    result = cli("trace", tmp_path / "t.yaml", "--row", row, "--column", column)
    assert re.findall(r"\bS\d\b", result.output) == subjects, result.output
