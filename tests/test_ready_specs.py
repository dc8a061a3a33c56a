"""The summaries that `trialsql init` writes, on studies small enough to count by hand and on untidy real ones."""

from pathlib import Path

import duckdb
import pytest
from tests.support.engines import assert_same_tables
from tests.support.outside import shared
from tests.support.studies import write_library

import trialsql
from trialsql.starter import start_study

pytestmark = pytest.mark.slow

LIMITS = {"ALT": 40.0, "BILI": 20.0}
# Each subject's ALT values and bilirubin values, by day.
LIVER = {
    "S1": ({10: 150}, {24: 50}),
    "S2": ({10: 150}, {25: 50}),
    "S3": ({10: 130, 60: 400}, {12: 45}),
    "S4": ({10: 150}, {5: 50}),
    "S5": ({10: 120}, {10: 40}),
}


def record(subject, code, day, value=1, **more):
    timing = {"ADY": float(day), "AVISIT": f"Day {day}", "AVISITN": float(day), "ABLFL": "Y" if day == 1 else None}
    test = {"PARAMCD": code, "PARAM": code, "AVAL": float(value), "ANRHI": LIMITS.get(code)}
    return {"USUBJID": subject, **timing, **test, **more}


def started(folder, records):
    """The specs for a study in which each subject is an arm, so that a table says who counted."""
    subjects = sorted({each["USUBJID"] for each in records})
    adsl = {"USUBJID": subjects, "TRT01A": subjects, "SAFFL": ["Y"] * len(subjects)}
    adlb = {name: [each[name] for each in records] for name in records[0]}
    start_study(write_library(folder / "adam", adsl=adsl, adlb=adlb), folder)
    return folder / "specs"


def numbers(spec, variable, statistic="count", **keys):
    rows = trialsql.run(spec).tables["statistics"].to_pylist()
    wanted = {"variable": variable, "statistic": statistic, **keys}
    return {row["column_label"]: row["value"] for row in rows if wanted.items() <= row.items() and row["value"]}


@pytest.fixture(scope="module")
def liver(tmp_path_factory):
    records = [
        record(subject, code, day, value)
        for subject, tests in LIVER.items()
        for code, values in zip(LIMITS, tests, strict=True)
        for day, value in values.items()
    ]
    return started(tmp_path_factory.mktemp("liver"), records)


def test_hy_s_law_looks_after_every_raised_enzyme_for_fourteen_days(liver):
    spec, row = liver / "hys_law.yaml", "With bilirubin ≥ 2 × ULN in the window"
    assert list(numbers(spec, row)) == ["S1", "S3"]
    inclusive = spec.with_name("inclusive.yaml")
    inclusive.write_text(spec.read_text(encoding="utf-8").replace("ENZYME > 3", "ENZYME >= 3"), encoding="utf-8")
    assert list(numbers(inclusive, row)) == ["S1", "S3", "S5"]


def test_edish_takes_the_peaks_at_any_time(liver):
    result = trialsql.run(liver / "edish.yaml")
    points = [(point["x"], point["y"]) for point in result.tables["points"].to_pylist()]
    assert points == [(3.75, 2.5), (3.75, 2.5), (10, 2.25), (3.75, 2.5), (3, 2)]
    (figure,) = result._document().blocks
    assert [name for arm in figure.plot.arms for name in arm.names] == ["S1", "S2", "S3", "S4", ""]


@pytest.mark.parametrize(
    ("engine", "name"), [("postgres", "hys_law"), ("postgres", "liver_peaks"), ("spark", "hys_law")]
)
def test_other_engines_find_the_same_cases(liver, request, engine, name):
    spec = liver / f"{name}.yaml"
    assert_same_tables(trialsql.run(spec, engine=request.getfixturevalue(engine)).tables, trialsql.run(spec).tables)


def test_a_value_on_a_multiple_of_its_limit_compares_as_on_paper(tmp_path):
    records = [
        record("S1", "ALT", 9, 1.8, ANRHI=1.2),
        record("S2", "ALT", 9, 150),
        record("S2", "BILI", 9, 3.3, ANRHI=1.1),
    ]
    specs = started(tmp_path, records)
    assert list(numbers(specs / "liver_peaks.yaml", "> 1.5 × ULN", by1="ALT")) == ["S2"]
    spec = specs / "hys_law.yaml"
    spec.write_text(spec.read_text(encoding="utf-8").replace("BILIRUBIN >= 2", "BILIRUBIN >= 3"), encoding="utf-8")
    assert list(numbers(spec, "With bilirubin ≥ 2 × ULN in the window")) == ["S2"]


