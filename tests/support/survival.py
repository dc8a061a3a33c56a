"""Runs survival specs on small inline data, and reads their tables."""

import numpy as np
from tests.support.outside import ROOT
from tests.support.studies import write_library

import trialsql

BMT = ROOT / "specs/examples/bmt.yaml"


def spec_for(data, **keys):
    status = {} if "cnsr" in keys else {"status": {"var": "status", "event": 1}}
    return {"kind": "survival", "id": "t", "data": str(data), "time": "time", **status, **keys}


def analyse(folder, columns, engine=None, **keys):
    write_library(folder, trial=columns)
    return trialsql.run(spec_for(folder / "trial.parquet", **keys), engine=engine)


def rows(result, table, **wanted):
    return [row for row in result.tables[table].to_pylist() if all(row[key] == value for key, value in wanted.items())]


def one(result, table, **wanted):
    (row,) = rows(result, table, **wanted)
    return row


def column(result, table, name, **wanted):
    return [row[name] for row in rows(result, table, **wanted)]


def matrix(result, model, name="estimate"):
    values = column(result, "covariances", name, model=model)
    return np.reshape(values, (round(len(values) ** 0.5), -1))


def trial(seed, size, days=None, causes=2):
    """Subjects with censoring and competing causes. `days` puts the times on that many whole days."""
    random = np.random.default_rng(seed)
    x, z = random.normal(size=size), random.integers(0, 2, size).astype(float)
    time = random.uniform(size=size) ** np.exp(0.4 * x - 0.3 * z)
    return {
        "time": np.ceil(time * days) if days else time,
        "status": random.choice([0, 1, 1, *range(2, causes + 1)], size).astype(float),
        "x": x,
        "z": z,
        "site": random.integers(1, 3, size).astype(float),
        "region": random.integers(1, 3, size).astype(float),
        "family": random.integers(1, size // 2, size).astype(float),
    }


def three_arms(causes=1):
    """Ninety subjects, in turn on A, B and P, with tied times."""
    return trial(7, 90, days=15, causes=causes) | {"arm": np.resize(["A", "B", "P"], 90)}


def printed(result):
    """The cells of each printed row, by its label or, if it is indented, by its parent's and its own."""
    found, parent = {}, None
    for label, depth, *cells in map(dict.values, result.tables["printed"].to_pylist()):
        parent = parent if depth else label
        found[(parent, label) if depth else label] = [cell.strip() for cell in cells]
    return found
