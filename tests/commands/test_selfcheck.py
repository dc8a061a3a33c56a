import pytest
from tests.support.studies import cli

from trialsql.selfcheck import qualification

pytestmark = pytest.mark.slow


def test_the_installation_qualifies(tmp_path, monkeypatch):
    monkeypatch.setenv("SOURCE_DATE_EPOCH", "1700000000")
    run = cli("selfcheck", "--out", tmp_path)
    assert (run.exit_code, run.stdout.split(":")[0]) == (0, "PASSED")
    assert sorted(path.name for path in tmp_path.iterdir()) == ["selfcheck-2023-11-14.html", "selfcheck-2023-11-14.pdf"]


def test_a_wrong_digit_or_a_case_that_cannot_run_fails_it(tmp_path, monkeypatch):
    cases = qualification.CASES.read_text(encoding="utf-8").split("- title: Cause-specific")[0]
    cases = cases.replace("33.82", "33.83").replace("AEREL ne", "NOPE ne")
    (tmp_path / "cases.yaml").write_text(cases, encoding="utf-8")
    monkeypatch.setattr(qualification, "CASES", tmp_path / "cases.yaml")
    run = cli("selfcheck", "--out", tmp_path, "--format", "html")
    assert run.exit_code == 1
    assert all(part in run.stdout for part in ("FAILED", "not 33.83", "no variable NOPE"))
