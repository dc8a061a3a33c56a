import csv

import pyarrow as pa
import pytest
from tests.support.exchange import ADAE, ADSL, SPECS, spec
from tests.support.studies import cli, write_library

import trialsql
from trialsql.formats.writers import write_dataset

pytestmark = pytest.mark.slow

QC = "SOC,PT,ARM,COUNT,PERCENT\nSkin,Rash,B,1,50\nSkin,Rash,A,1,25.04\n"
NAMES = ("--map", "level1=SOC,level2=PT,column_label=ARM", "--map", "n=COUNT,pct=percent")


@pytest.fixture
def files(tmp_path):
    def written(**texts):
        for name, text in texts.items():
            (tmp_path / f"{name}.csv").write_text(text, encoding="utf-8")
        return [tmp_path / f"{name}.csv" for name in texts]

    return written


def differences(tmp_path, *arguments):
    """What --out lists; the exit status must agree with it."""
    done = cli("compare", *arguments, "--out", tmp_path / "found.csv")
    assert done.exit_code in (0, 1), done.output
    with (tmp_path / "found.csv").open(encoding="utf-8-sig", newline="") as stream:
        rows = [(row["status"], row["key"], row["variable"], row["a"], row["b"]) for row in csv.DictReader(stream)]
    assert done.exit_code == bool(rows)
    return rows


@pytest.mark.parametrize("suffix", ["parquet", "xlsx", "json"])
def test_a_table_equals_itself_in_any_format_and_order(suffix, adam, tmp_path):
    result = trialsql.run(spec("overview"), {"adam": adam})
    result.write(tmp_path, "html")
    write_dataset(result.tables["cells"].sort_by("n"), tmp_path / f"qc.{suffix}")
    assert differences(tmp_path, tmp_path / "Table_overview.cells.csv", tmp_path / f"qc.{suffix}") == []


def test_the_default_keys_tell_all_rows_apart(adam, tmp_path):
    survival = {"kind": "survival", "id": "F", "data": "adam.adtte", "cnsr": "CNSR", "group": "TRT01A", "times": [3, 6]}
    for given in (*map(spec, SPECS), survival):
        trialsql.run(given, {"adam": adam}).write(tmp_path / "out", "xlsx")
    done = cli("compare", tmp_path / "out", tmp_path / "out")
    assert done.exit_code == 0 and "F.curves: " in done.output and "repeat" not in done.output, done.output


def test_the_next_data_cut(adam, tmp_path):
    later = write_library(tmp_path / "later", adsl=ADSL, adae=ADAE | {"AEDECOD": ["Ataxia", *ADAE["AEDECOD"][1:]]})
    trialsql.run(spec("plain"), {"adam": adam}).write(tmp_path / "a", "html")
    trialsql.run(spec("plain"), {"adam": later}).write(tmp_path / "b", "html")
    row = "block=1, row_type=term, depth=2, level1=Nervous, level2={}, column_label={}"
    assert differences(tmp_path, tmp_path / "a", tmp_path / "b") == [
        ("different", row.format("Headache", "A"), "events", "2", "1"),
        ("extra", row.format("Ataxia", "A"), "", "", ""),
        ("extra", row.format("Ataxia", "B"), "", "", ""),
    ]
    assert "row_order" in {row[2] for row in differences(tmp_path, tmp_path / "a", tmp_path / "b", "--order")}


def test_folders_must_have_the_same_tables_and_columns(tmp_path):
    write_library(tmp_path / "a", one={"k": ["x"], "n": [1], "m": [2]}, two={"k": ["x"]})
    write_library(tmp_path / "b", one={"k": ["x"], "n": [1]}, zed={"k": ["x"]})
    found = differences(tmp_path, tmp_path / "a", tmp_path / "b")
    assert [(status, variable) for status, _, variable, _, _ in found] == [
        ("missing", "m"),
        ("missing", ""),
        ("extra", ""),
    ]


def test_a_qc_dataset_with_its_own_names_and_rounding(files, tmp_path):
    a, b = files(a="level1,level2,column_label,n,denom,pct\nSkin,Rash,A,1,4,25\nSkin,Rash,B,1,2,50\n", b=QC)
    assert differences(tmp_path, a, b, *NAMES) == [
        ("different", "level1=Skin, level2=Rash, column_label=A", "pct", "25", "25.04")
    ]
    assert differences(tmp_path, a, b, *NAMES, "--tolerance", "pct=0.04") == []
    assert differences(tmp_path, a, b, *NAMES, "--tolerance", "n=1") != []
    assert "Columns only in A: denom" in cli("compare", a, b, *NAMES).output


