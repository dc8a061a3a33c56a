"""A PostgreSQL and a Spark on loopback, started once for the whole test run, and a comparison of their results."""

import os
import secrets
import shutil
import socket
import subprocess
import tempfile
import time
from contextlib import contextmanager
from functools import partial
from importlib.util import find_spec
from pathlib import Path
from urllib.parse import urlsplit

import pytest
from tests.support.outside import ROOT, absent, program, skip_if_quick

PASSWORD = "owner-s3cret"


def free_port():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


@contextmanager
def running_postgres():
    """Its collation ignores case and punctuation at first, as most real ones do, so a sort that trusts it shows."""
    debian = sorted(Path("/usr/lib/postgresql").glob("*/bin/initdb"))
    programs = (debian[-1] if debian else Path(program("initdb"))).parent
    user = "nobody" if hasattr(os, "geteuid") and os.geteuid() == 0 else None
    with tempfile.TemporaryDirectory(prefix="trialsql-postgres-") as folder:
        data, port = Path(folder, "data"), free_port()
        Path(folder, "password").write_text(PASSWORD, encoding="utf-8")
        if user:
            shutil.chown(folder, user)

        start = partial(subprocess.Popen, user=user, cwd=folder, stdout=subprocess.DEVNULL)
        login = ["--username=owner", "--pwfile=password", "--auth=scram-sha-256"]
        locale = ["--encoding=UTF8", "--locale=C", "--locale-provider=icu", "--icu-locale=en-US"]
        assert start([programs / "initdb", data, "--no-sync", *login, *locale]).wait() == 0
        address = ["-h", "127.0.0.1", "-p", str(port)]
        # A child of this process, unlike one that pg_ctl starts, goes when the test run is interrupted.
        with start([programs / "postgres", "-D", data, *address, "-k", "", "-F"], stderr=subprocess.DEVNULL) as server:
            try:
                while start([programs / "pg_isready", *address, "--username=owner"]).wait():
                    assert server.poll() is None, "PostgreSQL did not start"
                    time.sleep(0.05)
                yield f"postgresql://owner:{PASSWORD}@127.0.0.1:{port}/postgres"
            finally:
                start([programs / "pg_ctl", "stop", "--pgdata", data, "--mode=immediate"]).wait()


@contextmanager
def running_pooler(url):
    """The URL of a pgbouncer before that server. It resets the session after each transaction, the worst case."""
    user = "nobody" if hasattr(os, "geteuid") and os.geteuid() == 0 else None
    port, server_port = free_port(), urlsplit(url).port
    with tempfile.TemporaryDirectory(prefix="trialsql-pooler-") as folder:
        settings = f"""[databases]
postgres = host=127.0.0.1 port={server_port} user=owner password={PASSWORD}
[pgbouncer]
listen_addr = 127.0.0.1
listen_port = {port}
unix_socket_dir =
auth_type = scram-sha-256
auth_file = users.txt
pool_mode = transaction
server_reset_query_always = 1
"""
        Path(folder, "pooler.ini").write_text(settings, encoding="utf-8")
        Path(folder, "users.txt").write_text(f'"owner" "{PASSWORD}"\n', encoding="utf-8")
        if user:
            shutil.chown(folder, user)
        with subprocess.Popen(
            [program("pgbouncer"), "pooler.ini"], user=user, cwd=folder, stderr=subprocess.PIPE
        ) as pooler:
            try:
                assert any(b"process up" in line for line in pooler.stderr), "pgbouncer did not start"
                yield url.replace(f":{server_port}/", f":{port}/")
            finally:
                pooler.kill()


@pytest.fixture(scope="session")
def postgres():
    """The URL of a superuser."""
    skip_if_quick()
    if not find_spec("psycopg"):
        absent("psycopg is not installed")
    with running_postgres() as url:
        yield url


@pytest.fixture(scope="session")
def postgres_reader(postgres):
    """The URL of a role that may read every schema, in read-only transactions."""
    import psycopg

    with psycopg.connect(postgres, autocommit=True) as connection:
        connection.execute("CREATE ROLE reader LOGIN PASSWORD 'reader-s3cret' IN ROLE pg_read_all_data")
        connection.execute("ALTER ROLE reader SET default_transaction_read_only = on")
        connection.execute("REVOKE TEMPORARY ON DATABASE postgres FROM PUBLIC")
    return postgres.replace(f"owner:{PASSWORD}", "reader:reader-s3cret")


@pytest.fixture(scope="session")
def spark(tmp_path_factory):
    """The one SparkSession. Give it as `engine=`; `--engine spark` finds it too."""
    if not find_spec("pyspark"):
        absent("pyspark is not installed")
    program("java")
    from trialsql.backends.spark_session import start_spark

    settings = {
        "spark.sql.warehouse.dir": str(tmp_path_factory.mktemp("spark")),
        "spark.sql.catalogImplementation": "in-memory",
        "spark.plugins": "org.apache.spark.sql.connect.SparkConnectPlugin",
        "spark.connect.grpc.binding.address": "127.0.0.1",
        "spark.connect.grpc.binding.port": str(free_port()),
        # The tables are tiny, so nearly all the time would go into planning and compiling.
        "spark.sql.shuffle.partitions": "2",
        "spark.sql.codegen.wholeStage": "false",
        "spark.sql.codegen.factoryMode": "NO_CODEGEN",
        "spark.sql.adaptive.enabled": "false",
        "spark.sql.constraintPropagation.enabled": "false",
        "spark.sql.ui.explainMode": "simple",
        "spark.sql.maxPlanStringLength": "100",
        "spark.driver.extraJavaOptions": "-XX:TieredStopAtLevel=1 -XX:+UseSerialGC",
    }
    session = start_spark("local[2]", settings=settings)
    yield session
    session.stop()


def new_schema():
    return f"study_{secrets.token_hex(4)}"


def assert_same_tables(found, expected, tolerance=1e-9):
    """Two results' `.tables` have the same columns, types and rows in the same order; doubles within a tolerance."""
    assert list(found) == list(expected)
    for name, rows in expected.items():
        assert found[name].schema.equals(rows.schema), name
        assert found[name].num_rows == rows.num_rows, name
        for place, (one, other) in enumerate(zip(found[name].to_pylist(), rows.to_pylist(), strict=True)):
            differing = {
                key: (one[key], value) for key, value in other.items() if not _same(one[key], value, tolerance)
            }
            assert not differing, f"{name}, row {place}, found and expected: {differing} in {other}"


def _same(one, other, tolerance):
    if isinstance(other, float):
        return one == pytest.approx(other, rel=tolerance, abs=tolerance, nan_ok=True)
    return one == other


@pytest.fixture
def owner(postgres):
    """An open connection of the superuser's, whose rows are mappings."""
    import psycopg

    with psycopg.connect(postgres, autocommit=True, row_factory=psycopg.rows.dict_row) as connection:
        yield connection


def tool(relative):
    """Something that .ci/run installs apart from trialsql, so that its pins and imports cannot disturb ours."""
    skip_if_quick()
    path = ROOT / ".tools" / relative
    return path if path.exists() else absent(f".tools/{relative} is absent; .ci/run installs it")
