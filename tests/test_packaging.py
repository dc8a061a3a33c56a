"""A wheel and an install from git each run the demo, away from the checkout."""

import os
import subprocess
import sys
import zipfile

import pytest
from tests.support.outside import ROOT, absent, program

pytestmark = pytest.mark.slow


def pip(*arguments):
    command = [sys.executable, "-m", "pip", "--quiet", "--disable-pip-version-check", *map(str, arguments), "--no-deps"]
    subprocess.run(command, check=True, capture_output=True)


@pytest.fixture(scope="module")
def git_url():
    program("git")
    if not (ROOT / ".git").exists():
        absent("this is not a git checkout")
    return f"git+{ROOT.as_uri()}"


def test_the_wheel_from_a_git_url_is_whole_and_runs_the_demo(git_url, tmp_path):
    pip("wheel", git_url, "--wheel-dir", tmp_path)
    (wheel,) = tmp_path.glob("*.whl")
    tracked = subprocess.check_output(
        ["git", "ls-tree", "-r", "--name-only", "HEAD", "engine", "sql", "specs"], cwd=ROOT, encoding="utf-8"
    )
    expected = {
        name.removeprefix("engine/") if name.startswith("engine/") else f"trialsql/{name}"
        for name in tracked.splitlines()
    }
    assert {name for name in zipfile.ZipFile(wheel).namelist() if name.startswith("trialsql/")} == expected

    pip("install", wheel, "--target", tmp_path / "site")
    code = "import trialsql.cli, trialsql.sql; assert 'site' in trialsql.sql.__path__[0]; trialsql.cli.main()"
    environment = os.environ | {"PYTHONPATH": str(tmp_path / "site")}
    subprocess.run([sys.executable, "-c", code, "demo", "study"], cwd=tmp_path, env=environment, check=True)
    assert len(list((tmp_path / "study" / "outputs").glob("*.rtf"))) > 15
