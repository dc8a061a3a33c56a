"""`trialsql compare` on a listing's rows."""

from tests.support.studies import cli


def test_a_subject_s_rows_are_told_apart_by_test_and_date(tmp_path):
    rows = "USUBJID,PARAM,ADT,AVAL\nS1,ALT,2020-01-01,{}\nS1,ALT,2020-02-01,20\nS1,AST,2020-01-01,30\n"
    for side, value in (("a", 10), ("b", 40)):
        (tmp_path / f"{side}.rows.csv").write_text(rows.format(value))
    done = cli("compare", tmp_path / "a.rows.csv", tmp_path / "b.rows.csv")
    assert done.exit_code == 1
    assert "AVAL is 10 in A, 40 in B" in done.output and "repeat" not in done.output
