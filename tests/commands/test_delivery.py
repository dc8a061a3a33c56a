"""The sheet of titles, file names, and the order of a batch."""

import shlex
from pathlib import Path

import pytest
from tests.support.batches import run, save, spec, study, text_of, written  # noqa: F401
from tests.support.manual import example
from tests.support.studies import cli

import trialsql
from trialsql.result import document_of

pytestmark = pytest.mark.usefixtures("study")


def with_sheet(text):
    save("study.yaml", "libraries: {adam: adam}\ntitles: titles.csv\n")
    save("titles.csv", text)


def test_the_sheet_gives_titles_footnotes_and_file_names():
    with_sheet('Output ID,File name,Title 2,Title 1,Footnote 1,Owner\nt1,t_ae,Safety Set,Events,"One\nTwo",AB\n')
    save("specs/a.yaml", spec("T1", more="title: Draft\nfootnotes: [Own, Two]\ngenerated_footnotes: false"))
    document = document_of(trialsql.run("specs/a.yaml"))
    assert list(document.titles) == ["Events", "Safety Set"]
    assert [line for line in document.footnotes if len(line) == 3] == ["One", "Two", "Own"]
    done = run()
    assert Path("outputs/t_ae.rtf").exists() and not Path("outputs/T1.rtf").exists()
    assert "T2: It has no title, and titles.csv has no row" in done.stderr
    assert "titles.csv" in text_of("outputs/t_ae.log")


@pytest.mark.parametrize(
    ("sheet", "message"),
    [
        ("id,title\nT1,A\nt1,B\n", "line 3: t1 also has line 2"),
        ("id,title\nT1,A\n,B\n", "line 3: This row has no id"),
        ("id,heading\nT1,A\n", "It contains no titles"),
        ("id,title,file\nT1,A,same\nT2,B,SAME\n", "same file names"),
    ],
)
def test_a_faulty_sheet_is_refused(sheet, message):
    with_sheet(sheet)
    done = run()
    assert done.exit_code == 2 and message in done.stderr


def test_a_batch_its_index_and_its_joined_file_go_by_table_number():
    ordered = ["Table 14.2", "Table 14.3.1.2", "Table 14.3.1.2a", "Table 14.3.1.10", "Listing 16.2", "Extra"]
    for name, identifier in zip("fedcba", ordered, strict=True):
        save(f"specs/{name}.yaml", spec(identifier))
    assert written(run("--join", "all.html")) == ordered
    for page in (text_of("outputs/index.html"), text_of("all.html")):
        assert sorted(ordered, key=lambda identifier: page.rindex(f">{identifier}")) == ordered


def test_the_manuals_examples():
    with_sheet(example("docs/batches.md", "csv"))
    Path("specs/b.yaml").unlink()
    save("specs/a.yaml", spec("Table 14.3.1"))
    first, second = (cli(*shlex.split(line)[1:]) for line in example("docs/batches.md", "sh").splitlines())
    assert (first.exit_code, written(first), second.exit_code, written(second)) == (0, ["Table 14.3.1"], 0, [])
    assert "Safety Analysis Set" in text_of("outputs/t_ae_soc.rtf")


def test_ods_escapes_in_the_sheet_are_translated_and_a_bad_one_stops_only_its_own_table():
    with_sheet("id,title,footnote\nT1,Age ^{unicode 2265} 65^{super a},One^{newline}Two\nT2,^{raw x},\n")
    document = document_of(trialsql.run("specs/a.yaml"))
    assert (list(document.titles), document.footnotes[0]) == (["Age ≥ 65^{a}"], "One\nTwo")
    done = run()
    assert written(done) == ["T1"]
    assert "titles.csv, line 3: The ODS escape `^{raw x}`" in done.stderr


def test_ods_escapes_in_a_mapping_are_translated_and_the_mapping_is_left_as_it_was():
    level = {"var": "AEDECOD", "label": "^{unicode 2265}1"}
    given = {"kind": "occurrence", "id": "T", "data": "adam.adae", "levels": [level], "title": ("A^{super b}",)}
    result = trialsql.run(given)
    assert list(document_of(result).titles) == ["A^{b}"]
    assert "≥1" in result.tables["printed"]["label"].to_pylist()
    assert (level["label"], given["title"]) == ("^{unicode 2265}1", ("A^{super b}",))
