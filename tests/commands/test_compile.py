"""What `trialsql compile` prints is run where it is meant to run."""

import json
import os
import subprocess
from dataclasses import replace
from urllib.parse import urlsplit

import duckdb
import pytest
import sqlglot
from tests.support.engines import new_schema, tool
from tests.support.studies import cli
from tests.support.warehouses import COUNTS, counts, create_tables, write_study

from trialsql.compiler.translation.targets import TARGETS

NOT_EXECUTED = ["snowflake", "bigquery", "databricks", "redshift"]
LOADED_BY_HAND = {
    "unquoted": {"text": "VARCHAR(20)", "numbers": "NUMERIC"},
    "as a data frame is": {"text": "TEXT", "numbers": "DOUBLE PRECISION", "name": '"{}"'.format},
    "padded": {"text": "CHAR(20)", "numbers": "REAL"},
    "all text": {"text": "TEXT", "numbers": "TEXT", "name": '"{}"'.format},
}
# Each spec with the columns to read, and their rows by hand. Subject 05 is outside the population.
OTHER_KINDS = {
    "summary": (
        "{kind: summary, id: made, data: adam.adsl, variables: TRT01AN, stats: [sum]}",
        "SELECT column_label, value FROM made WHERE statistic = 'sum' ORDER BY value",
        [("b", 2), ("A", 4)],
    ),
    "listing": (
        "{kind: listing, id: made, data: adam.adae, where: AEDECOD = 'Rash' or DOSE > 0.1, columns: [USUBJID, DOSE]}",
        "SELECT usubjid, dose FROM made ORDER BY usubjid",
        [("02", 0.2), ("04", 0.1), ("04", 0.1)],
    ),
}


def compiled(spec, *arguments):
    result = cli("compile", spec, *arguments)
    assert result.exit_code == 0, result.output
    return result.stdout


@pytest.mark.parametrize("layout", LOADED_BY_HAND)
def test_postgres_sql_from_files_reads_tables_loaded_by_hand(owner, tmp_path, layout):
    schema = create_tables(owner.execute, **LOADED_BY_HAND[layout])
    sql = compiled(write_study(tmp_path, schema), "--dialect", "postgres")
    assert counts(owner.execute(sql).fetchall()) == COUNTS


def test_a_column_with_neither_spelling_stops_the_query(owner, tmp_path):
    schema = create_tables(owner.execute, "TEXT", "NUMERIC")
    owner.execute(f'ALTER TABLE {schema}.adae RENAME aerel TO "AeRel"')
    spec = write_study(tmp_path, schema)
    with pytest.raises(owner.DataError, match=r"lacks one of the columns .*AEREL"):
        owner.execute(compiled(spec, "--dialect", "PostgreSQL"))


def test_a_view_from_the_engines_own_catalogue_follows_the_data(owner, postgres, tmp_path):
    schema = create_tables(owner.execute, "TEXT", "NUMERIC", lambda column: f'"{column.title()}"')
    owner.execute(f"SET search_path = {schema}")
    owner.execute(
        compiled(write_study(tmp_path), "--engine", postgres, "--lib", f"adam=schema:{schema}", "--as", "view")
    )
    assert counts(owner.execute("SELECT * FROM table_14_3_1").fetchall()) == COUNTS
    owner.execute("INSERT INTO adsl VALUES ('06', 'Y', 'C', 3); INSERT INTO adae VALUES ('06', 'Zoster', 'Y', '', 0)")
    assert ("Zoster", "C", 1) in counts(owner.execute("SELECT * FROM table_14_3_1").fetchall())


def test_a_view_in_a_bare_duckdb(tmp_path):
    database = duckdb.connect()
    create_tables(database.execute, "TEXT COLLATE NOCASE", "DECIMAL(8, 3)", str.lower, "adam")
    compiled(write_study(tmp_path), "--as", "view", "--out", tmp_path / "view.sql")
    database.execute((tmp_path / "view.sql").read_text(encoding="utf-8"))
    assert counts(database.table("table_14_3_1").to_arrow_table().to_pylist()) == COUNTS


def test_a_script_makes_a_table_and_can_again(owner, tmp_path):
    schema = create_tables(owner.execute, "TEXT", "NUMERIC")
    script = compiled(write_study(tmp_path, schema), "--dialect", "postgres", "--as", "table")
    owner.execute(f"SET search_path = {schema}; {script} {script}")
    assert counts(owner.execute("SELECT * FROM table_14_3_1").fetchall()) == COUNTS


