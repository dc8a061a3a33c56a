"""A spec's way from file to outputs, and what a user is told when it goes wrong."""

import errno
import os
from pathlib import Path

import duckdb
import pytest
from tests.support.cells import cells
from tests.support.studies import cli, write_library

import trialsql
from trialsql import OutputError, SpecError
from trialsql.manifest import MANIFEST

SPEC = "kind: occurrence\nid: Table 1\ndata: adam.adae\nlevels: [AESOC, AEDECOD, AESEV]\n"
ADSL = {"USUBJID": ["1", "2", "3"], "SAFFL": ["Y"] * 3, "TRT01A": ["Active", "Active", "Placebo"]}
ADAE = {
    "USUBJID": ["1", "1", "2"],
    "AESEQ": [1, 2, 1],
    "AESOC": ["Skin"] * 3,
    "AEDECOD": ["Rash"] * 3,
    "AESEV": ["MILD", "SEVERE", "MILD"],
}


@pytest.fixture(autouse=True)
def study(tmp_path, monkeypatch):
    folder = tmp_path / "étude 1"
    write_library(folder / "adam", adsl=ADSL, adae=ADAE)
    (folder / "specs").mkdir()
    monkeypatch.chdir(folder)
    save("study.yaml", "libraries: {ADaM: adam}\ndictionaries: {MedDRA: 27.0}\n")


def save(name, text=SPEC, encoding="utf-8"):
    Path(name).write_text(text, encoding=encoding)
    return name


def outputs():
    return {path.name: path.read_bytes() for path in sorted(Path("outputs").iterdir())}


def refusal(text):
    with pytest.raises(SpecError) as caught:
        trialsql.run(save("specs/t.yaml", text))
    return str(caught.value)


def test_a_run_writes_its_files_and_nothing_else():
    run = cli("run", save("specs/t.yaml"), "--format", "rtf,HTML")
    assert run.exit_code == 0
    ends = ("cells.csv", "denominators.csv", "html", "log", "printed.csv", "rtf", "sql")
    assert list(outputs()) == [MANIFEST, *(f"Table_1.{end}" for end in ends)]
    assert "Rash" in run.stdout
    assert b"MedDRA 27.0" in outputs()["Table_1.rtf"]
    assert outputs()["Table_1.log"].count(b"INPUT: sha256") == 4


def test_the_same_inputs_give_the_same_bytes(monkeypatch):
    monkeypatch.setenv("SOURCE_DATE_EPOCH", "1700000000")
    command = ("run", save("specs/t.yaml"), "--format", "rtf,html,docx,pdf,xlsx")
    cli(*command)
    first = outputs()
    cli(*command)
    assert outputs() == first
    assert b"2023-11-14T22:13:20" in first["Table_1.log"]


def test_debug_keeps_every_step():
    cli("run", save("specs/t.yaml"), "--debug")
    with duckdb.connect("outputs/Table_1.debug.duckdb") as steps:
        assert steps.sql("SELECT count(*) FROM selected_events").fetchall() == [(3,)]
        assert {"population", "counts", "cells"} <= {name for (name,) in steps.sql("SHOW TABLES").fetchall()}


def test_all_faults_are_reported_together_with_their_lines():
    message = refusal(
        "kind: occurrence\nid: t\ndata: adam.adae\ntitel: Oops\nwhere: AESEVV = 'MILD'\nlevels:\n  - AESOCC\n"
        "  - AESEV@preloadfmt=$SEV.\ntotal: [Actve]\nthreshold: 5\nformats: {$SEVE: [MILD]}\n"
    ).splitlines()
    expected = [(4, "title?"), (5, "AESEV?"), (7, "AESOC?"), (8, "$SEVE?"), (9, "Active?"), (10, "or equal to 1.")]
    assert len(message) == len(expected)
    for line, (number, ending) in zip(message, expected, strict=True):
        assert f"t.yaml, line {number}: " in line
        assert line.endswith(ending)


