"""The examples of docs/guide.md run on the demo study, and its list of tables is true."""

import re
import shlex

import pytest
from tests.support.manual import example
from tests.support.outside import ROOT
from tests.support.studies import cli

from trialsql.demo.folder import write_demo

pytestmark = pytest.mark.slow

PAGE = (ROOT / "docs" / "guide.md").read_text(encoding="utf-8")


@pytest.fixture
def demo(tmp_path, monkeypatch):
    write_demo(tmp_path)
    monkeypatch.chdir(tmp_path)
    return tmp_path


def test_the_command_finds_the_spec_in_its_output_folder(demo):
    (demo / "guide").mkdir()
    spec = example("docs/guide.md", "yaml").replace("logs/", "../logs/").replace("raw/mapping", "../raw/mapping")
    (demo / "guide" / "csdrg.yaml").write_text(spec, encoding="utf-8")
    run = cli(*shlex.split(example("docs/guide.md", "sh"))[1:])
    assert (run.exit_code, run.stderr) == (0, "")
    assert "Three parallel arms" in (demo / "guide" / "csdrg.html").read_text(encoding="utf-8")
    assert (demo / "guide" / "csdrg.lb.xpt").is_file()
    written = {
        path.name.split(".")[1]: path.read_text(encoding="utf-8").partition("\n")[0].replace(",", ", ")
        for path in (demo / "guide").glob("*.csv")
    }
    assert written == dict(re.findall(r"\| `(\w+)` \| (.*) \|", PAGE.partition("## Result tables")[2]))
