import re
import shlex
from datetime import date, timedelta

import pyreadstat
import pytest
from tests.functions.reference import PAGE, current_page
from tests.support.iso import value
from tests.support.manual import example
from tests.support.outside import shared
from tests.support.studies import cli

from trialsql.compiler.functions import public_functions

pytestmark = pytest.mark.slow

TEXT = PAGE.read_text(encoding="utf-8")


def test_the_reference_is_current():
    assert current_page() == TEXT, "Run python -m tests.functions.reference"


@pytest.mark.parametrize("function", public_functions(), ids=lambda function: function.name)
def test_each_function_has_a_true_example(function):
    assert function.examples
    assert [(call, value(call)) for call, _ in function.examples] == list(function.examples)


def test_the_tables():
    forms = re.findall(r"(?m)^\|[^|]+\| (`.+`) \| (true|false) \|$", TEXT)
    durations = re.findall(r"(?m)^\| (\d\S+) \| (\S+) \| (\S+) \| (\S+) \|$", TEXT)
    assert forms and durations
    for examples, valid in forms:
        for text in re.findall("`(.+?)`", examples):
            assert value(f"[iso_is_valid('{text}'), iso_precision('{text}') IS NOT NULL]") == f"[{valid}, true]"
    for start, end, ours, sas in durations:
        assert value(f"[iso_duration('{start}', '{end}'), iso_duration_sas('{start}', '{end}')]") == f"[{ours}, {sas}]"


def read_xpt(path):
    columns, about = pyreadstat.read_xport(path, output_format="dict")
    return [dict(zip(columns, row, strict=True)) for row in zip(*columns.values(), strict=True)], about


def test_the_example_agrees_with_the_pilots_own_adae(tmp_path, monkeypatch):
    pilot = shared("data/cdiscpilot01")
    monkeypatch.chdir(tmp_path)
    (tmp_path / "adae.sql").write_text(example(PAGE, "sql"), encoding="utf-8")
    _, *command = shlex.split(example(PAGE, "sh").replace("\\\n", ""))
    done = cli(*(word.replace("tabulations", str(pilot)) for word in command))
    assert done.exit_code == 0, done.output

    rows, about = read_xpt(tmp_path / "adae.xpt")
    published = {(row["USUBJID"], row["AESEQ"]): row for row in read_xpt(pilot / "adam/adae.xpt")[0]}
    assert len(rows) == len(published) == 1191
    assert about.column_names_to_labels["ASTDY"] == "Analysis Start Relative Day"
    for row in rows:
        theirs = published[row["USUBJID"], row["AESEQ"]]
        if len(row["AESTDTC"]) == 4:
            # The pilot imputes days only.
            assert (row["ASTDT"], row["ASTDTF"]) == (date(int(row["AESTDTC"]), 1, 1), "M")
        else:
            assert [row[v] for v in ("ASTDT", "ASTDTF", "ASTDY")] == [theirs[v] for v in ("ASTDT", "ASTDTF", "ASTDY")]
        assert bool(row["AEDUR"]) == (len(row["AESTDTC"]) == len(row["AEENDTC"]))
        if days := re.fullmatch(r"P(\d+)D", row["AEDUR"]):
            assert theirs["ASTDT"] + timedelta(int(days[1])) == theirs["AENDT"]