def test_a_peak_leaves_out_baseline_and_takes_each_record_s_limit(tmp_path):
    records = [
        record("S1", "ALT", 1, 200),
        record("S1", "ALT", 9, 110, ANRHI=30.0),
        record("S1", "ALT", 20, 140, ANRHI=55.0),
    ]
    assert numbers(started(tmp_path, records) / "liver_peaks.yaml", "XULN", "max") == {"S1": pytest.approx(110 / 30)}


def test_a_signed_grade_worsens_in_its_own_direction(tmp_path):
    grades = {"S1": ("-1", "-3", "2"), "S2": ("-2", "-1", "1"), "S3": ("3", "3", "0"), "S4": (None, "-1", None)}
    records = [
        record(subject, "K", day, ATOXGR=grade, BTOXGR=own[0])
        for subject, own in grades.items()
        for day, grade in zip((1, 9, 20), own, strict=True)
    ]
    spec = started(tmp_path, records) / "laboratory_toxicity.yaml"
    assert list(numbers(spec, "Decrease to any grade")) == ["S1", "S4"]
    assert list(numbers(spec, "Decrease to grade 3 or above")) == ["S1"]
    assert list(numbers(spec, "Increase to any grade")) == ["S1", "S2"]
    assert list(numbers(spec, "Increase to grade 3 or above")) == []


def test_an_abnormality_is_new_only_in_those_at_risk(tmp_path):
    ranges = {"S1": ("N", "H", "N"), "S2": ("H", "H", "L"), "S3": (None, "H", "H"), "S4": ("L", "N", "N"), "S5": ("N",)}
    records = [
        record(subject, "K", day, ANRIND=code, BNRIND=own[0])
        for subject, own in ranges.items()
        for day, code in zip((1, 9, 20), own, strict=False)
    ]
    specs = started(tmp_path, records)
    spec = specs / "laboratory_abnormalities.yaml"
    assert (list(numbers(spec, "High")), list(numbers(spec, "High", "denom"))) == (["S1"], ["S1", "S4"])
    assert (list(numbers(spec, "Low")), list(numbers(spec, "Low", "denom"))) == (["S2"], ["S1", "S2"])
    assert list(numbers(specs / "laboratory_shift.yaml", "ANRIND", level="Low", across="High")) == ["S2"]


def test_repeated_records_derived_rows_and_time_points(tmp_path):
    data = shared("data/cdiscpilot01/adam_pharmaverse")
    waiting = start_study(data, tmp_path).waiting
    assert all(path.name.startswith("table_") for path in waiting)
    results = {path.stem: trialsql.run(path) for path in Path(tmp_path, "specs").glob("[dehlpv]*.yaml")}
    assert len(results) == 17 and not any(result.warnings for result in results.values())

    def mean(spec, *by):
        wanted = {f"by{n}": value for n, value in enumerate(by, 1)} | {"variable": "AVAL", "column_label": "Placebo"}
        rows = results[spec].tables["statistics"].to_pylist()
        return next(row["value"] for row in rows if row["statistic"] == "mean" and wanted.items() <= row.items())

    def expected(dataset, condition):
        records = duckdb.read_parquet(str(data / f"{dataset}.parquet")).filter(f"TRT01A = 'Placebo' AND {condition}")
        return pytest.approx(records.aggregate("avg(AVAL)").fetchall()[0][0])

    # Some of these baselines were taken at unscheduled visits.
    assert mean("laboratory_by_visit", "Albumin (g/L)", "Baseline") == expected(
        "adlb", "PARAMCD = 'ALB' AND ABLFL = 'Y'"
    )
    standing = "AFTER STANDING FOR 1 MINUTE"
    assert mean("vital_signs_by_visit", "Pulse Rate (beats/min)", standing, "Week 8") == expected(
        "advs", f"PARAMCD = 'PULSE' AND ATPT = '{standing}' AND AVISITN = 8 AND ANL01FL = 'Y'"
    )


def test_the_pilot_s_older_variables_are_found(tmp_path):
    start_study(shared("data/cdiscpilot01/adam"), tmp_path)
    specs = tmp_path / "specs"
    assert not trialsql.run(specs / "laboratory_adlbc_abnormalities.yaml").warnings
    # The study report's Tables 14-1.01 and 14-6.01. Its ANL01FL marks a subject's greatest change, and is not used.
    assert list(numbers(specs / "disposition.yaml", "Discontinued the study").values()) == [28, 59, 57, 144]
    week = {"by1": "Alanine Aminotransferase (U/L)", "by2": "          Week 2"}
    assert list(numbers(specs / "laboratory_adlbc_by_visit.yaml", "AVAL", "n", **week).values()) == [83, 80, 78]
