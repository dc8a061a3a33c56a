"""Runs the examples in docs/data.md."""

import re
import shlex

import pytest
from tests.support.manual import examples, in_demo  # noqa: F401
from tests.support.studies import cli

from trialsql.formats.datasets.dataset import ReadOptions
from trialsql.spec.study import Study

PAGE = "docs/data.md"


@pytest.mark.usefixtures("in_demo")
def test_commands_print_what_the_page_shows():
    for command, shown in re.findall(
        r"^\$ trialsql (.*)\n((?:[^$].*\n)*)", "".join(examples(PAGE, "console")), re.MULTILINE
    ):
        result = cli(*shlex.split(command))
        assert (result.exit_code, result.stdout) == (0, shown)


@pytest.mark.usefixtures("in_demo")
def test_the_python_example_runs():
    for block in examples(PAGE, "python"):
        exec(block)


def test_the_library_options_are_real(tmp_path):
    (tmp_path / "study.yaml").write_text(examples(PAGE, "yaml")[0], "utf-8")
    expected = ReadOptions("shift_jis", decimal=",", date_order="dmy", missing=("NA",), text=("PATNO",))
    assert Study(tmp_path).locations()["raw"].options == expected
