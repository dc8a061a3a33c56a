"""--changed, --jobs, --watch and --strict."""

import os
import subprocess
import sys
from pathlib import Path

import pyarrow as pa
import pytest
from tests.support.batches import ADAE, ADSL, run, save, spec, study, text_of, written  # noqa: F401
from tests.support.studies import write_library

from trialsql.backends.duckdb import DuckDBEngine
from trialsql.commands import workers
from trialsql.commands.process import expand_patterns
from trialsql.formats.writers import write_dataset

pytestmark = pytest.mark.usefixtures("study")
BOTH = ["T1", "T2"]


def swap_bytes_keeping_size_and_time():
    path = Path("adam/adae.parquet")
    before = path.stat()
    write_library(Path("adam"), adae=ADAE | {"AEDECOD": ["Rasp", "Rasp", "Itch"]})
    os.utime(path, ns=(before.st_atime_ns, before.st_mtime_ns))
    assert path.stat().st_size == before.st_size


CHANGES = {
    "nothing": (lambda: None, []),
    "a touch": (lambda: Path("adam/adae.parquet").touch(), []),
    "a spec": (lambda: save("specs/b.yaml", spec("T2")), ["T2"]),
    "a new spec": (lambda: save("specs/c.yaml", spec("T3")), ["T3"]),
    "data": (swap_bytes_keeping_size_and_time, BOTH),
    "a new dataset": (lambda: write_library(Path("adam"), adlb=ADSL), BOTH),
    "study.yaml": (lambda: save("study.yaml", "libraries: {adam: adam}\n"), BOTH),
    "a nearer study.yaml": (lambda: save("specs/study.yaml", "libraries: {adam: ../adam}\n"), BOTH),
    "titles": (lambda: save("titles.csv", "id,title\nT1,New\nT2,Two\n"), BOTH),
    "included formats": (lambda: save("inner.sas", "proc format; value $x 'a'='c'; run;"), BOTH),
    "a deleted output": (lambda: Path("outputs/T1.rtf").unlink(), ["T1"]),
    "an edited output": (lambda: save("outputs/T2.cells.csv", "n\n1\n"), ["T2"]),
}


@pytest.mark.parametrize("name", CHANGES)
def test_changed_reruns_what_a_change_can_reach(name):
    save("study.yaml", "libraries: {adam: adam}\ntitles: titles.csv\nformats: formats.sas\n")
    save("titles.csv", "id,title\nT1,One\nT2,Two\n")
    save("formats.sas", "%include 'inner.sas';")
    save("inner.sas", "proc format; value $x 'a'='b'; run;")
    assert written(run("--changed")) == BOTH
    change, expected = CHANGES[name]
    change()
    done = run("--changed")
    assert (done.exit_code, written(done)) == (0, expected)
    assert written(run("--changed")) == []


def test_changed_minds_the_options_and_the_version(monkeypatch):
    run()
    write_library(Path("later"), adsl=ADSL, adae=ADAE)
    assert written(run("--changed", "--lib", "adam=later")) == BOTH
    assert written(run("--changed", "--lib", "adam=later", "--format", "rtf,html")) == BOTH
    monkeypatch.setattr("trialsql.output_folder.VERSION", "99")
    assert written(run("--changed", "--lib", "adam=later", "--format", "rtf,html")) == BOTH


@pytest.mark.skipif(os.name == "nt", reason="Links need a privilege there.")
def test_changed_follows_a_link_to_the_next_cut():
    Path("adam").rename("first")
    Path("adam").symlink_to("first")
    run()
    write_library(Path("second"), adsl=ADSL, adae=ADAE | {"AEDECOD": ["Rash"] * 3})
    Path("adam").unlink()
    Path("adam").symlink_to("second")
    assert written(run("--changed")) == BOTH


def test_changed_tells_the_specs_of_one_file_apart():
    save("specs/a.yaml", f"{spec('T0')}---\n{spec('T1')}")
    run()
    save("specs/a.yaml", f"{spec('T0')}---\n{spec('T1', 'AESOC')}")
    assert written(run("--changed")) == ["T1"]


def test_data_saved_during_a_run_is_not_taken_as_read(monkeypatch):
    def save_meanwhile(documents):
        write_library(Path("adam"), adae=ADAE | {"AEDECOD": ["Rash"] * 3})
        return b""

    with monkeypatch.context() as patch:
        patch.setattr("trialsql.report.rtf.render", save_meanwhile)
        assert "stale" in run().stderr
    assert written(run("--changed")) == BOTH


def test_a_joined_file_is_whole_when_only_one_spec_changed():
    run("--join", "all.html")
    assert "Joined" not in run("--changed", "--join", "all.html").stdout
    save("specs/b.yaml", spec("T2", more="title: Amended"))
    assert written(run("--changed", "--join", "all.html")) == ["T2"]
    assert "T1" in text_of("all.html") and "Amended" in text_of("all.html")


