"""Summaries of small studies that a test writes inline."""

import tempfile
from pathlib import Path

from tests.support.studies import write_library

import trialsql


def study(folder, columns, records, arms=None, **subjects):
    """A library whose ADLB has these records, each a subject and then `columns`.

    `arms` has each subject's arm; by default those with records are in arm A. `subjects` are more columns for ADSL.
    """
    arms = arms or dict.fromkeys((record[0] for record in records), "A")
    adsl = {"USUBJID": list(arms), "TRT01A": list(arms.values()), "SAFFL": ["Y"] * len(arms), **subjects}
    names = ["USUBJID", *columns.split()]
    adlb = {name: [record[position] for record in records] for position, name in enumerate(names)}
    return write_library(Path(folder) / "adam", adsl=adsl, adlb=adlb)


def spec(**keys):
    return {"kind": "summary", "id": "t", "data": "adam.adlb", **keys}


def summarise(columns, records, arms=None, subjects=None, /, **keys):
    with tempfile.TemporaryDirectory() as folder:
        return trialsql.run(spec(**keys), {"adam": study(folder, columns, records, arms, **subjects or {})})


def of_values(values, column="AVAL", **keys):
    """A summary of one value for each subject."""
    return summarise(column, [(f"S{number}", value) for number, value in enumerate(values, 1)], **keys)


def numbers(result, column="value", by="statistic", **wanted):
    """A column of `statistics` by the columns `by`, for the rows that have the `wanted` values."""
    rows = [row for row in result.tables["statistics"].to_pylist() if wanted.items() <= row.items()]
    keys = [tuple(row[name] for name in by.split()) for row in rows]
    assert len(set(keys)) == len(keys)
    return {key if len(key) > 1 else key[0]: row[column] for key, row in zip(keys, rows, strict=True)}


def printed(result, *, headers=False):
    """The rows as they print, with two blanks for each step of depth and bars between the cells."""
    rows = [list(row.values()) for row in result.tables["printed"].to_pylist()]
    return [
        "|".join(["  " * (depth or 0) + label, *cells]).rstrip("|")
        for label, depth, *cells in rows
        if (depth is None) == headers
    ]
