"""A Trino on loopback, with tables in memory. Its limits on stages and on a query's length are the defaults.

Each query that it runs is also held to our estimate of its stages.
"""

import json
import re
import subprocess
import tempfile
import time
from contextlib import contextmanager, suppress
from pathlib import Path

import sqlglot
from tests.support.engines import free_port, tool

from trialsql.backends.warehouse import family_of
from trialsql.compiler import quoting
from trialsql.compiler.translation.stages import estimated_stages

TYPES = {"text": "VARCHAR", "integer": "BIGINT", "timestamp": "TIMESTAMP(6)", "time": "TIME(6)"}
MAX_CHARACTERS_IN_AN_INSERT = 500_000
SECONDS_TO_START = 900
SETTINGS = """\
coordinator=true
node.environment=test
node.bind-ip=127.0.0.1
node.internal-address=127.0.0.1
http-server.http.port={port}
http-server.log.enabled=false
discovery.uri=http://127.0.0.1:{port}
plugin.dir=plugin
task.concurrency=1
query.max-run-time=4m
"""
JAVA_OPTIONS = ["-Xmx3g", "-XX:+UseSerialGC", "-Xms3g", "-XX:ReservedCodeCacheSize=256m"]


class Trino:
    dialect = "trino"

    def __init__(self, port):
        from trino.dbapi import connect

        self._connection = connect(
            host="127.0.0.1", port=port, user="tests", catalog="memory", schema="default", timezone="UTC"
        )

    def rows(self, sql):
        return self._held_to_estimate(sql, sql)

    def create(self, name, sql):
        self._held_to_estimate(f"CREATE TABLE {name} AS {sql}", sql)

    def drop(self, name):
        self._run(f"DROP TABLE IF EXISTS {name}")

    def planned_stages(self, sql):
        from trino.exceptions import TrinoUserError

        try:
            ((plan,),), _ = self._run(f"EXPLAIN (TYPE DISTRIBUTED) {sql}")
        except TrinoUserError as error:
            if error.error_name != "QUERY_HAS_TOO_MANY_STAGES":
                raise
            return int(re.search(r"\((\d+)\)", error.message)[1])
        return len(re.findall(r"(?m)^Fragment \d", plan))

    def _held_to_estimate(self, statement, query):
        rows, stages = self._run(statement)
        estimate = estimated_stages(sqlglot.parse_one(query, "trino"))
        assert stages <= estimate, f"Trino made {stages} stages of a query that was estimated to need {estimate}"
        return rows

    def _run(self, statement):
        """Its rows, and the number of its stages."""
        cursor = self._connection.cursor()
        rows = cursor.execute(statement).fetchall()
        return rows, _count(cursor.stats.get("rootStage"))

    def put(self, name, table):
        if "." in name:
            self._run(f"CREATE SCHEMA IF NOT EXISTS {name.partition('.')[0]}")
        types = [TYPES.get(family_of(field.type), family_of(field.type)) for field in table.schema]
        columns = ", ".join(f'"{column}" {kind}' for column, kind in zip(table.column_names, types, strict=True))
        self.drop(name)
        self._run(f"CREATE TABLE {name} ({columns})")
        # Trino analyses VALUES cell by cell, which takes minutes, so the rows go as one JSON text.
        rows = [json.dumps([_text(value) for value in row.values()]) for row in table.to_pylist()]
        cells = ", ".join(f"CAST(cells[{place}] AS {kind})" for place, kind in enumerate(types, 1))
        step = MAX_CHARACTERS_IN_AN_INSERT // max(map(len, rows), default=1)
        for start in range(0, len(rows), step):
            text = quoting.literal(f"[{','.join(rows[start : start + step])}]")
            source = f"UNNEST(CAST(json_parse({text}) AS ARRAY(ARRAY(VARCHAR)))) AS given(cells)"
            self._run(f"INSERT INTO {name} SELECT {cells} FROM {source}")


def _count(stage):
    return 1 + sum(map(_count, stage["subStages"])) if stage else 0


def _text(value):
    if isinstance(value, float):
        return repr(value).replace("inf", "Infinity").replace("nan", "NaN")
    return None if value is None else str(value)


@contextmanager
def running_trino():
    home = tool("trino")
    program, port = home / "opt" / "trino-server", free_port()
    with tempfile.TemporaryDirectory(prefix="trialsql-trino-") as name:
        folder = Path(name)
        (folder / "etc" / "catalog").mkdir(parents=True)
        (folder / "etc" / "catalog" / "memory.properties").write_text("connector.name=memory\n", encoding="utf-8")
        (folder / "etc" / "config.properties").write_text(SETTINGS.format(port=port), encoding="utf-8")
        # Loading every plugin would take minutes.
        (folder / "plugin").mkdir()
        (folder / "plugin" / "memory").symlink_to(program / "plugin" / "memory")
        command = [home / "bin" / "java", *JAVA_OPTIONS, "-Dfile.encoding=UTF-8", "-Dconfig=etc/config.properties"]
        command += ["-cp", program / "lib" / "*", "io.trino.server.TrinoServer"]
        log = folder / "log"
        with log.open("wb") as output, subprocess.Popen(command, cwd=folder, stdout=output, stderr=output) as server:
            try:
                yield _when_ready(server, port, log)
            finally:
                server.kill()


def _when_ready(server, port, log):
    from trino.exceptions import TrinoQueryError

    deadline = time.monotonic() + SECONDS_TO_START
    while server.poll() is None and time.monotonic() < deadline:
        if b"SERVER STARTED" in log.read_bytes():
            # It takes a moment more to find its own worker.
            with suppress(TrinoQueryError):
                trino = Trino(port)
                trino.create("ready", "SELECT 1 AS one")
                return trino
        time.sleep(0.5)
    raise AssertionError(f"Trino did not start:\n{log.read_text(encoding='utf-8')[-3000:]}")
