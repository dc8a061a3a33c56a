"""Sets up .venv, then runs a task in it: `python dev.py TASK [ARGUMENTS]`.

demo        write a synthetic study to outputs/demo and run its specs
lint        ruff and mypy
quick       lint, and the quick tests that need no outside program
test        lint, and all tests
coverage    all tests, with a report of the lines that they miss in outputs/coverage
bench       the benchmarks
warehouses  the tests on Trino and on BigQuery's reference engine
setup       only install
"""

import hashlib
import os
import subprocess
import sys
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parent
ENVIRONMENT = ROOT / ".venv"
PYTHON = ENVIRONMENT / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
# CI runs the Spark tests; elsewhere they skip unless pyspark, a large download, is installed.
TEST_EXTRAS = "[test,postgres,spark]" if os.environ.get("CI") == "true" else "[test,postgres]"

# Many tests start trialsql afresh, and would each compile its modules again.
CHILD_ENVIRONMENT = {name: value for name, value in os.environ.items() if name != "PYTHONDONTWRITEBYTECODE"}


def python(*arguments: str) -> None:
    if status := subprocess.call([str(PYTHON), *arguments], cwd=ROOT, env=CHILD_ENVIRONMENT):
        sys.exit(status)


def install(extras: str) -> None:
    """Install the project unless this pyproject.toml is installed already."""
    if not PYTHON.exists():
        venv.create(ENVIRONMENT, with_pip=True)
    digest = hashlib.sha256((ROOT / "pyproject.toml").read_bytes() + extras.encode()).hexdigest()
    stamp = ENVIRONMENT / f"installed-{digest[:16]}"
    if not stamp.exists():
        print("Installing trialsql into .venv ...", flush=True)
        python("-m", "pip", "install", "--quiet", "--disable-pip-version-check", "--editable", f".{extras}")
        stamp.touch()


def lint() -> None:
    python("-m", "ruff", "check", ".")
    python("-m", "ruff", "format", "--check", ".")
    python("-m", "mypy")


def pytest(*arguments: str) -> None:
    python("-m", "pytest", "--numprocesses=2", "--dist=loadgroup", "--no-loadscope-reorder", *arguments)


def main(task: str = "", *arguments: str) -> None:
    if sys.version_info < (3, 11):  # noqa: UP036
        sys.exit("trialsql needs Python 3.11 or newer.")
    if task not in ("demo", "lint", "quick", "test", "coverage", "bench", "warehouses", "setup"):
        sys.exit(__doc__)
    install("" if task == "demo" else TEST_EXTRAS)
    if task in ("lint", "quick", "test"):
        lint()
    if task == "demo":
        python("-m", "trialsql", "demo", *(arguments or ["outputs/demo"]))
    elif task == "quick":
        pytest("--quick", *arguments)
    elif task == "test":
        pytest(*arguments)
    elif task == "coverage":
        pytest("--cov", "--cov-report=term", "--cov-report=html", *arguments)
    elif task == "bench":
        python("-m", "tests.benchmarks", *arguments)
    elif task == "warehouses":
        python("-m", "tests.warehouses", *arguments)


if __name__ == "__main__":
    main(*sys.argv[1:])
