"""A QC programmer's wide dataset against a table as it prints."""

import pyarrow as pa
import pytest
from tests.support.studies import cli

from trialsql.formats.writers import write_dataset

HEADER = [("Term", None, "Placebo (N=4)", "Active (N=2)")]
BODY = [
    ("Skin", 0, "2 (50.0)", "1 (50.0)"),
    ("Rash", 1, "1 (25.0)", "1 (50.0)"),
    ("Mild", 2, "0", "0 (0.0)"),
    ("Severe", 2, "1 (25.0)", "1 (50.0)"),
    ("Itch", 1, "1 (25.0)", "0"),
    ("Mild", 2, "1 (25.0)", "0"),
    ("Severe", 2, "0", "0"),
]
NAMES = ("label", "depth", "col1", "col2")


@pytest.fixture
def against(tmp_path):
    def compared(rows, *options, names=NAMES, suffix="csv"):
        paths = (tmp_path / "T.printed.csv", tmp_path / f"qc.{suffix}")
        for path, given, columns in zip(paths, (HEADER + BODY, rows), (NAMES, names), strict=True):
            table = {name: list(values) for name, values in zip(columns, zip(*given, strict=True), strict=True) if name}
            write_dataset(pa.table(table), path)
        done = cli("compare", *paths, *options)
        lines = [line.split(None, 1) for line in done.output.splitlines()]
        return done.exit_code, [text for word, text in lines if word in ("different", "missing", "extra", "ERROR:")]

    return compared


@pytest.mark.parametrize("suffix", ["csv", "xpt", "parquet", "xlsx", "json"])
@pytest.mark.parametrize("depth", ["DEPTH", None])
@pytest.mark.parametrize("header", [HEADER, []])
def test_a_padded_copy_agrees_with_or_without_depths_and_headers(against, suffix, depth, header):
    padded = [("  " * at + label, at + 1, f"  {one}".replace("(", "( "), two) for label, at, one, two in BODY]
    assert against(header + padded, names=("LABEL", depth, "COL1", "COL2"), suffix=suffix) == (0, [])


@pytest.mark.parametrize("depth", ["depth", None])
def test_values_swapped_between_rows_of_one_label_are_found(against, depth):
    swapped = [*BODY[:2], BODY[5], *BODY[3:5], ("Mild", 2, "0", "0"), BODY[6]]
    assert against(swapped, names=("label", depth, "col1", "col2")) == (
        1,
        [
            "Skin > Rash > Mild: col1, Placebo (N=4), is 0 in A, 1 (25.0) in B",
            "Skin > Rash > Mild: col2, Active (N=2), is 0 (0.0) in A, 0 in B",
            "Skin > Itch > Mild: col1, Placebo (N=4), is 1 (25.0) in A, 0 in B",
        ],
    )


@pytest.mark.parametrize("depth", ["depth", None])
def test_only_a_row_of_zeros_may_be_absent(against, depth):
    names, sparse = ("label", depth, "col1", "col2"), [*BODY[:2], *BODY[3:6]]
    assert against(sparse, names=names) == (1, ["Skin > Rash > Mild", "Skin > Itch > Severe"])
    assert against(sparse, "--absent-as-zero", names=names) == (0, [])
    assert against(sparse[:-1], "--absent-as-zero", names=names) == (1, ["Skin > Itch > Mild"])


def test_order_counts_only_on_request(against):
    reordered = [BODY[0], *BODY[4:], *BODY[1:4]]
    assert (against(reordered)[0], against(reordered, "--order")[0]) == (0, 1)


def test_a_wrong_n_in_the_header_is_found(against):
    status, lines = against([("Term", None, "Placebo (N=5)", "Active (N=2)"), *BODY])
    assert status == 1 and [line[:16] for line in lines] == ["(header 1): col1"]


def test_columns_are_paired_by_header_or_by_map(against):
    assert against(BODY, names=("label", "depth", "PLACEBO", "Active")) == (0, [])
    assert against(BODY, names=("label", "depth", "Active", "PLACEBO"))[0] == 1
    own = ("TEXT", None, "T1", "T2")
    assert against(BODY, "--map", "label=TEXT,col1=T1,col2=T2", names=own) == (0, [])
    assert against(BODY, "--map", "label=TEXT", names=own)[0] == 2
    assert against(BODY, names=own)[0] == 2


def test_a_column_of_cells_may_not_be_left_out_in_silence(against):
    names = ("label", "depth", "col1", None)
    assert (against(BODY, names=names)[0], against(BODY, "--ignore", "col2", names=names)[0]) == (1, 0)
