"""The files of a run."""

import csv

import numpy as np
import pytest
from tests.support.manual import examples
from tests.support.pages import rendered_pages
from tests.support.studies import cli, write_library
from tests.support.survival import BMT, analyse, column, trial

import trialsql
from trialsql.demo import adam
from trialsql.demo.trial import Trial

pytestmark = pytest.mark.slow


@pytest.fixture(scope="module")
def written(tmp_path_factory):
    folder = tmp_path_factory.mktemp("bmt")
    assert cli("run", BMT, "--out", folder).exit_code == 0
    return folder


def test_the_pages_hold_the_published_figures(written):
    pages = [" ".join(page.split()) for page in rendered_pages(written / "Table_14.2.1.rtf")]
    assert all(f"Page {number} of {len(pages)}" in page for number, page in enumerate(pages, 1))
    for line in (
        "Cause-specific Cox model 137 42 95 69.34",
        "Group 2 15.7564 0.0004",
        "Group 2 13.6866 0.0011",
        "Group: AML high risk vs AML low risk 5.074 (2.268, 11.353)",
        "Fine-Gray model: predicted cumulative incidence at log_wait = 5.2, with pointwise 95%",
    ):
        assert any(line in page for page in pages), line


def test_plots_and_tables_are_files(written):
    plots = {path.name.split(".")[-2] for path in written.glob("*.png")}
    assert plots == {"cif", "cox", "fine_gray", "forest"}
    assert "Group = AML high risk" in (written / "Table_14.2.1.fine_gray.svg").read_text(encoding="utf-8")
    with (written / "Table_14.2.1.estimates.csv").open(encoding="utf-8") as file:
        assert {row["curve"] for row in csv.DictReader(file) if row["model"] == "fine_gray"} == {"1", "2", "3"}


def test_the_sql_file_runs_and_ends_at_the_estimates(tmp_path):
    result = analyse(tmp_path, trial(1, 80, 10), analyses="cox", covariates="x", tolerance=1e-18)
    sums = trialsql.connect({"data": tmp_path}).sql(result.sql).to_arrow_table().to_pylist()[0]
    assert sums["score_1"] == pytest.approx(0, abs=1e-7)
    assert [sums["information_1_1"] ** -0.5] == pytest.approx(column(result, "coefficients", "se"))


def test_the_same_run_gives_the_same_numbers(tmp_path):
    keys = {"group": "z", "strata": "site", "covariates": ["x", "z"], "analyses": ["gray", "fine_gray"]}
    first, second = (analyse(tmp_path, trial(1, 3000), **keys) for _ in range(2))
    assert (first.tables, first.sql) == (second.tables, second.sql)


def test_odd_names_and_levels_stay_text(tmp_path):
    levels = ["$x^2$ {{ 1 }}", "O'Neil */ <b>"]
    data = trial(1, 40, 10) | {'a"rm': np.resize(levels, 40)}
    result = analyse(tmp_path, data, group='a"rm', analyses=["km", "cox"])
    assert column(result, "hazard_ratios", "level") == levels
    result.write(tmp_path, "html")
    assert "*/ &lt;b&gt;" in (tmp_path / "t.html").read_text(encoding="utf-8")


@pytest.mark.parametrize("page", ["survival", "survival-models"])
def test_the_examples_in_the_manual_run_on_the_demo(tmp_path, page):
    library = write_library(tmp_path / "adam", **adam.datasets(Trial()))
    for example in examples(f"docs/{page}.md", "yaml"):
        (tmp_path / "spec.yaml").write_text(example, encoding="utf-8")
        result = trialsql.run(tmp_path / "spec.yaml", {"adam": library})
        assert set(column(result, "fits", "status")) == {"converged"}
        assert not result.warnings
