"""The examples of docs/metadata.md and docs/compare.md."""

import re
import shlex
from pathlib import Path

import pytest
from tests.support.manual import example, examples, in_demo  # noqa: F401
from tests.support.studies import cli

import trialsql

pytestmark = pytest.mark.usefixtures("in_demo")


def run_commands(lines):
    return [cli(*shlex.split(line)[1:]) for line in lines]


def save_example(page, language, name):
    Path(name).write_text(example(page, language), encoding="utf-8")


def test_a_spreadsheet_runs_and_so_do_its_arm_and_ars():
    save_example("docs/metadata.md", "csv", "specs.csv")
    for done in run_commands(example("docs/metadata.md", "sh").splitlines()):
        assert done.exit_code == 0, done.output

    arm = Path("arm.xml")
    head, tail = re.split("Settings of trialsql:[^<]*", arm.read_text(encoding="utf-8"), maxsplit=1)
    arm.write_text(head + example("docs/metadata.md", "text") + tail, encoding="utf-8")
    cells = trialsql.run(arm, id="Table 1").tables["cells"]
    assert {"F", "M"} <= set(cells["subgroup"].to_pylist())
    assert "Total" in cells["column_label"].to_pylist()


def test_the_comparisons_find_what_the_page_says():
    save_example("docs/compare.md", "yaml", "severity.yaml")
    runs = run_commands("".join(examples("docs/compare.md", "sh")).splitlines())
    assert [done.exit_code for done in runs] == [0, 0, 0, 0, 1]
    assert "12 rows matched, 6 values different, 0 rows missing" in runs[-1].output

    save_example("docs/compare.md", "csv", "shell.csv")
    command, _, shown = example("docs/compare.md", "console").splitlines()
    (done,) = run_commands([command.removeprefix("$ ")])
    assert shown in done.output and "1 difference." in done.output, done.output
