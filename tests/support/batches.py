"""A study of two tables, for tests of whole batches."""

from pathlib import Path

import pytest
from tests.support.studies import cli, write_library

ADSL = {"USUBJID": ["1", "2", "3"], "SAFFL": ["Y"] * 3, "TRT01A": ["Active", "Active", "Placebo"]}
ADAE = {"USUBJID": ["1", "2", "3"], "AESOC": ["Skin"] * 3, "AEDECOD": ["Rash", "Rash", "Itch"]}


def spec(identifier, level="AEDECOD", more=""):
    return f"kind: occurrence\nid: {identifier}\ndata: adam.adae\nlevels: [{level}]\n{more}"


def save(name, text):
    Path(name).write_text(text, encoding="utf-8")
    return name


def text_of(name):
    return Path(name).read_text(encoding="utf-8")


def run(*options):
    return cli("run", "specs", *options)


def written(done):
    """The ids that a run wrote, in its order."""
    return [line.split("] ")[-1].partition(":")[0] for line in done.stdout.splitlines() if ": wrote " in line]


@pytest.fixture
def study(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    write_library(Path("adam"), adsl=ADSL, adae=ADAE)
    Path("specs").mkdir()
    save("study.yaml", "libraries: {adam: adam}\n")
    save("specs/a.yaml", spec("T1"))
    save("specs/b.yaml", spec("T2", "AESOC"))
