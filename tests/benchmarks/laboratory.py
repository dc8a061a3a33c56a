"""Seeded laboratory records for the summary's job, and the check of its answer."""

import math

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq
from tests.benchmarks.processes import Failed
from tests.benchmarks.synthetic import write_spec

PARAMETERS, VISITS = 40, 12
KEYS = ("parameter", "visit", "arm", "variable", "statistic")
_ARMS = ("Placebo", "Low Dose", "High Dose")
_SUBJECTS_AT_ONCE = 256


def laboratory_records(folder, records):
    """Every subject has every test at every visit. One result in fifty is missing, and each has three digits or so."""
    random, subjects = np.random.default_rng(16), max(records // (PARAMETERS * VISITS), 2 * len(_ARMS))
    ids = pa.array([f"STUDY-{number:06}" for number in range(subjects)])
    arm = np.arange(subjects) % len(_ARMS)
    adsl = {"USUBJID": ids, "SAFFL": ["Y"] * subjects, "TRT01A": pa.array(_ARMS).take(arm), "TRT01AN": arm * 1.0}
    pq.write_table(pa.table(adsl), folder / "adsl.parquet")
    batches = [
        _batch(random, ids[start : start + _SUBJECTS_AT_ONCE]) for start in range(0, subjects, _SUBJECTS_AT_ONCE)
    ]
    pq.write_table(pa.concat_tables(batches), folder / "adlb.parquet", _SUBJECTS_AT_ONCE * PARAMETERS * VISITS)
    data = {"data": "adlb.parquet", "adsl": "adsl.parquet", "by": ["PARAM", "AVISIT"]}
    write_spec(folder / "laboratory.yaml", kind="summary", variables=["AVAL", "CHG"], **data)


def _batch(random, ids):
    shape = (len(ids), PARAMETERS, VISITS)
    subject, parameter, visit = (index.ravel() for index in np.indices(shape))
    units = np.round(random.normal(300, 40, (*shape[:2], 1)) + random.normal(0, 25, shape))
    values = np.where(random.random(shape) < 0.02, np.nan, units / 10.0 ** (np.arange(PARAMETERS) % 3)[:, None])
    changes = np.where(visit > 0, (values - values[..., :1]).ravel(), np.nan)
    return pa.table(
        {
            "USUBJID": ids.take(subject),
            "PARAM": pa.array([f"Laboratory test {number:02} (mmol/L)" for number in range(PARAMETERS)]).take(
                parameter
            ),
            "PARAMN": parameter + 1.0,
            "AVISIT": pa.array(["Baseline", *(f"Week {2 * number}" for number in range(1, VISITS))]).take(visit),
            "AVISITN": 2.0 * visit,
            "AVAL": pa.array(values.ravel(), from_pandas=True),
            "CHG": pa.array(changes, from_pandas=True),
        }
    )


def same_statistics(ours, peers):
    """The peers also give a change at baseline, which has no values."""
    numbers = _numbers(ours)
    if len(numbers) != PARAMETERS * (2 * VISITS - 1) * len(_ARMS) * 8:
        raise Failed(f"trialsql has {len(numbers):,} statistics.")
    for label, peer in peers.items():
        theirs = _numbers(peer)
        for key, value in numbers.items():
            if key not in theirs or not _agree(value, theirs[key]):
                raise Failed(f"For {key} trialsql has {value}, and {label} {theirs.get(key)}.")


def _agree(one, other):
    """On little data a group may have a single value, and so no SD."""
    if one is None or other is None:
        return one is other
    return math.isclose(one, other, rel_tol=1e-9, abs_tol=1e-9)


def _numbers(answer):
    rows = pq.read_table(answer.out / "answer.parquet").to_pylist()
    return {tuple(row[key] for key in KEYS): row["value"] for row in rows}
