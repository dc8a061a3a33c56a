"""Checks of each job's first results. Each takes trialsql's answer and the peers' by label, and raises Failed."""

import csv
import math
import re

import pyarrow.compute as pc
import pyarrow.parquet as pq
from tests.benchmarks.pilot import IMPOSSIBLE_DATE
from tests.benchmarks.processes import Failed

# The count in the Pinnacle 21 report that comes with the study.
_MISSING_END_POINTS = ("SD0021", 472)
_ESTIMATE_TOLERANCE = 0.01
# SAS's rule, which an MMRM follows, stops its search sooner than R's does.
_SE_TOLERANCES = {"comprisk": 1e-2, "mmrm": 1e-3}
_SE_TOLERANCE = 1e-4


def same_counts(ours, peers):
    counts = _nonzero_counts(ours)
    _expect("Subjects with any event", sum(n for key, n in counts.items() if not key[0]), _subjects_with_events(ours))
    for label, peer in peers.items():
        theirs = _nonzero_counts(peer)
        for key in counts.keys() | theirs.keys():
            _expect(f"{key} against {label}", counts.get(key, 0), theirs.get(key, 0))


def same_rows(ours, peers):
    rows = _table(ours)
    for label, peer in peers.items():
        theirs = _table(peer)
        _expect(f"The shape against {label}", (len(rows), rows.column_names), (len(theirs), theirs.column_names))
        for name in rows.column_names:
            if not rows[name].equals(theirs[name].cast(rows[name].type)):
                raise Failed(f"{name} differs from {label}'s.")
    _expect("Rows", len(rows), ours.size)


def imputed_dates(ours, peers):
    same_rows(ours, peers)
    dates, texts = _table(ours)["imputed"], pq.read_table(ours.data / "dates.parquet")["DTC"]
    _expect("Dates that are missing", dates.null_count, 0)
    _expect("Years unchanged", pc.year(dates).equals(pc.utf8_slice_codeunits(texts, 0, 4).cast("int64")), True)


def same_coefficients(ours, peers):
    """Estimates may differ by a hundredth of a standard error."""
    terms = _table(ours).to_pylist()
    _estimable(terms)
    for label, peer in peers.items():
        theirs = {row["term"]: row for row in _table(peer).to_pylist()}
        _expect(f"The terms against {label}", sorted(row["term"] for row in terms), sorted(theirs))
        for row in terms:
            other = theirs[row["term"]]
            is_close = abs(row["estimate"] - other["estimate"]) <= _ESTIMATE_TOLERANCE * row["se"]
            if not (
                is_close and math.isclose(row["se"], other["se"], rel_tol=_SE_TOLERANCES.get(label, _SE_TOLERANCE))
            ):
                raise Failed(f"trialsql has {row}, and {label} {other}.")


def same_rtf_rows(ours, peers):
    """Each file has every row, in order. Blanks aside, since each aligns its numbers in its own way."""
    rows = ["".join("".join(row.values()).split()) for row in pq.read_table(ours.data / "rows.parquet").to_pylist()]
    wanted = set(rows)
    for label, answer in {"trialsql": ours, **peers}.items():
        if [row for row in _rtf_rows(answer.out / "table.rtf") if row in wanted] != rows:
            raise Failed(f"{label}'s RTF does not hold the rows that it was given.")


def severity_files(ours, peers):
    cells = _rows(ours.out / "outputs" / "severity.cells.csv")
    found = sum(int(cell["n"]) for cell in cells if cell["row_type"] == "any")
    _expect("Subjects with any event", found, _subjects_with_events(ours))
    printed = len(_rtf_rows(ours.out / "outputs" / "severity.rtf"))
    _expect("Whether the RTF has every row", printed >= len({cell["row_order"] for cell in cells}), True)


def every_record_listed(ours, peers):
    rows = _rtf_rows(ours.out / "outputs" / "listing.rtf")
    _expect("Records in the RTF", sum(bool(re.search("MILD|MODERATE|SEVERE", row)) for row in rows), ours.size)


