"""PostgreSQL's tables as they are, its roles and connections, and its faults."""

import os
import signal
import subprocess
import sys
import time
from urllib.parse import urlsplit

import pytest
from tests.support.engines import PASSWORD, free_port, new_schema, running_pooler
from tests.support.studies import cli, write_library
from tests.support.warehouses import ADAE, COUNTS, counts, create_tables, write_study

import trialsql

LAYOUTS = {
    "plain": {"text": "TEXT", "numbers": "DOUBLE PRECISION"},
    "padded, decimal, quoted": {"text": "CHAR(20)", "numbers": "NUMERIC(8, 3)", "name": '"{}"'.format},
    "mixed case": {
        "text": "VARCHAR(9) COLLATE ignoring_case",
        "numbers": "REAL",
        "name": lambda column: f'"{column.title()}"',
        "table": lambda name: f'"{name.upper()}"',
    },
}


@pytest.fixture
def spec(tmp_path):
    return write_study(tmp_path)


def run(spec, engine, library=None):
    return counts(trialsql.run(spec, library and {"adam": library}, engine).tables["cells"].to_pylist())


def leftovers(owner):
    return owner.execute("SELECT relname FROM pg_class WHERE relname LIKE 'trialsql%'").fetchall()


def refusal(spec, *arguments):
    result = cli("run", spec, "--out", spec.parent / "out", *arguments)
    assert result.exit_code == 2
    (line,) = result.output.splitlines()
    assert "s3cret" not in line
    return line


def with_adsl_view(owner, condition):
    schema = create_tables(owner.execute, "TEXT", "NUMERIC")
    owner.execute(f"ALTER TABLE {schema}.adsl RENAME TO kept")
    owner.execute(f"CREATE VIEW {schema}.adsl AS SELECT * FROM {schema}.kept WHERE {condition}")
    return schema


@pytest.mark.parametrize("layout", LAYOUTS)
def test_a_reader_counts_tables_as_they_are(owner, postgres_reader, spec, layout):
    owner.execute(
        "CREATE COLLATION IF NOT EXISTS ignoring_case "
        "(provider = icu, locale = 'und-u-ks-level2', deterministic = false)"
    )
    schema = create_tables(owner.execute, **LAYOUTS[layout])
    assert run(spec, postgres_reader, f"schema:{schema.upper()}") == COUNTS


@pytest.mark.parametrize("encoding", ["UTF8", "LATIN1", "SQL_ASCII"])
def test_any_encoding_and_the_c_locale(owner, postgres, spec, encoding):
    name = new_schema()
    owner.execute(f"CREATE DATABASE {name} TEMPLATE template0 ENCODING {encoding} LOCALE_PROVIDER libc LOCALE 'C'")
    assert run(spec, f"{postgres.rpartition('/')[0]}/{name}") == COUNTS


def test_a_reader_may_bring_a_folder(postgres_reader, spec):
    assert run(spec, postgres_reader) == COUNTS


def test_a_folder_leaves_a_schema_of_its_name_alone(owner, tmp_path):
    schema = create_tables(owner.execute, "TEXT", "NUMERIC")
    owner.execute(f"TRUNCATE {schema}.adae")
    assert run(write_study(tmp_path, schema), owner) == COUNTS
    assert owner.execute(f"SELECT * FROM {schema}.adae").fetchall() == []
    assert not leftovers(owner)


def test_a_lent_connection_keeps_its_transaction_and_settings(owner, spec):
    with owner.transaction(force_rollback=True):
        schema = create_tables(owner.execute, "TEXT", "NUMERIC")
        owner.execute("SET LOCAL DateStyle = 'German'")
        assert run(spec, owner, f"schema:{schema}") == COUNTS
        assert owner.execute("SHOW DateStyle").fetchone() == {"DateStyle": "German, DMY"}
        assert owner.execute("SHOW enable_nestloop").fetchone() == {"enable_nestloop": "on"}
    assert owner.execute("SELECT to_regnamespace(%s) AS found", [schema]).fetchone() == {"found": None}


def test_a_failure_leaves_a_lent_connection_usable_and_clean(owner, spec):
    schema = create_tables(owner.execute, "TEXT", "NUMERIC")
    owner.execute(f"ALTER TABLE {schema}.adae RENAME TO kept")
    owner.execute(f"CREATE VIEW {schema}.adae AS SELECT * FROM {schema}.kept WHERE dose / 0 = 1")
    with owner.transaction():
        with pytest.raises(trialsql.TrialSQLError, match="division by zero"):
            run(spec, owner, f"schema:{schema}")
        assert not leftovers(owner)