def test_strict_fails_on_a_warning_even_when_nothing_reruns():
    assert run("--strict").exit_code == 0
    save("specs/a.yaml", spec("T1", more="where: AESOC ne 'A\xa0B'"))
    assert run().exit_code == 0
    for done in (run("--strict"), run("--strict", "--changed")):
        assert done.exit_code == 1 and "WARNING: T1: " in done.stderr


def test_an_unchanged_study_loads_no_heavy_library():
    run("--lib", "adam=adam")
    code = (
        "import sys, trialsql.cli\n"
        "try: trialsql.cli.main(['run', 'specs', '--changed', '--lib', 'adam=adam'])\n"
        "finally: print({'duckdb', 'pyarrow', 'pydantic', 'sqlglot', 'jinja2'} & set(sys.modules))"
    )
    lines = subprocess.check_output([sys.executable, "-c", code], encoding="utf-8").splitlines()
    assert (lines[0], lines[-1]) == ("2 outputs are up to date.", "set()")


def test_workers_give_the_same_bytes_and_messages(monkeypatch):
    monkeypatch.setenv("SOURCE_DATE_EPOCH", "1700000000")
    save("specs/c.yaml", spec("T3", "NOPE"))
    save("specs/d.yaml", spec("T4", more="where: AESOC ne 'A\xa0B'"))

    def everything(jobs):
        done = run("--jobs", jobs)
        files = {file.name: file.read_bytes() for file in Path("outputs").iterdir()}
        Path("outputs").rename(f"outputs{jobs}")
        return done.exit_code, done.output, files

    alone = everything(1)
    # This process takes no task, so that the worker does them all however slowly it starts.
    take = workers._next
    main = workers.threading.main_thread()
    monkeypatch.setattr(workers, "_next", lambda tasks: workers.threading.current_thread() != main and take(tasks))
    monkeypatch.setattr(workers, "perform", None)
    assert everything(2) == alone


def test_a_log_does_not_depend_on_which_specs_ran_before():
    Path("adam/adae.parquet").unlink()
    write_dataset(pa.table(ADAE), Path("adam/adae.xpt"))
    Path("adam/adae.xpt").write_bytes(Path("adam/adae.xpt").read_bytes().replace(b"Itch", b"\xcdtch"))
    save("specs/b.yaml", spec("T2"))
    run()
    assert all("AEDECOD is not UTF-8" in text_of(f"outputs/{name}.log") for name in BOTH)


def test_a_worker_that_cannot_start_costs_only_time(monkeypatch):
    monkeypatch.setattr(workers, "_START", "raise SystemExit(1)")
    assert written(run("--jobs", 3)) == BOTH


def test_a_watch_survives_a_bad_edit_and_reloads_only_new_data(monkeypatch):
    edits = [
        lambda: save("specs/a.yaml", "{"),
        lambda: save("specs/a.yaml", spec("T1", more="title: Mended")),
        lambda: write_library(Path("adam"), adae=ADAE | {"AEDECOD": ["Hives"] * 3}),
    ]
    engines, pauses = [], []

    def pause(seconds):
        pauses.append(len(engines))
        if len(pauses) % 2:
            if not edits:
                raise KeyboardInterrupt
            edits.pop(0)()

    monkeypatch.setattr("trialsql.commands.watch.sleep", pause)
    monkeypatch.setattr("trialsql.runner.open_engine", lambda *_, **__: engines.append(DuckDBEngine()) or engines[-1])
    done = run("--watch")
    assert (done.exit_code, written(done)) == (0, [*BOTH, "T1", *BOTH])
    assert "not valid YAML" in done.stderr and pauses[::2] == [1, 1, 1, 2]
    assert "Mended" in text_of("outputs/T1.rtf") and "Hives" in text_of("outputs/T1.rtf")


@pytest.mark.skipif(not Path("/dev/full").exists(), reason="There is no device that is always full.")
@pytest.mark.parametrize("arguments", [["--help"], ["sql", "SELECT 1"]])
def test_a_full_disk_under_standard_output_is_one_line(arguments):
    with Path("/dev/full").open("w") as full:
        command = [sys.executable, "-m", "trialsql", *arguments]
        done = subprocess.run(command, stdout=full, stderr=subprocess.PIPE, encoding="utf-8", check=False)
    assert done.returncode == 2 and done.stderr.startswith("ERROR: Standard output") and done.stderr.count("\n") == 1


def test_windows_arguments_expand_wildcards_but_no_variables(monkeypatch):
    monkeypatch.setenv("A", "x")
    as_typed = ["SELECT $$a$$, * FROM t WHERE a LIKE '%%A%'", "postgresql://u:p$A@h/d?x=1", "[s]pecs"]
    assert expand_patterns([*as_typed, "specs/*.yaml"]) == [*as_typed, *(f"specs{os.sep}{n}.yaml" for n in "ab")]
