"""Holds `by`, `across`, rows of ADSL, own populations, thresholds and pools, all at once, against a plain count."""

import random
from collections import defaultdict
from fractions import Fraction
from itertools import product

import pytest
from tests.support.cells import cells

pytestmark = pytest.mark.slow

SEVERITIES = ["MILD", "MODERATE", "SEVERE"]
GROUPS = {"Any": [*SEVERITIES, None], "Bad": SEVERITIES[1:]}
VALUES = {"PART": ["I", "II", None], "L1": "abc", "L2": ["x", "y", None], "AESEV": [*SEVERITIES, None], "REL": "NR"}
COLUMNS = {"A": "A", "Active": "BC", "B": "B", "C": "C"}
ACROSS = [None, None, "AESEV", {"var": "AESEV", "groups": GROUPS | {"Any": "all"}}, {"var": "REL", "total": True}]
LATE = {"label": "Late", "where": "REL = 'R'", "population": "DAYS > 1", "levels": ["L2"]}
LEFT = {"label": "Left", "data": "adsl", "where": "DAYS < 3", "population": "DAYS > 1", "levels": ["WHY"]}


def random_case(generator):
    choose = generator.choice
    subjects = [
        {"id": f"S{n + 1}", "arm": "ABC"[n % 3], "SEX": choose("FM"), "DAYS": choose([1, 2, 3]), "WHY": choose("uv")}
        for n in range(generator.randint(6, 24))
    ]
    events = [
        {"id": choose(subjects)["id"]} | {name: choose(values) for name, values in VALUES.items()}
        for _ in range(generator.randint(10, 60))
    ]
    thresholds, across = [choose([None, "0.25", "0.4"]), choose([None, "0.2"])], choose(ACROSS)
    return subjects, events, {
        "levels": [{"var": name, "threshold": cut} for name, cut in zip(["L1", "L2"], thresholds, strict=True)],
        "recount": any(thresholds) and choose([True, False]),
        "by": choose([None, "PART"]),
        "across": across,
        "rows": choose([[], [LATE]]) + ([] if across else [LEFT]),
        "subgroup": choose([None, "SEX"]),
        "subgroup_layout": choose(["pages", "rows", "columns"]),
        "compare": choose([None, {"control": "A", "tests": "risk_difference", "interval": "wald"}]),
    }  # fmt: skip


def expected_cells(subjects, events, spec):
    """The subjects counted, N and the events of each cell, by its place in the table."""
    sexes = sorted({subject["SEX"] for subject in subjects}) if spec["subgroup"] else [None]
    pages = [[sex] for sex in sexes] if spec["subgroup_layout"] == "pages" else [sexes]
    for page, part in product(pages, {event["PART"] for event in events} if spec["by"] else [None]):
        in_part = [event for event in events if not spec["by"] or event["PART"] == part]
        for number, block in enumerate([spec, *spec["rows"]], 1):
            at_risk = [
                s for s in subjects if (block is spec or s["DAYS"] > 1) and page.count(s["SEX"]) + (page == [None])
            ]
            members = {
                (sex, label): {s["id"] for s in at_risk if s["arm"] in arms and sex in (None, s["SEX"])}
                for sex, (label, arms) in product(page, COLUMNS.items())
            }
            records = [s for s in at_risk if s["DAYS"] < 3] if block is LEFT else in_part
            ids = {subject["id"] for subject in at_risk}
            records = [r for r in records if r["id"] in ids and (block is not LATE or r["REL"] == "R")]
            for path, found in expected_rows(block, records, members).items():
                for across, counted, own in divided(found, spec["across"], events):
                    for (sex, label), column in members.items():
                        count = 0 if block is LEFT else sum(record["id"] in column for record in own)
                        yield (sex, part, number, path, label, across), (counted & column, len(column), count)


def expected_rows(block, records, members):
    levels = [level if isinstance(level, dict) else {"var": level, "threshold": None} for level in block["levels"]]
    rows = defaultdict(list)
    for record, depth in product(records, range(1, len(levels) + 1)):
        rows[tuple(record[level["var"]] for level in levels[:depth])].append(record)

    def passes(path):
        affected, cut = {record["id"] for record in rows[path]}, levels[len(path) - 1]["threshold"]
        arms = [ids for (_, label), ids in members.items() if label != "Active" and ids]
        return not cut or any(Fraction(len(affected & ids), len(ids)) > Fraction(cut) for ids in arms)

    deepest = [path for path in rows if len(path) == len(levels) and passes(path) and passes(path[:1])]
    first = [record for path in deepest for record in rows[path]] if block.get("recount") else records
    return {(): first} | {shown: rows[shown] for path in deepest for shown in (path[:1], path)}


def divided(records, across, all_events):
    """Each column under an arm, with its subjects and its records."""
    if not across:
        yield None, {record["id"] for record in records}, records
    elif across == ACROSS[-1]:
        for label in ("N", "R", "Total"):
            own = [record for record in records if label in (record["REL"], "Total")]
            yield label, {record["id"] for record in own}, own
    else:
        worst = {r["id"]: r["AESEV"] for r in sorted(records, key=lambda r: [None, *SEVERITIES].index(r["AESEV"]))}
        grades = {*SEVERITIES, *(event["AESEV"] for event in all_events)}
        for label, pool in ({g or "Missing": [g] for g in grades} if across == "AESEV" else GROUPS).items():
            yield label, {who for who in worst if worst[who] in pool}, [r for r in records if r["AESEV"] in pool]


def place(cell):
    path = (cell["level1"], cell["level2"])[: cell["depth"] - (cell["block"] > 1)]
    return cell["subgroup"], cell.get("by1"), cell["block"], path, cell["column_label"], cell.get("across")


@pytest.mark.parametrize("seed", range(15))
def test_cells_and_their_subjects_agree_with_a_plain_count(table, request, seed):
    subjects, events, spec = random_case(random.Random(seed))
    result = table(
        [subject["arm"] for subject in subjects],
        [tuple(event.values()) for event in events],
        " ".join(["USUBJID", *VALUES]),
        {name: [subject[name] for subject in subjects] for name in ("SEX", "DAYS", "WHY")},
        engine=None if seed % 3 else request.getfixturevalue("postgres"),
        arms=list(COLUMNS),
        total={"Active": ["B", "C"]},
        drilldown=True,
        **spec,
    )
    keys = ("subgroup_order", "row_order", "column_order", "across")
    counted = defaultdict(set)
    for row in result.tables["subjects"].to_pylist():
        counted[tuple(map(row.get, keys))].add(row["usubjid"])
    expected = dict(expected_cells(subjects, events, spec))
    assert len(cells(result)) == len(expected)
    for cell in cells(result):
        who, size, count = expected[key := place(cell)]
        assert (cell["n"], cell["denom"], cell["events"]) == (len(who), size, count), key
        assert counted[tuple(map(cell.get, keys))] == who, key
        assert cell["column_order"] == list(COLUMNS).index(cell["column_label"]) + 1
        of_control, control_size, _ = expected[*key[:4], "A", key[5]]
        if spec["compare"] and cell["column_label"] != "A" and size and control_size:
            assert cell["risk_diff"] == pytest.approx(100 * (len(who) / size - len(of_control) / control_size)), key
