"""docs/outputs.md against the product."""

import re
import shlex

import pytest
from ruamel.yaml import YAML
from tests.support.documents import display
from tests.support.manual import example, in_demo  # noqa: F401
from tests.support.outside import ROOT
from tests.support.pages import page_texts
from tests.support.studies import cli

from trialsql.report.render import FORMATS, render
from trialsql.spec.page import Page

MANUAL = (ROOT / "docs" / "outputs.md").read_text(encoding="utf-8")


def test_it_lists_every_format_and_page_key():
    assert set(re.findall(r"^\| `([\w.]+)` \|", MANUAL, re.MULTILINE)) == {*FORMATS, *Page.model_fields}


@pytest.mark.usefixtures("in_demo")
def test_its_command_runs_on_the_demo(tmp_path):
    assert cli(*shlex.split(example("docs/outputs.md", "sh"))[1:]).exit_code == 0
    assert {".rtf", ".pdf"} <= {path.suffix for path in (tmp_path / "outputs").iterdir()}


def test_its_page_settings_work():
    settings = YAML(typ="safe").load(example("docs/outputs.md", "yaml"))
    document = display(["Nausea"], **settings["page"])
    (page,) = page_texts(render([document], "pdf"))
    assert page.startswith("Example Pharma Page 1 of 1\nProtocol EX-301\n")
    assert page.endswith("Program: t_ae_soc.yaml")
    rtf = render([document], "rtf")
    # A4 is 11906 by 16838 twips, and sizes are in half points.
    assert rb"\paperw16838\paperh11906" in rtf
    assert rb"Courier New;}" in rtf
    assert rb"\f0\fs16\ql Nausea" in rtf