@pytest.mark.parametrize("form", ["view", "table"])
@pytest.mark.parametrize("kind", OTHER_KINDS)
def test_a_summary_or_a_listing_on_postgres(owner, tmp_path, kind, form):
    text, query, expected = OTHER_KINDS[kind]
    schema = create_tables(owner.execute, "TEXT", "NUMERIC")
    spec = write_study(tmp_path, schema)
    spec.write_text(text.replace("adam.", f"{schema}."), encoding="utf-8")
    owner.execute(f"SET search_path = {schema}; {compiled(spec, '--dialect', 'postgres', '--as', form)}")
    assert [tuple(row.values()) for row in owner.execute(query)] == expected


def dbt_run(project, **output):
    profile = {"trialsql": {"target": "test", "outputs": {"test": output}}}
    (project / "profiles.yml").write_text(json.dumps(profile), encoding="utf-8")
    environment = os.environ | {"DBT_SEND_ANONYMOUS_USAGE_STATS": "false", "DO_NOT_TRACK": "1"}
    done = subprocess.run(
        [tool("dbt/bin/dbt"), "run"], cwd=project, env=environment, capture_output=True, encoding="utf-8"
    )
    assert done.returncode == 0, done.stdout


def test_dbt_postgres_builds_a_project_in_stages(owner, postgres, tmp_path, monkeypatch):
    # As for Spark or BigQuery. The one-model project is built on DuckDB below.
    monkeypatch.setitem(TARGETS, "postgres", replace(TARGETS["postgres"], shares_ctes=False))
    schema, built, url = create_tables(owner.execute, "CHAR(20)", "NUMERIC"), new_schema(), urlsplit(postgres)
    compiled(write_study(tmp_path, schema), "--dialect", "postgres", "--as", "dbt", "--out", tmp_path / "dbt")
    assert (tmp_path / "dbt/models/trialsql/table_14_3_1__counts.sql").is_file()
    login = {"host": url.hostname, "port": url.port, "user": url.username, "password": url.password}
    dbt_run(tmp_path / "dbt", type="postgres", dbname="postgres", schema=built, **login)
    assert counts(owner.execute(f"SELECT * FROM {built}.table_14_3_1").fetchall()) == COUNTS


def test_dbt_duckdb_builds_several_specs_in_a_project_of_the_users(tmp_path):
    file, project, spec = tmp_path / "study.duckdb", tmp_path / "dbt", write_study(tmp_path)
    with duckdb.connect(file) as database:
        create_tables(database.execute, "TEXT", "DOUBLE", schema="adam")
    project.mkdir()
    own = "name: theirs\nprofile: trialsql\n"
    (project / "dbt_project.yml").write_text(own, encoding="utf-8")
    compiled(spec, "--as", "dbt", "--out", project)
    spec.write_text(spec.read_text(encoding="utf-8").replace("Table 14.3.1", "'2'"), encoding="utf-8")
    compiled(spec, "--as", "dbt", "--out", project)
    for kind, (text, _, _) in OTHER_KINDS.items():
        spec.write_text(text.replace("made", kind), encoding="utf-8")
        compiled(spec, "--as", "dbt", "--out", project)
    dbt_run(project, type="duckdb", path=str(file))
    assert (project / "dbt_project.yml").read_text(encoding="utf-8") == own
    with duckdb.connect(file) as database:
        for model in ("table_14_3_1", "output_2"):
            assert counts(database.table(model).to_arrow_table().to_pylist()) == COUNTS
        for kind, (_, query, expected) in OTHER_KINDS.items():
            assert database.sql(query.replace("made", kind)).fetchall() == expected


@pytest.mark.parametrize("dialect", NOT_EXECUTED)
def test_a_dialect_that_was_never_executed_says_so(tmp_path, dialect):
    result = cli("compile", write_study(tmp_path), "--dialect", dialect)
    assert "has never been executed" in result.stderr
    assert "has never been executed" in result.stdout.splitlines()[0]
    assert "pct_text" in sqlglot.parse_one(result.stdout, read=dialect).named_selects


def test_refusals(tmp_path):
    spec = write_study(tmp_path)
    for arguments, message in {
        ("--dialect", "snowfake"): "Did you mean snowflake?",
        ("--out", spec): "would replace an input",
        ("--id", "other"): "no spec with the id other",
    }.items():
        result = cli("compile", spec, *arguments)
        assert result.exit_code == 2
        assert message in result.output
