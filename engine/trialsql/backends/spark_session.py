"""Starts a Spark session, or finds the one that this process has."""

import logging
import os
import re
import socket
import sys
from importlib.resources import files
from pathlib import Path
from typing import Any
from urllib.parse import urlsplit

from pyspark.sql import SparkSession

from trialsql.errors import EngineError, SpecError

_PORTS = {"spark": 7077, "sc": 15002}
_SECONDS_TO_CONNECT = 15
_CONNECT_RETRIES = 4


def open_session(url: str, memory: str | None) -> tuple[Any, bool]:
    """The session, and whether it is ours to stop."""
    # pyspark logs each error as JSON, beside raising it.
    for logger in ("SQLQueryContextLogger", "DataFrameQueryContextLogger", "py4j"):
        logging.getLogger(logger).disabled = True
    _refuse_if_nobody_listens(url)
    if url.startswith("sc://"):
        from pyspark.sql.connect.client.retries import DefaultPolicy

        session = SparkSession.builder.remote(url).create()
        # By default a lost server is waited for for ten minutes.
        session.client.set_retry_policies([DefaultPolicy(max_retries=_CONNECT_RETRIES)])
        return session, True
    if running := SparkSession.getActiveSession():
        if url not in ("spark", running.conf.get("spark.master", None)):
            raise EngineError("This process already runs another Spark", "Give its SparkSession as the engine.")
        return running, False
    return start_spark(url, memory), True


def start_spark(master: str, memory: str | None = None, settings: dict[str, str] | None = None) -> Any:
    """What is not set here comes from spark-defaults.conf and hive-site.xml, as for any Spark program."""
    os.environ.setdefault("PYSPARK_PYTHON", sys.executable)
    quiet = Path(str(files("trialsql.backends") / "spark_log4j2.properties")).as_uri()
    chosen = {
        "spark.ui.showConsoleProgress": "false",
        "spark.driver.defaultJavaOptions": f"-Dlog4j2.configurationFile={quiet}",
        # Schemas outlive the session. The metastore is opened only when one is named.
        "spark.sql.catalogImplementation": "hive",
    }
    if master == "spark" or master.startswith("local"):
        chosen |= {
            "spark.ui.enabled": "false",
            "spark.driver.host": "127.0.0.1",
            "spark.driver.bindAddress": "127.0.0.1",
            "spark.sql.shuffle.partitions": str(os.cpu_count() or 1),
            "spark.driver.memory": "2g",
        }
    if memory:
        if not (amount := re.fullmatch(r"(\d+) ?([mgt])i?b", memory.lower())):
            raise SpecError(f"{memory!r} is not an amount of memory for Spark", "Write it as 2GB or 1500MB.")
        chosen["spark.driver.memory"] = amount[1] + amount[2]
    builder = SparkSession.builder.appName("trialsql").master("local[*]" if master == "spark" else master)
    return builder.config(map=chosen | (settings or {})).getOrCreate()


def _refuse_if_nobody_listens(url: str) -> None:
    """Refuse an address at which no server answers.

    Spark itself would try for minutes. A list of standby masters is left to it.
    """
    if url.partition("://")[0] not in _PORTS or "://" not in url or "," in url:
        return
    try:
        parts = urlsplit(url.partition(";")[0])
        host, port = parts.hostname or "", parts.port or _PORTS[parts.scheme]
    except ValueError:
        raise SpecError("The Spark URL cannot be read", "Write spark://host:port or sc://host:port.") from None
    try:
        socket.create_connection((host, port), _SECONDS_TO_CONNECT).close()
    except OSError as error:
        cause = f"Spark cannot be reached at {host}, port {port}: {error.strerror or error}"
        raise EngineError(cause, "Check the URL, and that it is running.") from None
