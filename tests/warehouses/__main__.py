"""Installs Trino and ZetaSQL under .tools, unless they are there, and runs this folder's tests on them."""

import shutil
import subprocess
import sys

import pytest
from tests.support.outside import ROOT

TOOLS = ROOT / ".tools"


def install():
    if not (TOOLS / "trino" / "opt" / "trino-server").exists():
        if not shutil.which("micromamba"):
            sys.exit("Trino is installed with micromamba, which is not on the PATH.")
        create = ["micromamba", "create", "--yes", "--quiet", "--prefix", TOOLS / "trino"]
        subprocess.run([*create, "--channel", "conda-forge", "trino-server=434"], check=True)
    # These bring their own protobuf and grpc, so they stay out of .venv.
    if not (TOOLS / "warehouse_clients" / "zetasql").exists():
        pip = [sys.executable, "-m", "pip", "install", "--quiet", "--target", TOOLS / "warehouse_clients"]
        subprocess.run([*pip, "zetasql==0.1.5", "trino"], check=True)


install()
sys.exit(pytest.main([str(ROOT / "tests" / "warehouses"), "-m", "warehouses", *sys.argv[1:]]))
