"""The examples in docs/warehouses.md."""

import re
import shlex

import pytest
from tests.support.engines import new_schema
from tests.support.outside import ROOT
from tests.support.studies import cli

from trialsql.demo.folder import write_demo

pytestmark = pytest.mark.slow


def test_the_examples_run(postgres, owner, tmp_path, monkeypatch):
    database = new_schema()
    owner.execute(f"CREATE DATABASE {database}")
    page = (ROOT / "docs" / "warehouses.md").read_text(encoding="utf-8")
    page = page.replace("postgresql://me@db.example.org/trials", f"{postgres.rpartition('/')[0]}/{database}")
    write_demo(tmp_path)
    monkeypatch.chdir(tmp_path)
    commands = re.findall(r"(?m)^trialsql (.*)", page)
    assert len(commands) == 7
    for command in commands:
        result = cli(*shlex.split(command))
        assert result.exit_code == 0, result.output
    names = {}
    exec(re.search(r"(?s)```python\n(.*?)```", page)[1], names)
    assert names["cells"].num_rows > 100