def test_a_fault_in_one_level_does_not_hide_another():
    message = refusal(SPEC.replace("[AESOC, AEDECOD, AESEV]", "\n  - {var: AESOC, alhpa: true}\n  - AEDECODE"))
    assert [line.rsplit(" ", 1)[1] for line in message.splitlines()] == ["alpha?", "AEDECOD?"]


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("adam.adae", "adm.adae", "line 3: There is no library adm. Did you mean adam?"),
        ("adam.adae", "adam.ade", "line 3: Library adam has no dataset ade. Did you mean adae?"),
        ("occurrence", "occurence", "line 1: occurence is not a kind of spec. Did you mean occurrence?"),
        ("[AESOC, AEDECOD, AESEV]", "AESOC # AEDECOD", "line 4: YAML drops `# AEDECOD` as a comment"),
        ("[AESOC, AEDECOD, AESEV]", "AESOC #aedecod@freq=Study Drug # AESEV", "YAML drops"),
        ("[AESOC, AEDECOD, AESEV]", "AESOC # AEDECOD @freq=Total", "YAML drops"),
        ("id: Table 1", "id: 1\nrows:\n- label: A\n  levels: AESOC # AEDECOD", "line 5: YAML drops"),
        ("id: Table 1", "id: 1\ntreatment: TRT01A # TRT02A", "YAML drops"),
        ("id: Table 1", "id: 1\ntotal: Active  # Placebo", "YAML drops"),
        ("id: Table 1", "id: 1\nwhere: '\"AESEV=1\"'", "only quoted text"),
        ("id: Table 1", "id: 1\nid: 2", "line 3: The key id is given twice"),
        ("id: Table 1", "id: 1\npopulation: SAFFL = 'N'", "line 3: The population is empty"),
        ("id: Table 1", "id: 1\nwhere_sql: nope(AESEV)", "line 3: DuckDB refused"),
        ("[AESOC, AEDECOD, AESEV]", "[{var: AESOC, label: Class (a, b)}]", "line 4: YAML ends the value `Class"),
        ("id: Table 1", "id: [1", "This is not valid YAML"),
        ("id: Table 1", "id: 1\ntitle: " + "[" * 50 + "]" * 50, "nested over 30 deep"),
        ("id: Table 1", "id: &a [*a]", "nested over 30 deep"),
        (
            "id: Table 1",
            "a0: &a0 [x]\n" + "".join(f"a{n + 1}: &a{n + 1} [{f'*a{n},' * 9}]\n" for n in range(12)),
            "expands",
        ),
    ],
    ids=lambda text: text[:30],
)
def test_faults_are_named(old, new, message):
    assert message in refusal(SPEC.replace(old, new))


def test_duplicate_subjects_in_adsl_stop_the_run():
    write_library(Path("adam"), adsl=ADSL | {"USUBJID": ["1", "2", "2"]})
    assert "duplicate records for 1 subject, such as 2" in refusal(SPEC)


def test_a_comment_after_a_list_is_only_a_comment():
    assert trialsql.run(save("t.yaml", SPEC.replace("]", "]  # AESER") + "subgroup: SAFFL  # one page each\n")).id


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_specs_as_windows_saves_them(encoding):
    text = SPEC.replace("Table 1", "14.10").replace("levels", "Levels").lower() + "TITLE: Sjögren\n"
    result = trialsql.run(save("t.yaml", text.replace("\n", "\r\n"), encoding))
    assert (result.id, result._document().titles) == ("14.10", ["Sjögren"])


def test_no_break_spaces_pasted_from_a_document():
    result = trialsql.run(save("t.yaml", (SPEC + "where: AESOC ne 'A\xa0B'\n").replace(": ", ":\xa0")))
    assert result.id == "Table 1"
    assert "no-break space" in result.warnings[0]


