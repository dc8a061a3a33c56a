"""Oversized input is refused by name, in a process whose memory and CPU time are capped."""

import gzip
import json
import signal
import subprocess
import sys

import pytest
from tests.support.studies import write_library

pytestmark = pytest.mark.slow

resource = pytest.importorskip("resource", reason="this system cannot cap a process")

SPEC = "kind: occurrence\nid: {}\ndata: adam.adae\n"
MANY = [str(number) for number in range(3000)]
ALIASES = "a0: &a0 [x]\n" + "".join(f"a{n + 1}: &a{n + 1} [{f'*a{n},' * 9}]\n" for n in range(20))
ENTITIES = "".join(f'<!ENTITY e{n + 1} "{f"&e{n};" * 10}">' for n in range(12))
OVERSIZED = {
    "size.yaml": ("#" * 3_000_000, "over the limit"),
    "nesting.yaml": ("a: " + "[" * 3_000, "nested over 30 deep"),
    "aliases.yaml": (ALIASES, "expands to over"),
    "macro.sas": ("%let a=xxxxxxxxxx;" + "%let a=&a&a&a&a;" * 60, "grows past"),
    "where.yaml": (SPEC.format(1) + f"levels: TERM\nwhere: {'(' * 20_000}", "nested over 25 deep"),
    "columns.yaml": (SPEC.format(2) + "levels: TERM\ntreatment: USUBJID", "the limit is 200"),
    "cells.yaml": (SPEC.format(3) + "levels: TERM\nsubgroup: USUBJID", "the limit is 5,000,000"),
    "inflating.yaml": (SPEC.format(4).replace("adae", "inflating") + "levels: TERM", "expands to over 300 times"),
    "deep.xml": ("<a>" * 100_000, "deep"),
    "entities.xml": (f'<!DOCTYPE a [<!ENTITY e0 "x">{ENTITIES}]><a>&e12;</a>', "entit"),
}


def cap():
    resource.setrlimit(resource.RLIMIT_DATA, (2 << 30, 2 << 30))
    resource.setrlimit(resource.RLIMIT_CPU, (60, 60))


@pytest.fixture
def study(tmp_path):
    adsl = {"USUBJID": MANY, "SAFFL": ["Y"] * len(MANY), "TRT01A": ["A"] * len(MANY)}
    write_library(tmp_path / "adam", adsl=adsl, adae={"USUBJID": MANY, "TERM": MANY})
    return tmp_path


def test_each_is_refused_by_name(study):
    for name, (text, _) in OVERSIZED.items():
        (study / name).write_text(text, encoding="utf-8")
    header = {"datasetJSONVersion": "1.1.0", "name": "X", "records": 1, "columns": []}
    header["columns"] = [{"name": name, "dataType": "string"} for name in ("USUBJID", "TERM")]
    with gzip.open(study / "adam" / "inflating.dsjc", "wb") as stream:
        stream.write(json.dumps(header).encode() + b'\n["1","')
        stream.writelines(b"x" * (1 << 20) for _ in range(100))
    command = [sys.executable, "-m", "trialsql", "run", *OVERSIZED, "--lib", "adam"]
    run = subprocess.run(command, cwd=study, preexec_fn=cap, capture_output=True, encoding="utf-8", check=False)
    assert run.returncode == 2
    lines = run.stderr.splitlines()
    assert all(line.startswith("ERROR: ") and "fault in trialsql" not in line for line in lines), run.stderr
    for name, (_, cause) in OVERSIZED.items():
        assert any(name.split(".")[0] in line and cause in line.lower() for line in lines), name


@pytest.mark.skipif(sys.platform != "linux", reason="the peak is read from /proc")
def test_half_a_million_cells_take_less_than_a_gigabyte(tmp_path):
    subjects, terms = [str(n) for n in range(100)], [f"Term {n}" for n in range(5000)]
    adsl = {"USUBJID": subjects, "SAFFL": ["Y"] * 100, "TRT01A": subjects}
    write_library(tmp_path / "adam", adsl=adsl, adae={"USUBJID": subjects * 50, "TERM": terms})
    (tmp_path / "t.yaml").write_text(SPEC.format(1) + "levels: TERM", encoding="utf-8")
    code = (
        "import trialsql; result = trialsql.run('t.yaml', {'adam': 'adam'}); result.write('out', 'rtf')\n"
        "print(len(result.tables['cells']), open('/proc/self/status').read().split('VmHWM:')[1].split()[0])"
    )
    cells, kilobytes = map(int, subprocess.check_output([sys.executable, "-c", code], cwd=tmp_path).split())
    assert cells > 500_000
    assert kilobytes < 1 << 20


def test_a_kill_while_writing_leaves_the_earlier_output(tmp_path):
    (tmp_path / "t.rtf").write_text("earlier", encoding="utf-8")
    code = (
        "import os, pathlib, signal; from trialsql.files import replacing\n"
        "with replacing(pathlib.Path('t.rtf')) as part: part.write_text('half'); os.kill(os.getpid(), signal.SIGKILL)"
    )
    assert subprocess.run([sys.executable, "-c", code], cwd=tmp_path, check=False).returncode == -signal.SIGKILL
    assert [path.read_text(encoding="utf-8") for path in tmp_path.glob("[!.]*")] == ["earlier"]


def test_two_runs_at_once_leave_a_whole_file(tmp_path):
    code = (
        "import pathlib, sys; from trialsql.files import write_files\n"
        "for _ in range(20): write_files(pathlib.Path(), {'t.rtf': sys.argv[1].encode() * 500_000})"
    )
    runs = [subprocess.Popen([sys.executable, "-c", code, letter], cwd=tmp_path) for letter in "ab"]
    assert [run.wait() for run in runs] == [0, 0]
    assert [path.name for path in tmp_path.iterdir()] == ["t.rtf"]
    assert (tmp_path / "t.rtf").read_bytes() in (b"a" * 500_000, b"b" * 500_000)
