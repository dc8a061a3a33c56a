"""trialsql's side of the jobs that are timed inside a process."""

from functools import partial

import pyarrow as pa
import pyarrow.parquet as pq
from serve import serve

import trialsql
from trialsql.report.document import Column, Document, ReportTable, Row
from trialsql.report.layout.plan import lay_out
from trialsql.report.render import render


def cells(data, out):
    return lambda: trialsql.run(data / "severity.yaml"), _counts


def laid_out_table(data, out):
    def span():
        result = trialsql.run(data / "severity.yaml")
        lay_out([result._document()])
        return result

    return span, _counts


def _counts(result):
    names = {"level1": "soc", "level2": "term", "level3": "severity", "column_label": "arm", "n": "n"}
    return result.tables["cells"].select(list(names)).rename_columns(names)


def statistics(data, out):
    names = {"by1": "parameter", "by2": "visit", "column_label": "arm"}

    def numbers(result):
        return result.tables["statistics"].rename_columns(names)

    return lambda: trialsql.run(data / "laboratory.yaml"), numbers


def rtf(data, out):
    table = pq.read_table(data / "rows.parquet")
    texts = [list(row.values()) for row in table.to_pylist()]

    def span():
        stub, *arms = table.column_names
        columns = [Column(stub), *(Column(arm, "decimal") for arm in arms)]
        document = Document(
            "Table 1", ["Adverse Events"], [ReportTable(columns, [Row(row) for row in texts])], ["A note."]
        )
        (out / "table.rtf").write_bytes(render([document], "rtf"))

    return span, None


def xpt(data, out):
    def span():
        connection = trialsql.connect({"adam": data})
        connection.sql("SELECT min(COLUMNS(*)), max(COLUMNS(*)) FROM adae").fetchall()
        return connection

    def rows(connection):
        # The peer leaves dates as SAS's numbers.
        dates = connection.sql("SELECT variable FROM catalog.variables WHERE type = 'date'").fetchall()
        days = ", ".join(f"CAST({name} - DATE '1960-01-01' AS DOUBLE) AS {name}" for (name,) in dates)
        return connection.sql(f"SELECT * REPLACE ({days}) FROM adae").to_arrow_table()

    return span, rows


def impute(data, out):
    connection = trialsql.connect()
    connection.register("dates", pq.read_table(data / "dates.parquet"))
    query = "SELECT iso_impute_date(DTC, 'last') AS imputed FROM dates"
    return lambda: connection.sql(query).to_arrow_table(), lambda rows: rows


def survival(spec, data, out):
    return lambda: trialsql.run(data / spec), lambda result: result.tables["coefficients"]


def mmrm(data, out):
    def differences(result):
        rows = [row for row in result.tables["differences"].to_pylist() if row["visit"]]
        return pa.Table.from_pylist([{"term": f"{row['arm']} {row['visit']}", **row} for row in rows])

    return lambda: trialsql.run(data / "mmrm.yaml"), differences


def baseline_hash(data, out):
    import duckdb

    def span():
        with duckdb.connect() as connection:
            for path in sorted(data.glob("*.parquet")):
                connection.read_parquet(str(path)).aggregate("sum(hash(COLUMNS(*)))").fetchall()

    return span, None


def check(data, out):
    settings = {"kind": "check", "id": "check", "library": str(data)}
    settings |= {"standard": str(data / "cdisc" / "guide.xlsx"), "terminology": str(data / "cdisc" / "terminology.txt")}
    return lambda: trialsql.run(settings), lambda result: result.tables["rules"]


if __name__ == "__main__":
    named = (cells, laid_out_table, statistics, rtf, xpt, impute, mmrm, baseline_hash, check)
    tasks = {task.__name__: task for task in named}
    serve(tasks | {name: partial(survival, f"{name}.yaml") for name in ("fine_gray", "cox", "all_methods")})
