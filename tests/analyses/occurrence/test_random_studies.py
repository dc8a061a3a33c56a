"""Holds the SQL against a plain-Python count, on seeded random studies and specs."""

import math
import random
from decimal import ROUND_HALF_UP, Decimal
from fractions import Fraction

import pytest
from tests.support.cells import cells

pytestmark = pytest.mark.slow

SEVERITIES = ["MILD", "MODERATE", "SEVERE"]
VALUES = {"L1": ["b", "A", "c", "a", None], "L2": ["x", "Y", "z", None], "L3": ["p", "Q"], "AESEV": [*SEVERITIES, None]}


def random_case(generator):
    size = generator.randint(3, 30)
    subjects = [
        {
            "id": f"S{n + 1}",
            "arm": generator.choice("ABC"),
            "SEX": generator.choice("FM"),
            "in": generator.random() < 0.9,
        }
        for n in range(size)
    ]
    subjects[0] |= {"arm": "A", "in": True}
    events = [
        {"id": f"S{generator.randint(1, size + 1)}", "FL": generator.choice(["Y", "Y", "N", None])}
        | {name: generator.choice(values) for name, values in VALUES.items()}
        for _ in range(generator.randint(1, 80))
    ]
    sorts = [{}, {"alpha": True}, {"freq": "A"}]
    levels = [{"var": f"L{n + 1}"} | generator.choice(sorts) for n in range(generator.randint(1, 3))]
    if generator.random() < 0.6:
        levels.append(
            {"var": "AESEV", "parents": generator.random() < 0.5, "missing": generator.choice(["row", "worst"])}
        )
    spec = {
        "levels": levels,
        "where": "FL ne 'N'",
        "total": generator.random() < 0.5,
        "threshold": generator.choice([None, "0", "0.2", "0.25", "0.5"]),
        "inclusive": generator.random() < 0.5,
        "subgroup": generator.choice([None, "SEX"]),
        "decimals": generator.randint(0, 2),
    }
    return subjects, events, spec


def expected_cells(subjects, events, spec):
    population = [subject for subject in subjects if subject["in"]]
    arms = sorted({subject["arm"] for subject in population})
    for value in sorted({subject["SEX"] for subject in population}) if spec["subgroup"] else [None]:
        group = [subject for subject in population if value in (None, subject["SEX"])]
        columns = {arm: {subject["id"] for subject in group if subject["arm"] == arm} for arm in arms}
        everybody = {subject["id"] for subject in group}
        kept = [event for event in events if event["FL"] != "N" and event["id"] in everybody]
        for kind, depth, label, counted, records in expected_rows(kept, 0, None, spec, columns):
            for name, members in (columns | ({"Total": everybody} if spec["total"] else {})).items():
                n, size = len(counted & members), len(members)
                text = size and str((Decimal(100 * n) / size).quantize(Decimal(10) ** -spec["decimals"], ROUND_HALF_UP))
                yield value, kind, depth, label, name, n, size, text or None, sum(e["id"] in members for e in records)


def expected_rows(events, depth, value, spec, columns):
    terms = [level for level in spec["levels"] if level["var"] != "AESEV"]
    grade = next((level for level in spec["levels"] if level["var"] == "AESEV"), None)
    affected = {event["id"] for event in events}
    below = []
    if depth < len(terms):
        level = terms[depth]
        groups = {v: [e for e in events if e[level["var"]] == v] for v in {e[level["var"]] for e in events}}

        def order(term):
            counted = {event["id"] for event in groups[term]}
            frequency = 0 if "alpha" in level else len(counted & columns["A"] if "freq" in level else counted)
            return term is None, -frequency, (term or "").upper(), term

        below = [
            row for v in sorted(groups, key=order) for row in expected_rows(groups[v], depth + 1, v, spec, columns)
        ]
        if depth and not below:
            return []
    elif spec["threshold"]:
        highest = max(Fraction(len(affected & members), len(members)) for members in columns.values() if members)
        if highest < Fraction(spec["threshold"]) or (highest == Fraction(spec["threshold"]) and not spec["inclusive"]):
            return []
    kind, label = ("any", "Any") if not depth else ("term", value) if value else ("uncoded", "Uncoded")
    rows = [(kind, depth, label, affected, events)]
    if grade and (grade["parents"] or depth == len(terms)):
        ranks = {name: rank for rank, name in enumerate(SEVERITIES, 1)} | {
            None: 3 if grade["missing"] == "worst" else 0
        }
        worst = {who: max(ranks[e["AESEV"]] for e in events if e["id"] == who) for who in affected}
        for rank, name in [*enumerate(SEVERITIES, 1), (0, "Missing")]:
            records = [event for event in events if ranks[event["AESEV"]] == rank]
            if rank or records:
                counted = {who for who in affected if worst[who] == rank}
                rows.append(("grade" if rank else "missing", depth + 1, name, counted, records))
    return rows + below


