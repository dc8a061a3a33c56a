"""One table on a Spark cluster with two executor processes, held against DuckDB.

python -m tests.benchmarks.spark_cluster [EVENTS]
"""

import json
import os
import socket
import subprocess
import sys
import tempfile
import time
from collections import Counter
from contextlib import ExitStack, contextmanager
from pathlib import Path

import pyspark
from tests.support.engines import assert_same_tables, free_port

import trialsql
from trialsql.backends.spark_session import start_spark
from trialsql.demo import adam
from trialsql.demo.trial import Trial

SPEC = {
    "kind": "occurrence",
    "id": "pooled",
    "data": "adam.adae",
    "where": "TRTEMFL = 'Y'",
    "levels": ["AESOC", "AEDECOD", "AESEV"],
    "total": True,
}


@contextmanager
def daemon(name, *arguments):
    launcher = Path(pyspark.__file__).parent / "bin" / "spark-class"
    command = [launcher, f"org.apache.spark.deploy.{name}", "--host", "127.0.0.1", "--webui-port", str(free_port())]
    with subprocess.Popen([*command, *arguments], stderr=subprocess.DEVNULL) as process:
        try:
            yield
        finally:
            process.terminate()


@contextmanager
def cluster(folder):
    os.environ |= {"SPARK_LOCAL_IP": "127.0.0.1", "PYSPARK_PYTHON": sys.executable}
    os.environ["SPARK_MASTER_OPTS"] = "-Dspark.master.rest.enabled=false"
    port = free_port()
    url = f"spark://127.0.0.1:{port}"
    with ExitStack() as running:
        running.enter_context(daemon("master.Master", "--port", str(port)))
        while not listens(port):
            time.sleep(0.5)
        running.enter_context(daemon("worker.Worker", "--cores", "2", "--memory", "6g", "--work-dir", folder, url))
        yield url


def listens(port):
    with socket.socket() as probe:
        return probe.connect_ex(("127.0.0.1", port)) == 0


def on_spark(url, folder):
    settings = {
        "spark.executor.cores": "1",
        "spark.executor.memory": "3g",
        "spark.scheduler.minRegisteredResourcesRatio": "1",
        "spark.cores.max": "2",
        "spark.sql.shuffle.partitions": "8",
        "spark.sql.catalogImplementation": "in-memory",
        "spark.sql.warehouse.dir": str(folder / "warehouse"),
        "spark.ui.enabled": "false",
        "spark.eventLog.enabled": "true",
        "spark.eventLog.dir": (folder / "events").as_uri(),
        "spark.eventLog.compress": "false",
        "spark.eventLog.rolling.enabled": "false",
        "spark.eventLog.logBlockUpdates.enabled": "true",
    }
    (folder / "events").mkdir()
    with start_spark(url, "2GB", settings) as session:
        session.sql("CREATE SCHEMA pooled")
        for name in ("adsl", "adae"):
            session.catalog.createTable(f"pooled.{name}", str(folder / "adam" / f"{name}.parquet"))
        return timed({"adam": "schema:pooled"}, url)


def timed(libraries, engine=None):
    start = time.perf_counter()
    return trialsql.run(SPEC, libraries, engine).tables, time.perf_counter() - start


def describe(log):
    tasks, shuffled, records, seconds, kept = Counter(), Counter(), Counter(), 0, {}
    with log.open(encoding="utf-8") as lines:
        for event in map(json.loads, lines):
            if metrics := event.get("Task Metrics"):
                tasks[event["Task Info"]["Executor ID"]] += 1
                seconds += metrics["Executor CPU Time"] / 1e9
                shuffled[event["Stage ID"]] += metrics["Shuffle Write Metrics"]["Shuffle Bytes Written"]
                records[event["Stage ID"]] += metrics["Shuffle Write Metrics"]["Shuffle Records Written"]
            elif (block := event.get("Block Updated Info")) and block["Block ID"].startswith("rdd"):
                size = block["Memory Size"] + block["Disk Size"]
                kept[block["Block ID"]] = max(size, kept.get(block["Block ID"], 0))
    assert len(tasks) == 2, tasks
    print(f"Tasks by executor: {dict(tasks)}, using {seconds:.0f} s of CPU")
    print(f"Kept steps: {sum(kept.values()) / 1e6:,.0f} MB")
    print(f"Shuffles: {len(+shuffled)}, writing {shuffled.total() / 1e6:,.0f} MB. Those over 1 MB:")
    for stage in sorted(stage for stage, size in shuffled.items() if size > 1e6):
        print(f"  stage {stage}: {records[stage]:,} rows, {shuffled[stage] / 1e6:,.0f} MB")


def main(events=10_000_000):
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        columns = ["USUBJID", "TRTEMFL", *SPEC["levels"]]
        adam.write_safety_parquet(Trial(events // 10, events=events, terms=2000), folder / "adam", columns)
        expected, duckdb_seconds = timed({"adam": folder / "adam"})
        with cluster(folder / "work") as url:
            found, spark_seconds = on_spark(url, folder)
        # Spark reads no labels from Parquet, so the printed headers differ.
        assert_same_tables({"cells": found["cells"]}, {"cells": expected["cells"]})
        print(f"{events:,} events give the same {len(found['cells']):,} cells")
        print(f"DuckDB {duckdb_seconds:.1f} s, Spark {spark_seconds:.1f} s, load average {os.getloadavg()[1]:.1f}")
        describe(next((folder / "events").glob("app-*")))


if __name__ == "__main__":
    main(*map(int, sys.argv[1:]))