def test_the_newest_adsl_is_used_and_logged():
    write_library(Path("sdtm"), ae=ADAE)
    write_library(Path("newer"), adsl=ADSL | {"TRT01A": ["New"] * 3})
    os.utime("adam/adsl.parquet", (1e9, 1e9))
    result = trialsql.run(save("t.yaml", SPEC.replace("adam.adae", "sdtm.ae")), {"sdtm": "sdtm", "newer": "newer"})
    assert {cell["column_label"] for cell in cells(result)} == {"New"}
    assert "ADSL is newer.adsl, the newest of adam.adsl (2001-09" in result.log


def test_data_may_be_a_file_beside_its_adsl():
    assert cells(trialsql.run(save("specs/t.yaml", SPEC.replace("adam.adae", "..\\adam\\adae.parquet"))))[0]["n"] == 2


def test_one_bad_spec_neither_stops_a_batch_nor_harms_earlier_outputs():
    save("specs/a.yaml")
    cli("run", "specs")
    before = outputs()["Table_1.rtf"]
    save("specs/a.yaml", SPEC.replace("AESOC", "NOPE"))
    save("specs/b.yaml", "{")
    save("specs/c.yaml", SPEC.replace("Table 1", "../../up"))
    run = cli("run", "specs", "--join", "all.pdf")
    assert run.exit_code == 2
    assert outputs()["Table_1.rtf"] == before
    assert "___.._up.rtf" in outputs()
    assert b"NOPE" in outputs()["index.html"]
    assert not Path("all.pdf").exists()


def test_a_fault_of_ours_is_one_line_and_the_batch_goes_on(monkeypatch):
    monkeypatch.delenv("TRIALSQL_TRACEBACK")
    monkeypatch.setattr("trialsql.report.rtf.render", lambda documents: 1 / 0)
    run = cli("run", save("a.yaml"), save("b.yaml", SPEC.replace("Table 1", "2")))
    assert (run.exit_code, run.stderr.count("A fault in trialsql"), len(run.stderr.splitlines())) == (2, 2, 2)


def test_two_specs_with_one_id_are_refused():
    run = cli("run", save("specs/a.yaml"), save("specs/b.yaml", SPEC.replace("Table 1", "table_1")))
    assert (run.exit_code, run.stderr.count("same file names"), Path("outputs").exists()) == (2, 2, False)


@pytest.mark.parametrize(("number", "advice"), [(errno.ENOSPC, "Free some disk"), (errno.EACCES, "open in Word")])
def test_a_failed_write_leaves_every_earlier_file(monkeypatch, number, advice):
    trialsql.run(save("t.yaml")).write("outputs")
    before = outputs()
    result = trialsql.run(save("t.yaml", SPEC + "total: true\n"))
    write_bytes = Path.write_bytes

    def failing(path, content):
        if content.startswith(b"/*"):
            write_bytes(path, content[:10])
            raise OSError(number, os.strerror(number))
        return write_bytes(path, content)

    monkeypatch.setattr(Path, "write_bytes", failing)
    with pytest.raises(OutputError, match=f"Table_1.sql.*{advice}"):
        result.write("outputs")
    assert outputs() == before


def test_trace_lists_the_records_behind_a_cell():
    spec = save("t.yaml")
    assert cli("trace", spec, "--row", "skin > rash > mild", "--column", "Active", "--csv").stdout.splitlines() == [
        "USUBJID,record,AESEQ,AESOC,AEDECOD,AESEV,counted",
        "1,1,1,Skin,Rash,MILD,false",
        "2,3,1,Skin,Rash,MILD,true",
    ]
    assert "2 of 2 subjects, 3 events" in cli("trace", spec, "--row", "Rash", "--column", "1").stdout
    assert "Did you mean Rash?" in cli("trace", spec, "--row", "Rsh", "--column", "Active").stderr


def test_subject_ids_reach_html_only_on_request():
    write_library(
        Path("adam"), adsl=ADSL | {"USUBJID": ["1", "X-77", "3"]}, adae=ADAE | {"USUBJID": ["1", "1", "X-77"]}
    )
    for flags, shown in (((), False), (("--drilldown",), True)):
        cli("run", save("t.yaml"), "--format", "html", *flags)
        assert (b"X-77" in outputs()["Table_1.html"]) is shown