@pytest.fixture
def engine(request, seed):
    """Every fourth seed runs on PostgreSQL."""
    return None if seed % 4 else request.getfixturevalue("postgres")


@pytest.mark.parametrize("seed", range(40))
def test_sql_agrees_with_a_plain_count(table, engine, seed):
    subjects, events, spec = random_case(random.Random(seed))
    result = table(
        [subject["arm"] for subject in subjects],
        [tuple(event.values()) for event in events],
        "USUBJID FL L1 L2 L3 AESEV",
        {"SEX": [s["SEX"] for s in subjects], "SAFFL": ["Y" if s["in"] else "N" for s in subjects]},
        any_label="Any",
        engine=engine,
        **spec,
    )
    names = ("subgroup", "row_type", "depth", "label", "column_label", "n", "denom", "pct_text", "events")
    assert [tuple(cell[name] for name in names) for cell in cells(result)] == list(
        expected_cells(subjects, events, spec)
    )


# A filter in SAS and in Python. To SAS a missing number is the least of all, and NaN is missing.
FILTERS = {
    "GRADE >= 3": lambda grade: grade is not None and grade >= 3,
    "GRADE < 3": lambda grade: grade is None or math.isnan(grade) or grade < 3,
    "GRADE ne 1": lambda grade: grade != 1,
    "GRADE is missing": lambda grade: grade is None or math.isnan(grade),
}
TERM_SEXES = {"Prostatitis": "M", "Amenorrhoea": "F", "Rash": None, "Cough": None}


@pytest.mark.parametrize("seed", range(16))
def test_blocks_with_one_sex_terms_and_nan_agree_with_a_plain_count(table, engine, seed):
    generator = random.Random(seed)
    subjects = {f"S{n}": (generator.choice("AB"), generator.choice("FM")) for n in range(1, generator.randint(4, 20))}
    # A column with NaN and no NULL is one whose statistics can mislead a reader of Parquet.
    grades = [1.0, 3.0, 4.0, math.nan] + [None] * (seed % 2)
    events = [
        (generator.choice(list(subjects)), "Class", generator.choice(list(TERM_SEXES)), generator.choice(grades))
        for _ in range(generator.randint(5, 50))
    ]
    filters = generator.sample(list(FILTERS), generator.randint(2, 3))
    result = table(
        [arm for arm, _ in subjects.values()],
        events,
        "USUBJID AESOC AEDECOD GRADE",
        {"SEX": [sex for _, sex in subjects.values()]},
        engine=engine,
        levels=["AESOC", "AEDECOD"],
        rows=[{"label": where, "where": where, "levels": ["AEDECOD"]} for where in filters],
        one_sex={"male": ["Prostatitis"], "female": ["Amenorrhoea"]},
    )
    expected = {}
    for block, keeps in enumerate([lambda grade: True, *(FILTERS[where] for where in filters)], 1):
        # An event of the other sex gives its term no row.
        for term in {
            term for who, _, term, grade in events if keeps(grade) and TERM_SEXES[term] in (None, subjects[who][1])
        }:
            affected = {who for who, _, own, grade in events if own == term and keeps(grade)}
            for arm in {arm for arm, _ in subjects.values()}:
                at_risk = {
                    who for who, (own, sex) in subjects.items() if own == arm and TERM_SEXES[term] in (None, sex)
                }
                expected[block, term, arm] = (len(affected & at_risk), len(at_risk))
    found = {(c["block"], c["label"], c["column_label"]): (c["n"], c["denom"]) for c in cells(result)}
    assert {key: counts for key, counts in found.items() if key[1] in TERM_SEXES} == expected
