"""The same estimates from PostgreSQL, with only sums coming back. tests/backends/test_parity.py runs Spark."""

import numpy as np
import pytest
from tests.support.engines import assert_same_tables
from tests.support.studies import write_library
from tests.support.survival import analyse, column, spec_for, trial

from trialsql.runner import Session, one_spec

BROAD = {
    "group": "arm",
    "covariates": ["arm", "square"],
    "define": {"square": "x * x"},
    "class": {"arm": {"ref": "a"}, "site": {"format": {1: "North", 2: "South"}}},
    "strata": "site",
    "censoring_by": "region",
    "analyses": ["km", "logrank", "cif", "gray", "cox", "fine_gray"],
    "times": [3, 8, 20],
    "predict": [{"arm": "B", "square": 1, "site": "South"}],
}
COX = {"analyses": "cox", "covariates": ["x", "z"]}
TIMED = {"time_terms": {"var": "z", "function": "t > 4"}}
CASES = {
    "broad": BROAD,
    "efron": COX | TIMED | {"ties": "efron", "start": "entry", "cluster": "family"},
    "discrete": COX | TIMED | {"ties": "discrete", "start": "entry"},
    "exact": COX | {"ties": "exact"},
    "firth": {"analyses": "cox", "covariates": "z", "firth": True, "limits": "profile"},
    "fine_gray": COX | TIMED | {"analyses": "fine_gray"},
    "report": {
        "report": "table",
        "treatment": "arm",
        "total": {"Active": ["B", "c"]},
        "by": "region",
        "subgroup": "site",
        "table": {"reasons": "z"},
        "derive": {"tenths": "time / 10"},
        "time": "tenths",
        "analyses": ["km", "wilcoxon", "gray", "cox"],
    },
    "cancelling": {"analyses": "cox", "derive": {"near": "x + z / 1000"}, "covariates": ["x", "near"]},
}


def subjects(size=120):
    data = trial(4, size, days=12)
    return data | {"arm": np.resize(["a", "B", "c"], size), "entry": np.floor(data["time"] * (data["region"] - 1) / 2)}


@pytest.mark.parametrize("case", CASES)
def test_postgres(tmp_path, postgres, case):
    found = analyse(tmp_path, subjects(), postgres, **CASES[case])
    assert_same_tables(found.tables, analyse(tmp_path, subjects(), **CASES[case]).tables)


def test_more_sums_than_postgres_has_columns(tmp_path, postgres):
    """Sixty terms make 1,830 entries. Each pair of levels has one event at one time, so the maximum is at 0."""
    first, second = np.divmod(np.arange(31.0 * 31), 31)
    data = {"first": first, "second": second, "time": np.ones(31 * 31), "status": np.ones(31 * 31)}
    keys = {"analyses": "cox", "covariates": ["first", "second"], "class": ["first", "second"]}
    found = analyse(tmp_path, data, postgres, **keys)
    assert column(found, "coefficients", "se") == pytest.approx([(1 / 31 + 1 / 31) ** 0.5] * 60)


def test_a_role_that_may_only_read(tmp_path, postgres_reader):
    keys = COX | {"analyses": ["cif", "fine_gray"]}
    found = analyse(tmp_path, subjects(), postgres_reader, **keys)
    assert_same_tables(found.tables, analyse(tmp_path, subjects(), **keys).tables)


def test_no_row_of_a_subject_comes_back(tmp_path, monkeypatch):
    write_library(tmp_path, trial=subjects(3000))
    with Session() as session:
        sizes, query = [], session.engine.query

        def counted(sql):
            found = query(sql)
            sizes.append(found.num_rows)
            return found

        monkeypatch.setattr(session.engine, "query", counted)
        session.run(one_spec(spec_for(tmp_path / "trial.parquet", **BROAD)))
    assert max(sizes) == 3 * (12 + 1), "three curves, each with time 0 and twelve days"
