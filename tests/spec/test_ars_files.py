"""The forms of an ARS file, and the dataset that its conditions name."""

import json

import duckdb
import pytest
import xlsxwriter
from tests.support.cells import cells
from tests.support.studies import write_library

import trialsql
from trialsql import SpecError
from trialsql.data.libraries import Libraries
from trialsql.exchange.ars import write_ars
from trialsql.runner import Session, locations
from trialsql.spec.loading import read_specs

EVENT = """\
id: Event
dataSubsets:
- id: Old
  name: Aged 65 or over
  level: 1
  order: 1
  condition: {dataset: ADSL, variable: AGE, comparator: GE, value: [65]}
methods:
- id: Count
  operations: [{id: n, name: Count of subjects}]
analyses:
- {id: 1.10, name: Events, methodId: Count, dataset: ADAE, variable: USUBJID, dataSubsetId: Old}
"""


def event(folder, ages_at_onset):
    adsl = {"USUBJID": ["A", "B", "C"], "STUDYID": ["S"] * 3, "AGE": [64, 65, 70]}
    write_library(folder, adsl=adsl, adae={"USUBJID": ["A", "B", "C"], "AGE": ages_at_onset})
    (folder / "event.yaml").write_text(EVENT)
    return folder / "event.yaml"


def test_the_yaml_form_runs_and_takes_its_results(tmp_path):
    result = trialsql.run(event(tmp_path, [64, 65, 70]))
    assert [cell["n"] for cell in cells(result, column_label="Total")] == [2]
    write_ars([result], tmp_path / "results.json")
    written = json.loads((tmp_path / "results.json").read_text())
    assert (written["dataSubsets"][0]["order"], written["dataSubsets"][0]["condition"]["value"]) == (1, ["65"])
    assert (written["analyses"][0]["id"], written["analyses"][0]["results"][0]["rawValue"]) == ("1.10", "2")


def test_a_condition_on_adsl_reads_adsl_though_the_records_have_the_variable(tmp_path):
    [raw] = read_specs(event(tmp_path, [65, 66, 71])).specs
    with Session() as session:
        values = raw.typed_values(Libraries(locations({"adam": tmp_path}, tmp_path), session.engine))
    connection = duckdb.connect()
    connection.execute("CREATE SCHEMA adam")
    for name in ("adsl", "adae"):
        connection.execute(f"CREATE TABLE adam.{name} AS FROM '{tmp_path / name}.parquet'")
    found = connection.sql(f"SELECT USUBJID FROM ({values['query']}) WHERE {values['where']} ORDER BY 1")
    assert found.fetchall() == [("B",), ("C",)]


def test_the_excel_form_is_named(tmp_path):
    with xlsxwriter.Workbook(tmp_path / "event.xlsx") as book:
        for name in ("ReportingEvent", "Analyses"):
            book.add_worksheet(name).write_row(0, 0, ["id", "name"])
    with pytest.raises(SpecError, match="Excel form of an ARS reporting event"):
        read_specs(tmp_path / "event.xlsx")
