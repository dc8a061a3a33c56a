"""What a dialect cannot serve is refused by the spec's key."""

import pytest
from tests.support.studies import cli
from tests.support.warehouses import write_study

import trialsql


def spec_with(folder, added):
    spec = write_study(folder)
    spec.write_text(spec.read_text(encoding="utf-8") + added, encoding="utf-8")
    return spec


def test_a_statistical_test_is_named(tmp_path):
    spec = spec_with(tmp_path, "compare:\n  control: A\n  tests: [risk_difference, fisher]\n")
    result = cli("compile", spec, "--dialect", "redshift")
    assert result.exit_code == 2
    assert "spec.yaml, line 8: compare.tests: fisher cannot be compiled" in result.output


@pytest.mark.parametrize("compare", ["{control: A}", "{control: A, tests: [fisher]}", "{control: A, tests: fisher}"])
def test_a_test_that_is_the_default_or_the_only_one_is_named_by_its_step(tmp_path, compare):
    with pytest.raises(trialsql.SpecError, match=r"line 6: compare cannot be compiled: .* in the step fisher\."):
        trialsql.compile(spec_with(tmp_path, f"compare: {compare}\n"), "redshift")


def test_a_condition_is_named(tmp_path):
    spec = spec_with(tmp_path, "total: true\nwhere_sql: printf('%s', AEREL) = 'a'\n")
    with pytest.raises(trialsql.SpecError, match=r"line 7: where_sql cannot be compiled: .* on Trino"):
        trialsql.compile(spec, "trino")


def test_a_query_of_too_many_stages_for_trino_is_sent_to_a_script(tmp_path):
    spec = spec_with(tmp_path, "threshold: 0.1\ncompare: {control: A, strata: SAFFL}\n")
    result = cli("compile", spec, "--dialect", "trino")
    assert result.exit_code == 2
    assert "Trino allows 150. Compile it --as table" in result.output
    assert "CREATE TABLE table_14_3_1 AS" in cli("compile", spec, "--dialect", "trino", "--as", "table").stdout


def test_the_key_that_takes_a_query_over_trinos_stages_is_named(tmp_path):
    spec = spec_with(tmp_path, "total: true\ncompare: {control: A, strata: SAFFL}\n")
    with pytest.raises(trialsql.SpecError, match=r"line 7: compare(.strata)? cannot be compiled: .* Trino allows 150"):
        trialsql.compile(spec, "trino")