def test_what_counts_as_equal(tmp_path):
    ours = [0.1 + 0.2, 1e-20, None, 0.0, 5.0, None, 2.0, 1e9]
    theirs = ["0.3", "1e-18", None, None, "five", "0", " 2.0", "1000000001"]
    write_dataset(pa.table({"k": [float(n) for n in range(8)], "v": ours}), tmp_path / "a.parquet")
    write_dataset(pa.table({"K": [f"{n}.0" for n in range(8)], "V": theirs}), tmp_path / "b.parquet")
    found = differences(tmp_path, tmp_path / "a.parquet", tmp_path / "b.parquet", "--key", "k")
    assert [key for _, key, *_ in found] == ["k=1", "k=3", "k=4", "k=5", "k=7"]


def test_repeated_keys_are_counted(files, tmp_path):
    a, b = files(a="k,v\nx,1\nx,2\ny,3\n", b="k,v\nx,2\ny,3\nx,1\ny,3\n")
    assert differences(tmp_path, a, b) == [("extra", "k=y", "", "", "")]
    assert "The keys repeat" in cli("compare", a, b).output


def test_swapped_values_do_not_pass_for_want_of_a_key(files):
    a, b = files(a="level1,column_label,n\nEar,A,1\nEye,A,2\n", b="SOC,column_label,n\nEar,A,2\nEye,A,1\n")
    done = cli("compare", a, b)
    assert done.exit_code == 2 and "do not tell the rows apart" in done.output


def test_an_empty_side_is_a_difference(files, tmp_path):
    assert differences(tmp_path, *files(a="k,v\nx,1\n", b="k,v\n")) == [("missing", "k=x", "", "", "")]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ([], "share no key"),
        (["--map", "level1=SOC"], "share no column to compare"),
        (["--map", "n=CUONT"], "Did you mean COUNT"),
        (["--key", "level1"], "has no column level1"),
        (["--ignore", "pc"], "Neither side has a column pc"),
        (["--tolerance", "-1"], "not a number from 0 up"),
        (["--map", "n"], "A_COLUMN=B_COLUMN"),
    ],
)
def test_a_comparison_that_cannot_be_made_is_not_a_pass(arguments, message, files):
    done = cli("compare", *files(a="level1,column_label,n\nSkin,A,1\n", b=QC), *arguments)
    assert done.exit_code == 2 and message in done.output, done.output


def test_an_input_is_never_replaced(files):
    a, b = files(a=QC, b=QC)
    assert cli("compare", a, b, "--out", b).exit_code == 2
    assert b.read_text(encoding="utf-8") == QC


def test_an_absent_cell_counts_as_zero_whatever_its_denominator(files, tmp_path):
    head = "level1,column_label,n,denom,pct\nEar,A,1,4,25\n"
    a, b = files(a=f"{head}Ear,B,0,2,0\nEye,A,0.05,2,0\nEye,B,10,20,50\n", b=head)
    found = differences(tmp_path, a, b, "--absent-as-zero")
    assert [key for _, key, *_ in found] == ["level1=Eye, column_label=A", "level1=Eye, column_label=B"]


def test_a_changed_cell_is_one_line(files):
    done = cli(
        "compare", *files(a="level1,column_label,n,pct\nEar,A,1,25\n", b="level1,column_label,n,pct\nEar,A,2,50\n")
    )
    assert "level1=Ear, column_label=A: n is 1 in A, 2 in B; pct is 25 in A, 50 in B\n" in done.output


def test_a_folder_from_before_manifests_lacks_only_what_came_later(tmp_path):
    texts = {
        "old/T.log": "RUN: 2026-01-01 on duckdb\nVERSIONS: trialsql 0.1.0\n",
        "old/T.cells.csv": "level1,column_label,n\nEar,A,1\n",
        "new/T.cells.csv": "level1,column_label,n,added\nEar,A,1,x\n",
        "new/T.printed.csv": "label,depth,col1\nEar,0,1\n",
    }
    for name, text in texts.items():
        (tmp_path / name).parent.mkdir(exist_ok=True)
        (tmp_path / name).write_text(text, encoding="utf-8")
    assert differences(tmp_path, tmp_path / "old", tmp_path / "new") == []
    (tmp_path / "old/T.log").unlink()
    assert differences(tmp_path, tmp_path / "old", tmp_path / "new") != []
