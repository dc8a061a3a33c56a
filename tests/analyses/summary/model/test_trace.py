"""The records behind a model's cell, and behind a cell of a shift table by its printed labels."""

import json

import pytest
from tests.support.studies import cli
from tests.support.summaries import spec, study

ARMS = {"1": "A", "2": "A", "3": "A", "4": "B", "5": "B"}
# Subject 3 has no ALT to fit.
VALUES = {"ALT": [1.0, 3.0, None, 4.0, 8.0], "AST": [5.0, 6.0, 7.0, 8.0, 10.0]}
RECORDS = [
    (subject, "Liver", test, "Week 2", value, "N", "H" if (value or 0) > 5 else "N")
    for test, values in VALUES.items()
    for subject, value in zip(ARMS, values, strict=True)
]


@pytest.fixture
def traced(tmp_path):
    adam = study(tmp_path, "PARCAT1 PARAM AVISIT AVAL BNRIND ANRIND", RECORDS, ARMS)

    def run(row, column, **keys):
        (tmp_path / "t.yaml").write_text(json.dumps(spec(**keys)))
        done = cli("trace", tmp_path / "t.yaml", "--lib", f"adam={adam}", "--row", row, "--column", column, "--csv")
        assert done.exit_code == 0, done.output
        return done.stdout.splitlines()

    return run


@pytest.mark.parametrize("variables", [[], ["AVAL"]])
def test_a_model_s_cell_rests_on_the_fitted_records_of_every_arm(traced, variables):
    model = {"method": "ancova", "response": "AVAL"}
    found = traced("ALT > Compared with A > p-value", "B", by="PARAM", control="A", model=model, variables=variables)
    assert found == ["USUBJID,record,arm,AVAL", "1,1,A,1", "2,2,A,3", "4,4,B,4", "5,5,B,8"]


def test_a_shift_table_s_row_is_named_as_it_prints(traced):
    keys = {"by": ["PARCAT1", "PARAM", "AVISIT"], "across": "BNRIND", "variables": "ANRIND"}
    assert traced("Liver, AST > Week 2 > H", "A > N", **keys)[1:] == ["2,7,H", "3,8,H"]
