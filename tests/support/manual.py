"""The examples in the README and the pages under docs/."""

import re

import pytest
from tests.support.outside import ROOT

from trialsql.demo.folder import write_demo


@pytest.fixture
def in_demo(tmp_path, monkeypatch):
    """Work in the folder that `trialsql demo` writes, before any of its specs has run."""
    write_demo(tmp_path)
    monkeypatch.chdir(tmp_path)
    return tmp_path


def examples(page, language):
    """The page's fenced blocks in one language. A test of them must not pass because there are none."""
    found = re.findall(rf"```{language}\n(.+?)```", (ROOT / page).read_text(encoding="utf-8"), re.DOTALL)
    assert found, f"{page} has no {language} example"
    return found


def example(page, language):
    return examples(page, language)[0]
