"""Things outside the checkout. Without them a test skips, or fails in CI.

A CI that lacks some on purpose names them in TRIALSQL_MAY_LACK: `shared`, `programs`, or both.
"""

import os
import shutil
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parents[2]
SHARED = ROOT.parent / "shared"
IS_QUICK = False


def absent(reason, kind="programs"):
    if os.environ.get("CI") == "true" and kind not in os.environ.get("TRIALSQL_MAY_LACK", ""):
        pytest.fail(reason)
    pytest.skip(reason)


def shared(relative):
    path = SHARED / relative
    if not path.exists():
        absent(f"../shared/{relative} is absent", "shared")
    return path


def skip_if_quick():
    if IS_QUICK:
        pytest.skip("it needs an outside program")


def program(*names):
    skip_if_quick()
    return next(filter(None, map(shutil.which, names)), None) or absent(f"{names[0]} is not installed")
