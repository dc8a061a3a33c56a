"""Sets up .venv, then runs a task in it: `python dev.py TASK`, with demo, test, bench, warehouses, or setup alone."""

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


def python(*arguments: str) -> None:
    if status := subprocess.call([str(PYTHON), *arguments], cwd=ROOT):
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


def main(task: str = "", *arguments: str) -> None:
    if sys.version_info < (3, 11):  # noqa: UP036
        sys.exit("trialsql needs Python 3.11 or newer.")
    if task == "demo":
        install("")
        python("-m", "trialsql", "demo", *(arguments or ["outputs/demo"]))
    elif task == "setup":
        install(TEST_EXTRAS)
    elif task == "test":
        install(TEST_EXTRAS)
        python("-m", "ruff", "check", ".")
        python("-m", "ruff", "format", "--check", ".")
        python("-m", "mypy")
        python("-m", "pytest", "--numprocesses=2", "--dist=loadgroup", "--no-loadscope-reorder", *arguments)
    elif task == "bench":
        install("[test]")
        python("-m", "tests.benchmarks", *arguments)
    elif task == "warehouses":
        install(TEST_EXTRAS)
        python("-m", "tests.warehouses", *arguments)
    else:
        sys.exit(__doc__)


if __name__ == "__main__":
    main(*sys.argv[1:])
