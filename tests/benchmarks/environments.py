"""The peers' environments: one for Python and one for R, neither of them trialsql's."""

import os
import shutil
import subprocess
import sys

R_PACKAGES = ("survival", "cmprsk", "cards", "tern", "rtables", "admiral", "mmrm", "nanoparquet")
PYTHON_PACKAGES = ("polars", "rtflite", "pyreadstat", "comprisk", "pandas", "pyarrow")
_PROGRAMS = {"python": "python", "r": "Rscript"}


class Unavailable(Exception):
    """Something that a job needs is not on this machine."""


def interpreter(folder, environment):
    if environment == "trialsql":
        return sys.executable
    root = folder / environment
    places = os.pathsep.join(str(place) for place in (root / "bin", root / "Scripts", root))
    if found := shutil.which(_PROGRAMS[environment], path=places):
        return found
    raise Unavailable(f"There is no environment {root}. Add --install to make it.")


def install(folder):
    """Make each environment, or add what it lacks."""
    _from_conda_forge(folder / "r", ["r-base", *(f"r-{package}" for package in R_PACKAGES)])
    _from_conda_forge(folder / "python", ["python=3.13", "pip"])
    subprocess.run([interpreter(folder, "python"), "-m", "pip", "install", "--quiet", *PYTHON_PACKAGES], check=True)


def versions(folder, environment, packages):
    """Such as `tern 0.9.11, rtables 0.6.16`."""
    if environment == "r":
        script = ["-e", "for (name in commandArgs(TRUE)) cat(name, format(packageVersion(name)), '\\n')"]
    else:
        script = ["-c", "import sys, importlib.metadata as m\nfor name in sys.argv[1:]: print(name, m.version(name))"]
    command = [interpreter(folder, environment), *script, *packages]
    found = subprocess.run(command, capture_output=True, encoding="utf-8", check=False)
    if found.returncode:
        raise Unavailable(f"{folder / environment} lacks {' or '.join(packages)}. Add --install to complete it.")
    return [line.strip() for line in found.stdout.splitlines()]


def _from_conda_forge(root, packages):
    if not (program := shutil.which("micromamba") or shutil.which("conda")):
        raise Unavailable("The peers come from conda-forge. Install micromamba or conda first.")
    action = ["install", "--freeze-installed"] if (root / "conda-meta").is_dir() else ["create"]
    subprocess.run([program, *action, "--yes", "--quiet", "--prefix", root, "-c", "conda-forge", *packages], check=True)
