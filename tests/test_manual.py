"""The examples of the manual run, its links lead somewhere, and its generated page is current."""

import re
import shlex

import pytest
from tests.support import command_reference
from tests.support.manual import examples
from tests.support.outside import ROOT
from tests.support.spec_reference import PAGE, page
from tests.support.studies import cli, write_library

from trialsql.demo import adam
from trialsql.demo.trial import Trial
from trialsql.spec.sas_where.conversions import CONVERSIONS
from trialsql.spec.sas_where.functions import FUNCTIONS

pytestmark = pytest.mark.slow

PAGES = [ROOT / "README.md", ROOT / "CONTRIBUTING.md", *sorted((ROOT / "docs").glob("*.md"))]


@pytest.fixture(scope="module")
def demo_adam(tmp_path_factory):
    return write_library(tmp_path_factory.mktemp("manual") / "data" / "adam", **adam.datasets(Trial()))


@pytest.fixture(autouse=True)
def in_study(demo_adam, monkeypatch):
    monkeypatch.chdir(demo_adam.parents[1])


@pytest.mark.parametrize(
    ("name", "language"),
    [
        ("README.md", "yaml"),
        ("docs/occurrence.md", "yaml"),
        ("docs/style.md", "yaml"),
        ("docs/summary.md", "yaml"),
        ("docs/comparisons.md", "yaml"),
        ("docs/models.md", "yaml"),
        ("docs/sas.md", "sas"),
    ],
)
def test_example_specs_run(name, language, tmp_path):
    found = examples(name, language)
    assert found
    for number, text in enumerate(found):
        (tmp_path / f"{number}.{language}").write_text(text, encoding="utf-8")
    run = cli("run", tmp_path, "--lib", "adam=data/adam", "--out", tmp_path / "out")
    assert (run.exit_code, run.stderr) == (0, "")


def test_example_commands_run(demo_adam):
    (demo_adam.parents[1] / "t14_3_2.yaml").write_text(examples("docs/occurrence.md", "yaml")[0], encoding="utf-8")
    for command in examples("docs/occurrence.md", "sh"):
        assert cli(*shlex.split(command)[1:]).exit_code == 0


def test_the_tutorial_does_what_it_says(demo_adam, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "specs").mkdir()
    (tmp_path / "specs/severe.yaml").write_text(examples("docs/tutorial.md", "yaml")[0], encoding="utf-8")
    (tmp_path / "study.yaml").write_text(f"libraries: {{adam: '{demo_adam}'}}", encoding="utf-8")
    commands = "".join(examples("docs/tutorial.md", "sh")).splitlines()
    runs = [cli(*shlex.split(command)[1:]) for command in commands]
    assert [run.exit_code for run in runs] == [0] * (len(runs) - 1) + [1]
    assert "n is 2 in A, 4 in B" in runs[-1].stdout


def test_every_sas_function_is_listed():
    listed = re.findall(r"functions \| `(.*?)`", (ROOT / "docs/sas.md").read_text(encoding="utf-8"))
    assert sorted(" ".join(listed).split()) == sorted([*FUNCTIONS, *CONVERSIONS])


def test_the_spec_reference_is_current():
    assert PAGE.read_text(encoding="utf-8") == page(), "Run: python -m tests.support.spec_reference"


def test_the_command_reference_is_current():
    written = command_reference.PAGE.read_text(encoding="utf-8")
    assert written == command_reference.page(), "Run: python -m tests.support.command_reference"


@pytest.mark.parametrize("path", PAGES, ids=lambda path: path.name)
def test_links_lead_somewhere(path):
    for target, anchor in re.findall(r"\]\((?!https?:)([^)#\s]*)#?([^)\s]*)\)", path.read_text(encoding="utf-8")):
        linked = path.parent / target if target else path
        assert linked.exists(), target
        if anchor:
            headings = re.findall(r"(?m)^#+ (.*)", linked.read_text(encoding="utf-8"))
            assert anchor in [re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings]


def test_the_python_example_runs(demo_adam):
    (demo_adam.parents[1] / "t14_3_1.yaml").write_text(examples("README.md", "yaml")[0], encoding="utf-8")
    exec(examples("README.md", "python")[0], {})
    assert (demo_adam.parents[1] / "outputs" / "Table_14.3.1.pdf").exists()
