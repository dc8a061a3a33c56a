import random
from itertools import groupby

import pytest
from tests.support.guides import guide, rows, study, text_of

from trialsql.errors import SpecError
from trialsql.formats.datasets.registry import open_dataset
from trialsql.formats.writers import write_dataset

pytestmark = pytest.mark.slow

ROLLOVER = {"rollover": "--SPID = 'R'"}
DOSE = "2021-03-10T09:00"

# The records of one key, as (rollover, date, result), and what should become of each. Derived from the rules by hand.
CASES = {
    "a": ([("R", "2021-01-05", "1"), ("", "2021-03-01", "2")], "a", [False, True]),
    "a, though the rollover is later": ([("R", "2021-03-05", "1"), ("", "2021-03-01", "2")], "a", [False, True]),
    "a, date alone on dosing day": ([("R", "2021-01-05", "1"), ("", "2021-03-10", "2")], "a", [False, True]),
    "a, at the minute of the dose": ([("R", "2021-01-05", "1"), ("", DOSE, "2")], "a", [False, True]),
    "a, a partial date that is surely earlier": ([("R", "2020", "1"), ("", "2021-02", "2")], "a", [False, True]),
    "b": ([("R", "2021-01-05", "1"), ("", "2021-03-11", "2")], "b", [True, False]),
    "b, a minute after the dose": ([("R", "2021-01-05", "1"), ("", "2021-03-10T09:01", "2")], "b", [True, False]),
    "c": ([("R", "2021-02-05", "1"), ("R", "2021-01-05", "1")], "c", [True, False]),
    "d": ([("", "2021-03-10T08:30", "1"), ("", "2021-03-10T08:00", "2")], "d", [True, False]),
    "d, tied": ([("", "2021-03-09", "2"), ("", "2021-03-09", "1")], "d", [False, True]),
    "e": ([("", "2021-03-09", "1"), ("", "2021-03-09", "1"), ("", "2021-03-09", "1")], "e", [False, False, True]),
    "one missing": ([("", "2021-03-01", "1"), ("", "2021-03-09", "")], "missing", [True, False]),
    "all missing": ([("R", "2021-03-12", ""), ("", "2021-03-09", "")], "missing", [True, False]),
    "both current, two dates": ([("", "2021-03-01", "1"), ("", "2021-03-09", "2")], "unclassified", [True, True]),
    "both post-dose": ([("R", "2021-03-11", "1"), ("", "2021-03-12", "2")], "unclassified", [True, True]),
    "both kinds on one date": ([("R", "2021-03-09", "1"), ("", "2021-03-09", "2")], "unclassified", [True, True]),
    "the rollover is post-dose": ([("R", "2021-03-11", "1"), ("", "2021-03-09", "2")], "unclassified", [True, True]),
    "the month of dosing": ([("R", "2021-01-05", "1"), ("", "2021-03", "2")], "unclassified", [True, True]),
    "no date": ([("R", "2021-01-05", "1"), ("", "", "2")], "unclassified", [True, True]),
}  # fmt: skip


def laboratory(cases):
    lines = (
        f"{subject}, {seq}, K, Y, {spid}, {dtc}, {result}"
        for subject, records in cases.items()
        for seq, (spid, dtc, result) in enumerate(records, 1)
    )
    return "\n".join(["USUBJID, LBSEQ, LBTESTCD, LBBLFL, LBSPID, LBDTC, LBORRES", *lines])


def decisions(folder, cases):
    dm = "USUBJID, RFSTDTC, RFXSTDTC\n" + "\n".join(f"{subject}, 1999-01-01, {DOSE}" for subject in cases)
    result = guide(study(folder, dm=dm, lb=laboratory(cases)), baselines=ROLLOVER)
    audit = rows(result, "duplicate_baselines", "usubjid", "scenario", "kept")
    return {subject: [row[1:] for row in group] for subject, group in groupby(audit, key=lambda row: row[0])}


@pytest.fixture(scope="module")
def decided(tmp_path_factory):
    cases = {name.replace(",", ""): records for name, (records, *_) in CASES.items()}
    return decisions(tmp_path_factory.mktemp("cases"), cases)


@pytest.mark.parametrize("name", CASES)
def test_each_scenario(decided, name):
    _, scenario, kept = CASES[name]
    assert decided[name.replace(",", "")] == [(scenario, each) for each in kept]


def test_three_records_are_each_set_against_the_best(tmp_path):
    found = decisions(
        tmp_path,
        {
            "S1": [("", "2021-03-09", ""), ("R", "2021-01-05", "1"), ("", "2021-03-01", "2")],
            "S2": [("R", "2021-01-05", "1"), ("R", "2021-02-05", "1"), ("", "2021-03-12", "2")],
            "S3": [("R", "2021-01-05", "1"), ("", "2021-03-01", "2"), ("", "2021-03-05", "2")],
        },
    )
    assert found["S1"] == [("missing", False), ("a", False), ("a", True)]
    assert found["S2"] == [("c", False), ("b", True), ("b", False)]
    assert found["S3"] == [("a", False), ("unclassified", True), ("a", True)]


