"""An old output never passes for a new one."""

import shutil
from pathlib import Path

import pytest
from tests.support.batches import ADAE, run, save, spec, study, text_of, written  # noqa: F401
from tests.support.studies import cli, write_library

import trialsql
from trialsql.manifest import MANIFEST

pytestmark = pytest.mark.usefixtures("study")


def stale():
    """The outputs that a comparison of the folder with itself reports as stale. Its exit status must agree."""
    done = cli("compare", "outputs", "outputs")
    found = sorted({line.split(" in B: ")[0] for line in done.stdout.splitlines() if " in B: " in line})
    assert done.exit_code == bool(found), done.output
    return found


@pytest.mark.parametrize("has_manifest", [True, False])
def test_a_spec_that_fails_on_a_new_cut_leaves_files_that_say_so(has_manifest):
    run("--join", "outputs/all.rtf")
    if not has_manifest:
        Path("outputs", MANIFEST).unlink()
    before = text_of("outputs/T1.rtf")
    write_library(Path("adam"), adae={name: ADAE[name] for name in ("USUBJID", "AESOC")})
    done = run("--join", "outputs/all.rtf")
    assert done.exit_code == 2 and text_of("outputs/T1.rtf") == before
    assert "T1: It is stale, as its last run failed" in done.stderr and "all.rtf: It is stale" in done.stderr
    head = text_of("outputs/T1.log").partition("RUN: ")[0]
    assert "AEDECOD" in head and "stale" in head and "stale" not in text_of("outputs/T2.log")
    assert "1 written" in text_of("outputs/index.html") and "2 with stale files" in text_of("outputs/index.html")
    assert stale() == ["T1", "all.rtf"]
    assert cli("compare", "outputs/T1.cells.csv", "outputs/T1.cells.csv").exit_code == 1

    write_library(Path("adam"), adae=ADAE)
    assert run("--join", "outputs/all.rtf").stderr == ""
    assert stale() == [] and "stale" not in text_of("outputs/index.html") + text_of("outputs/T1.log")


def test_files_that_a_rerun_did_not_rewrite_are_stale_until_deleted():
    run("--format", "rtf,html")
    done = cli("run", "specs/a.yaml", "--strict")
    assert done.exit_code == 1 and "stale: T1.html" in done.stderr
    assert "T1.html" in text_of("outputs/T1.log") and stale() == ["T1"]
    Path("outputs/T1.html").unlink()
    assert stale() == []
    assert cli("run", "specs/a.yaml", "--strict").exit_code == 0


def test_python_writes_keep_the_record_too():
    run()
    result = trialsql.run("specs/a.yaml")
    result.write("outputs", "html")
    assert stale() == ["T1"] and "(stale)" in text_of("outputs/index.html")
    result.write("outputs", "rtf")
    assert stale() == []


def test_a_failed_check_marks_its_earlier_report():
    cli("check", "adam", "--format", "html")
    done = cli("check", "nowhere", "--format", "html")
    assert "check: It is stale" in done.stderr and stale() == ["check"]


@pytest.mark.parametrize("has_manifest", [True, False])
def test_the_index_lists_unreadable_specs_even_if_all_fail(has_manifest):
    run()
    if not has_manifest:
        Path("outputs", MANIFEST).unlink()
    for name in "abc":
        save(f"specs/{name}.yaml", "{")
    assert run().exit_code == 2
    assert "0 written" in text_of("outputs/index.html") and "c.yaml" in text_of("outputs/index.html")
    assert stale() == ["../specs/c.yaml", "T1", "T2"]
    Path("specs/c.yaml").unlink()
    run()
    assert stale() == ["T1", "T2"]


@pytest.mark.parametrize(
    ("change", "expected"),
    [
        (lambda: Path("specs/a.yaml").unlink(), ["T1"]),
        (lambda: save("specs/a.yaml", spec("T9")), ["T1"]),
        (lambda: save("specs/a.yaml", spec("T1", more="file: ae")), ["T1"]),
        (lambda: Path("specs/a.yaml").rename("specs/renamed.yaml"), []),
    ],
    ids=["deleted", "renumbered", "other file name", "renamed"],
)
@pytest.mark.parametrize("options", [(), ("--changed",)])
def test_outputs_that_lose_their_spec(change, expected, options):
    run()
    change()
    assert run("--strict", *options).exit_code == len(expected)
    assert stale() == expected


def test_an_id_that_changes_case_leaves_no_twin_unmarked():
    run()
    save("specs/a.yaml", spec("t1"))
    run()
    has_twins = {"T1.rtf", "t1.rtf"} <= {file.name for file in Path("outputs").iterdir()}
    assert stale() == ["t1"] * has_twins


def test_a_new_cut_makes_the_outputs_that_were_not_run_stale():
    run("--join", "outputs/all.rtf")
    write_library(Path("adam"), adae=ADAE | {"AEDECOD": ["Rash"] * 3})
    done = cli("run", "specs/a.yaml", "--strict")
    assert done.exit_code == 0 and "2 other outputs have stale files" in done.stdout
    assert stale() == ["T2", "all.rtf"]


def test_an_interrupted_run_is_marked_before_it_starts(monkeypatch):
    run()

    def interrupt(documents):
        shutil.copytree("outputs", "as_if_killed")
        raise KeyboardInterrupt

    monkeypatch.setattr("trialsql.report.rtf.render", interrupt)
    done = run()
    assert done.exit_code == 130 and "did not finish" in done.stderr and stale() == ["T1", "T2"]
    assert "did not finish" in text_of("as_if_killed/T2.log") and "stale" in text_of("as_if_killed/index.html")


@pytest.mark.parametrize("name", ["outputs/T1.rtf", "outputs/t2.PDF", "outputs/../outputs/index.html"])
def test_a_joined_file_cannot_take_an_outputs_name(name):
    done = run("--join", name)
    assert done.exit_code == 2 and "This name belongs to" in done.stderr and not Path("outputs").exists()


def test_an_output_cannot_take_the_place_of_the_index():
    save("specs/a.yaml", spec("Index"))
    assert "would replace the index" in run("--format", "html").stderr


def test_one_spec_replacing_anothers_output_warns():
    run()
    done = cli("run", save("other.yaml", spec("t1", "AESOC")))
    assert "It replaces T1" in done.stderr


def test_a_damaged_manifest_is_no_pass_and_is_mended_by_a_run():
    run()
    save(Path("outputs", MANIFEST), '{"outputs": [{"id": 1}]}')
    assert cli("compare", "outputs", "outputs").exit_code == 2
    assert written(run("--changed")) == ["T1", "T2"] and stale() == []
