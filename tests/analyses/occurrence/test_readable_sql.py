"""The SQL is as large as the question, and says what it does in the data's own words."""

import re

import pytest
import sqlglot
import yaml
from tests.support.outside import ROOT
from tests.support.studies import write_library

import trialsql

README_SPEC = yaml.safe_load(re.search(r"```yaml\n(.*?)```", (ROOT / "README.md").read_text(encoding="utf-8"), re.S)[1])
WITH_SEVERITY = README_SPEC | {"levels": [*README_SPEC["levels"], "AESEV"]}
TABLE_14 = yaml.safe_load((ROOT / "specs/fda/table_14_soc_pt.yaml").read_text(encoding="utf-8"))


@pytest.fixture(scope="module")
def sql_of(tmp_path_factory):
    terms = {name: ["Observed term"] for name in ("AESOC", "AEBODSYS", "AEDECOD")}
    adam = write_library(
        tmp_path_factory.mktemp("adam"),
        adsl={"USUBJID": ["S1", "S2"], "TRT01A": ["Placebo", "Observed arm"], "TRT01AN": [0, 1], "SAFFL": ["Y", "Y"]},
        adae={"USUBJID": ["S1"], "TRTEMFL": ["Y"], "AESEV": ["MILD"], "AESEVN": [1]} | terms,
    )
    return lambda spec: trialsql.compile(spec, libraries={"adam": adam})


@pytest.mark.parametrize(
    ("spec", "most_lines"), [(README_SPEC, 120), (WITH_SEVERITY, 170), (TABLE_14 | {"control": "Placebo"}, 300)]
)
def test_a_query_is_short_without_long_lines_or_lost_comments(sql_of, spec, most_lines):
    sql = sql_of(spec)
    assert len(sql.splitlines()) <= most_lines
    assert max(map(len, sql.splitlines())) <= 120
    assert sql.count("One row:") >= len(sqlglot.parse_one(sql, read="duckdb").ctes)
    assert "Observed" not in sql


def test_the_readmes_spec_takes_at_most_12_steps_in_its_own_words(sql_of):
    sql = sql_of(README_SPEC)
    assert len(sqlglot.parse_one(sql, read="duckdb").ctes) + 1 <= 12
    for words in ("count(DISTINCT USUBJID)", "0.08", "TRTEMFL = 'Y'", "-- threshold: 0.08", "AEDECOD"):
        assert words in sql


def test_a_feature_that_is_not_used_leaves_no_trace(sql_of):
    # The result has the columns subgroup and block whatever the spec, as it always had.
    sql = sql_of(README_SPEC).lower().replace("as subgroup, 1 as block,", "")
    assert [word for word in ("subgroup", "grade", "sex", "block", "period", "lookup", "p_value") if word in sql] == []