def test_no_output_holds_the_password(postgres, spec, tmp_path):
    result = cli("run", spec, "--engine", postgres, "--out", tmp_path / "out", "--format", "rtf,html", "--debug")
    assert result.exit_code == 0
    written = [path.read_bytes() for path in (tmp_path / "out").iterdir()]
    assert len(written) >= 5
    assert not any(PASSWORD.encode() in content for content in [result.output.encode(), *written])


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        (PASSWORD, "wrong-s3cret", "password authentication failed"),
        (PASSWORD, "s3cret%zz", "URL cannot be read"),
        (PASSWORD, "a/s3cret", "URL cannot be read"),
        (PASSWORD, "a@/s3cret", "URL cannot be read"),
        ("1:", "1:s3cret", "URL cannot be read"),
        ("postgresql", "postgersql", "not a known engine"),
        ("postgresql", "snowflake", "compile --dialect snowflake"),
    ],
)
def test_a_bad_url_gets_one_line_without_its_password(postgres, spec, old, new, message):
    assert message in refusal(spec, "--engine", postgres.replace(old, new, 1))


def test_a_server_that_is_down(spec):
    line = refusal(spec, "--engine", f"postgresql://owner:s3cret@127.0.0.1:{free_port()}/study")
    assert "cannot be reached" in line
    assert "that the server is running" in line


def test_a_missing_extra(postgres, spec, monkeypatch):
    monkeypatch.setitem(sys.modules, "psycopg", None)
    monkeypatch.delitem(sys.modules, "trialsql.backends.postgres", raising=False)
    assert "Install the postgres extra" in refusal(spec, "--engine", postgres)


def test_a_missing_schema_table_or_grant(owner, postgres, spec):
    schema = create_tables(owner.execute, "TEXT", "NUMERIC")
    assert f"Did you mean {schema}?" in refusal(spec, "--engine", postgres, "--lib", f"adam=schema:{schema}x")
    owner.execute(f"CREATE ROLE {schema} LOGIN PASSWORD '{PASSWORD}'")
    stranger = postgres.replace("owner:", f"{schema}:")
    assert "permission denied" in refusal(spec, "--engine", stranger, "--lib", f"adam=schema:{schema}")
    owner.execute(f"DROP TABLE {schema}.adae")
    assert "has no dataset adae" in refusal(spec, "--engine", postgres, "--lib", f"adam=schema:{schema}")


def test_a_lost_connection(owner, postgres, spec):
    schema = with_adsl_view(owner, "pg_terminate_backend(pg_backend_pid())")
    assert "connection to PostgreSQL was lost" in refusal(spec, "--engine", postgres, "--lib", f"adam=schema:{schema}")


@pytest.mark.skipif(os.name == "nt", reason="Windows sends no SIGINT to one process")
def test_ctrl_c_cancels_the_query_on_the_server(owner, postgres, spec):
    def sleeping():
        return owner.execute("SELECT pid FROM pg_stat_activity WHERE wait_event = 'PgSleep'").fetchall()

    schema = with_adsl_view(owner, "CAST(pg_sleep(600) AS TEXT) = ''")
    command = [sys.executable, "-m", "trialsql", "run", spec, "--engine", postgres, "--lib", f"adam=schema:{schema}"]
    with subprocess.Popen(command, cwd=spec.parent, stderr=subprocess.PIPE, preexec_fn=interruptible) as process:
        while not sleeping() and process.poll() is None:
            time.sleep(0.05)
        process.send_signal(signal.SIGINT)
        assert (process.wait(60), process.stderr.read().strip()) == (130, b"Cancelled.")
    assert not sleeping()
    assert not leftovers(owner)


def interruptible():
    """A test run that was started in the background would hand on its deafness to Ctrl-C."""
    signal.signal(signal.SIGINT, signal.SIG_DFL)


def test_settings_in_place_of_a_url(postgres, spec):
    port = urlsplit(postgres).port
    assert run(spec, f"host=127.0.0.1 port={port} dbname=postgres user=owner password='{PASSWORD}'") == COUNTS
    assert "settings cannot be read" in refusal(spec, "--engine", f"host=127.0.0.1 port={port} password=a s3cret")


@pytest.mark.parametrize("role", ["postgres", "postgres_reader"])
def test_a_zero_byte_is_refused_by_its_place(request, role, spec):
    write_library(spec.parent / "data", adae=ADAE | {"AEDECOD": ["Rash", "Ra\0sh", *ADAE["AEDECOD"][2:]]})
    assert "row 2, AEDECOD: This value has a zero byte" in refusal(spec, "--engine", request.getfixturevalue(role))


def test_loading_a_zero_byte_is_refused_by_its_place(postgres, tmp_path):
    folder = write_library(tmp_path / "data", ae={"AETERM": ["a", None, "b\0c"]})
    assert "row 3, AETERM: This value has" in cli("load", folder, "--engine", postgres, "--schema", new_schema()).output


def test_behind_a_pooler_that_changes_session_at_each_transaction(owner, postgres, spec):
    schema = new_schema()
    with running_pooler(postgres) as pooled:
        assert run(spec, pooled) == COUNTS
        assert cli("load", spec.parent / "data", "--engine", pooled, "--schema", schema).exit_code == 0
        assert run(spec, pooled, f"schema:{schema}") == COUNTS
        assert not leftovers(owner)
