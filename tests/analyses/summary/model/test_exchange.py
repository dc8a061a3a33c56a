"""A model's results in ARS and ARM, and under `trialsql compare`."""

import json

import jsonschema
import pytest
from tests.support.models import ANCOVA, LOGISTIC, MMRM, TEN, THREE_VISITS, fit, responders
from tests.support.outside import shared

from trialsql.exchange.ars import write_ars
from trialsql.exchange.comparison import result_keys
from trialsql.result import described


@pytest.fixture(scope="module")
def results(tmp_path_factory):
    folder = tmp_path_factory.mktemp("models")
    contrast = {"contrasts": {"Reversed": {"P": 1, "A": -1}}}
    return {
        "ancova": fit(folder / "a", TEN | {"REGION": [*"NS"] * 5}, ANCOVA | contrast, subgroup="REGION", id="A"),
        "mmrm": fit(folder / "m", THREE_VISITS | {"PARAM": ["Score"] * 36}, MMRM, by="PARAM", id="M"),
        "logistic": fit(folder / "l", responders(A=(5, 10), P=(1, 10)), LOGISTIC, id="L"),
    }


def test_ars_has_each_estimate_under_its_groups(results, tmp_path):
    write_ars(list(results.values()), tmp_path / "ars.json")
    event = json.loads((tmp_path / "ars.json").read_text(encoding="utf-8"))
    jsonschema.validate(event, json.loads(shared("data/ars/ars_ldm.schema.json").read_text(encoding="utf-8")))
    estimates = {
        (analysis["name"], *(group.get("groupValue") for group in result["resultGroups"][1:])): result.get(
            "formattedValue"
        )
        for analysis in event["analyses"]
        for result in analysis["results"]
        if result["operationId"].endswith("Differences.estimate")
    }
    assert estimates["Difference of LS means, A against P", "Score", "Week 12"] == "-5.0"
    assert estimates["Difference of LS means, A against P, averaged over visits", "Score"] == "-3.3"
    assert estimates["Odds ratio, A against P",] == "9.00"


def test_arm_names_the_response(results):
    assert [described(result).description.variables for result in results.values()] == [["CHG"], ["CHG"], ["AVAL"]]


def test_compare_tells_the_rows_of_every_table_apart(results):
    for result in results.values():
        for name in result.tables.keys() - {"printed", "statistics"}:
            table = result.tables[name]
            keys = result_keys(table.column_names)
            assert len({tuple(row[key] for key in keys) for row in table.to_pylist()}) == len(table), name
            assert not {"estimate", "p_value", "status", "subjects", "df"} & set(keys)