def fine_gray_files(ours, peers):
    _estimable(_rows(ours.out / "outputs" / "fine_gray.coefficients.csv"))


def published_table(ours, peers):
    cells, published = _rows(ours.out / "outputs" / "table.cells.csv"), _rows(ours.data / "published.txt")
    _expect("The counts", [cell["n"] for cell in cells], [cell["n"] for cell in published])


def every_spec_ran(ours, peers):
    specs = list((ours.data / "specs").rglob("*.yaml"))
    _expect("Tables", len(list((ours.out / "outputs").glob("*.rtf"))), len(specs))


def whole_report(ours, peers):
    """The tests of tests/pilot have its numbers."""
    _expect("Outputs", len(list((ours.out / "outputs").glob("*.rtf"))), 35)
    _expect("The joined file", (ours.out / "report.pdf").exists(), True)


def demo_specs_ran(ours, peers):
    _expect("Outputs", len(list((ours.out / "outputs").glob("*.log"))), 21)


def exit_status_alone(ours, peers):
    """The runner has checked it."""


def pilot_rules(ours, peers):
    report = ours.out / "outputs" / "check.rules.csv"
    rules = _rows(report) if report.exists() else _table(ours).to_pylist()
    _expect("Rules that broke", [rule["rule"] for rule in rules if rule["status"] == "error"], [])
    reference, count = _MISSING_END_POINTS
    found = sum(int(rule["findings"] or 0) for rule in rules if reference in (rule["refs"] or "").split())
    _expect(f"Findings of {reference}", found, count * ours.size)


def cdisc_rules(ours, peers):
    """All of CDISC's rules run. The pilot has 52 screen failures, whose ARMCD is not in TA."""
    rules = {row["rule"]: row for row in _rows(ours.out / "outputs" / "check.rules.csv") if "CORE-" in row["rule"]}
    _expect("Rules that did not run", [name for name in rules if rules[name]["status"] in ("error", "not_run")], [])
    _expect("Findings of CORE-000210", int(rules["CORE-000210"]["findings"]), 52)


def last_record_checked(ours, peers):
    rules = _rows(ours.out / "outputs" / "check.rules.csv")
    _expect("Rules that broke", [rule["rule"] for rule in rules if rule["status"] == "error"], [])
    findings = _rows(ours.out / "outputs" / "check.findings.csv")
    _expect("Whether the planted date was found", any(IMPOSSIBLE_DATE in row["value"] for row in findings), True)


def pilot_guide(ours, peers):
    """Three subjects of the pilot died."""
    deaths = _rows(ours.out / "outputs" / "csdrg.deaths.csv")
    _expect("Deaths", len({row["usubjid"] for row in deaths}), 3 * ours.size)


def _expect(what, found, expected):
    if found != expected:
        raise Failed(f"{what}: trialsql has {found}, where {expected} is expected."[:500])


def _estimable(terms):
    _expect(
        "Whether each term was estimated", bool(terms) and all(row["estimate"] and row["se"] for row in terms), True
    )


def _table(answer):
    return pq.read_table(answer.out / "answer.parquet")


def _rows(path):
    if not path.exists():
        raise Failed(f"{path.name} was not written.")
    with path.open(encoding="utf-8", newline="") as stream:
        return list(csv.DictReader(stream))


def _nonzero_counts(answer):
    key = ("soc", "term", "severity", "arm")
    return {tuple(row[name] or "" for name in key): row["n"] for row in _table(answer).to_pylist() if row["n"]}


def _subjects_with_events(answer):
    """Only treated subjects have events in the demo trial."""
    events = pq.read_table(answer.data / "adae.parquet", columns=["USUBJID"], filters=pc.field("TRTEMFL") == "Y")
    return pc.count_distinct(events["USUBJID"]).as_py()


def _rtf_rows(path):
    """The text of each table row, without blanks."""
    rows = re.findall(r"\\trowd(.*?)\\row\b", path.read_text(encoding="ascii"), re.DOTALL)
    return [re.sub(r"\\[a-z]+-?\d* ?|\\~|[{}\s]", "", row) for row in rows]