def by_the_rules(one, two):
    """The scenario of two records, and the positions that are kept, read straight from the rules."""
    pair = (one, two)
    latest = max((0, 1), key=lambda i: (pair[i][1], i))
    if not (one[2] and two[2]):
        return "missing", {i for i in (0, 1) if pair[i][2]} or {latest}
    pre = [dtc <= DOSE for _, dtc, _ in pair]
    same_date, rollovers = one[1][:10] == two[1][:10], [i for i in (0, 1) if pair[i][0]]
    if len(rollovers) == 1 and all(pre) and not same_date:
        return "a", {1 - rollovers[0]}
    if len(rollovers) == 1 and pre[rollovers[0]] and not all(pre):
        return "b", set(rollovers)
    if len(rollovers) == 2 and all(pre) and not same_date:
        return "c", {latest}
    if not rollovers and all(pre) and same_date:
        return "e" if one[2] == two[2] else "d", {latest}
    return "unclassified", {0, 1}


def test_random_pairs_against_plain_python(tmp_path):
    choose = random.Random(6).choice

    def record():
        day = choose(["2021-03-01", "2021-03-10", "2021-03-10", "2021-03-12"]) + choose(
            ["", "T08:00", "T09:00", "T11:00"]
        )
        return choose(["R", ""]), day, choose(["", "1", "1", "1", "2", "2"])

    cases = {f"S{number:03}": [record(), record()] for number in range(600)}
    expected = {}
    for subject, pair in cases.items():
        scenario, kept = by_the_rules(*pair)
        expected[subject] = [(scenario, position in kept) for position in (0, 1)]
    assert decisions(tmp_path, cases) == expected
    assert len({decision[0][0] for decision in expected.values()}) == 7


def test_the_key_the_flags_and_the_first_dose(tmp_path):
    folder = study(
        tmp_path,
        dm="USUBJID, RFSTDTC, RFXSTDTC\nS1, 2021-03-10,\nS2,,",
        vs="""USUBJID, VSSEQ, VSTESTCD, VSPOS, VSTPTNUM, VSBLFL, VSLOBXFL, VSDTC, VSSTRESN
              S1, 1, PULSE, SITTING, 1, , Y, 2021-03-10T23:00, 70
              S1, 2, PULSE, SITTING, 2, , Y, 2021-03-10T23:00, 70
              S1, 3, PULSE,        , 1, , Y, 2021-03-10T23:00, 70
              S1, 4, PULSE,        , 1, , Y, 2021-03-10T23:00, 70
              S1, 5, PULSE,        , 1, ,  , 2021-03-10T23:00, 70
              S2, 1, PULSE,        , 1, , Y, 2021-03-10, 70
              S2, 2, PULSE,        , 1, , Y, 2021-03-10, 70""",
        eg="""USUBJID, EGSEQ, EGTESTCD, EGBLFL, EGLOBXFL, EGDTC, EGORRES
              S1, 1, QT, Y, Y, 2021-03-01, 400
              S1, 2, QT,  , Y, 2021-03-01, 410""",
    )
    result = guide(folder)
    assert rows(result, "duplicate_baselines") == [
        ("VS", "S1", "PULSE", 3, "e", False),
        ("VS", "S1", "PULSE", 4, "e", True),
        ("VS", "S2", "PULSE", 1, "unclassified", True),
        ("VS", "S2", "PULSE", 2, "unclassified", True),
    ]
    assert "VS|e|1|1|1\nVS|Unclassified|1|1|0" in text_of(result)
    chosen = guide(folder, baselines={"domains": "eg", "where": "--DTC ne '--X'"})
    assert rows(chosen, "duplicate_baselines", "domain", "scenario", "kept") == [("EG", "d", False), ("EG", "d", True)]


def test_cleaned_copies_leave_the_source_alone(tmp_path):
    folder = study(tmp_path / "sdtm", dm=f"USUBJID, RFXSTDTC\nS1, {DOSE}", lb=laboratory({"S1": CASES["e"][0]}))
    source = folder / "lb.xpt"
    records = open_dataset(folder / "lb.parquet").batches().read_all()
    write_dataset(records, source, labels={"LBORRES": "Result"}, label="Laboratory")
    before = source.read_bytes()
    guide(folder, baselines={"cleaned": True}).write(tmp_path / "out", [])
    copy = open_dataset(tmp_path / "out" / "csdrg.lb.xpt")
    assert copy.batches().read_all().to_pylist() == records.to_pylist()[2:]
    assert (copy.name, copy.label, copy.variables) == ("LB", "Laboratory", open_dataset(source).variables)
    assert source.read_bytes() == before


def test_faults_in_the_settings_are_reported_together(tmp_path):
    folder = study(tmp_path, dm="USUBJID\nS1", lb=laboratory({"S1": CASES["a"][0]}))
    with pytest.raises(SpecError) as raised:
        guide(folder, baselines={"domains": ["LB", "LBB"], "rollover": "--SPDI = 'R'"})
    assert "no findings domain LBB. Did you mean LB?" in str(raised.value)
    assert "no variable LBSPDI. Did you mean LBSPID?" in str(raised.value)


def test_a_listed_domain_that_the_study_lacks_is_a_warning_if_another_is_there(tmp_path):
    folder = study(tmp_path, dm=f"USUBJID, RFXSTDTC\nS1, {DOSE}", lb=laboratory({"S1": CASES["a"][0]}))
    result = guide(folder, baselines={"domains": ["LB", "VS"], **ROLLOVER})
    assert rows(result, "duplicate_baselines", "scenario", "kept") == [("a", False), ("a", True)]
    assert "The study has no VS, so it was not searched for duplicate baselines." in result.warnings
    with pytest.raises(SpecError, match="no findings domain VS"):
        guide(folder, baselines={"domains": ["VS"]})
