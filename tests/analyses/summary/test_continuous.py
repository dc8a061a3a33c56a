"""Statistics of continuous variables, against hand derivations and exact fractions."""

import math
import random
import statistics
from decimal import ROUND_HALF_UP, Decimal
from fractions import Fraction

import pytest
from scipy import stats
from tests.support.summaries import numbers, of_values, printed, summarise

EVERY = "n missing mean sd se cv median q1 q3 p5 p97_5 min max sum mean_lower mean_upper geomean geocv".split()  # noqa: SIM905


def test_quartiles_follow_sas_definition_5():
    found = numbers(of_values([1.0, 2, 4, 8, 16, 32], variables="AVAL"))
    assert (found["q1"], found["median"], found["q3"]) == (2, 6, 16)


def test_a_percentiles_rank_is_found_in_whole_numbers():
    assert numbers(of_values(list(range(1, 101)), variables="AVAL", stats="p7")) == {"p7": 7.5}


@pytest.mark.parametrize(
    ("values", "text"), [([1.00, 1.01], "1.01"), ([2.67, 2.68], "2.68"), ([8.1, 8.2, 8.2, 8.2], "8.18")]
)
def test_a_mean_that_is_exactly_a_half_rounds_up(values, text):
    assert printed(of_values(values, variables={"var": "AVAL", "decimals": 1}, stats="mean"))[1] == f"  Mean|{text}"


def test_a_half_that_a_subtraction_lost_still_rounds_up():
    result = of_values([100.3 - 100.2, 0, 0, 0], "CHG", variables="CHG", stats="mean")
    assert numbers(result, "text") == {"mean": "0.03"}


def test_no_values_one_value_and_equal_values():
    records = [("1", None), ("2", 5.0), ("3", 36.6), ("4", 36.6), ("5", 36.6)]
    arms = dict(zip("12345", "ABCCC", strict=True))
    every = summarise("AVAL", records, arms, variables="AVAL", stats=EVERY)

    def computed(arm):
        return {name: value for name, value in numbers(every, column_label=arm).items() if value is not None}

    assert computed("A") == {"n": 0, "missing": 1}
    alike = ("mean", "median", "q1", "q3", "p5", "p97_5", "min", "max", "sum", "geomean")
    assert computed("B") == pytest.approx({"n": 1, "missing": 0} | dict.fromkeys(alike, 5))
    assert [computed("C")[name] for name in ("mean", "sd", "geocv", "mean_lower")] == [36.6, 0, 0, 36.6]
    assert printed(summarise("AVAL", records, arms, variables="AVAL"))[1:3] == [
        "  n|0|1|3",
        "  Mean (SD)||5.00 (-)|36.60 (0.000)",
    ]


LABORATORY = [
    *((subject, "Sodium", "Week 2", value) for subject, value in zip("123", (140, 141, 143), strict=True)),
    *((subject, "Creatinine", "Week 2", value) for subject, value in zip("123", (0.81, 0.9, 1.0), strict=True)),
    ("1", "Creatinine", "Week 4", 1.0),
]


def test_decimals_follow_each_parameter_and_not_each_visit():
    lines = ["{mean} ({sd})", "{min} to {max}"]
    result = summarise("PARAM AVISIT AVAL", LABORATORY, by=["PARAM", "AVISIT"], variables="AVAL", stats=lines)
    assert printed(result) == [
        "PARAM: Creatinine",
        *("Week 2", "  Mean (SD)|0.903 (0.0950)", "  Min to Max|0.81 to 1.00"),
        *("Week 4", "  Mean (SD)|1.000 (-)", "  Min to Max|1.00 to 1.00"),
        "PARAM: Sodium",
        *("Week 2", "  Mean (SD)|141.3 (1.53)", "  Min to Max|140 to 143"),
    ]


def test_decimals_under_a_cap_and_with_other_offsets():
    keys = {"where": "AVISIT = 'Week 2'", "by": "PARAM", "max_decimals": 3, "extra_decimals": {"min": 1}}
    result = summarise("PARAM AVISIT AVAL", LABORATORY, variables="AVAL", stats=["sd", "min"], **keys)
    assert list(numbers(result, "text", "by1 statistic").values()) == ["0.095", "0.810", "1.53", "140.0"]


def test_a_change_has_the_decimals_of_its_value():
    result = summarise("AVAL CHG", [("1", 36.9, 36.9 - 36.6), ("2", 37.25, 1.0)], variables="CHG", stats="min")
    assert numbers(result, "text") == {"min": "0.30"}


def test_computed_values_are_taken_to_have_four_digits():
    assert numbers(of_values([100 / 3, 20.0], variables="AVAL", stats="max"), "text") == {"max": "33.33"}


def test_a_change_is_no_difference_of_means_and_has_no_row_at_baseline():
    pairs = {"1": (10, 12), "2": (20, 24), "3": (60, None), "4": (None, 33)}
    records = [(subject, "Baseline", 0, base, None) for subject, (base, _) in pairs.items()]
    records += [(subject, "Week 4", 4, x, x and base and x - base) for subject, (base, x) in pairs.items()]
    result = summarise("AVISIT AVISITN AVAL CHG", records, by="AVISIT", variables=["AVAL", "CHG"], stats="{n}: {mean}")
    assert printed(result) == [
        *("Baseline", "  AVAL", "    n: Mean|3: 30.0"),
        *("Week 4", "  AVAL", "    n: Mean|3: 23.0", "  CHG", "    n: Mean|2: 3.0"),
    ]


def test_a_percent_change_from_zero_is_missing():
    records = [("1", 0.0, 5.0), ("2", 10.0, 15.0), ("3", -4.0, -2.0)]
    derive = {"PCHG": "100 * (AVAL - BASE) / abs(BASE)"}
    result = summarise("BASE AVAL", records, derive=derive, variables="PCHG", stats=["n", "missing", "mean"])
    assert numbers(result) == {"n": 2, "missing": 1, "mean": 50}


def test_an_infinite_value_in_the_data_is_no_number():
    found = numbers(of_values([1.0, 3.0, math.inf], variables="AVAL", stats=["n", "mean", "max"]))
    assert found == {"n": 2, "mean": 2, "max": 3}


@pytest.mark.parametrize(("values", "expected"), [([0.0, 2, 8], None), ([-2.0, -8], None), ([2.0, 8], 4)])
def test_a_geometric_mean_needs_positive_values(values, expected):
    assert numbers(of_values(values, variables="AVAL", stats="geomean")) == {"geomean": pytest.approx(expected)}


def test_a_cv_needs_a_mean_that_is_not_zero():
    assert numbers(of_values([0.1, 0.2, -0.3], variables="AVAL", stats="cv")) == {"cv": None}


def test_visits_sort_by_their_number():
    records = [("1", f"Week {week}", week, 1.0) for week in (12, 2, 104, 4)]
    result = summarise("AVISIT AVISITN AVAL", records, by="AVISIT", variables="AVAL", stats="n")
    assert list(numbers(result, by="by1")) == ["Week 2", "Week 4", "Week 12", "Week 104"]


@pytest.mark.parametrize(("size", "confidence"), [(101, 0.95), (102, 0.95), (102, 0.999), (900, 0.9)])
def test_limits_of_a_mean_on_either_side_of_the_listed_t_values(size, confidence):
    values = list(range(size))
    found = numbers(of_values(values, variables="AVAL", stats=["mean_lower", "mean_upper"], confidence=confidence))
    expected = stats.t.interval(confidence, size - 1, statistics.mean(values), stats.sem(values))
    assert tuple(found.values()) == pytest.approx(expected, rel=1e-9)


def percentile(ordered, share):
    whole, part = divmod(len(ordered) * share, 1)
    return ordered[whole] if part else (ordered[whole - 1] + ordered[whole]) / 2


def exact_statistics(values):
    """Those that are rational, and so have one right text."""
    shares = {"q1": 250, "median": 500, "q3": 750, "p5": 50, "p97_5": 975}
    found = {name: percentile(sorted(values), Fraction(share, 1000)) for name, share in shares.items()}
    return found | {"mean": sum(values) / len(values), "min": min(values), "max": max(values), "sum": sum(values)}


def irrational_statistics(values):
    mean, sd = float(statistics.mean(values)), math.sqrt(statistics.variance(values))
    se = sd / math.sqrt(len(values))
    reach = stats.t.ppf(0.975, len(values) - 1) * se
    found = {"sd": sd, "se": se, "cv": 100 * sd / mean if mean else None}
    found |= {"mean_lower": mean - reach, "mean_upper": mean + reach, "geomean": None, "geocv": None}
    if min(values) > 0:
        logs = list(map(math.log, values))
        found["geomean"] = math.exp(statistics.mean(logs))
        found["geocv"] = 100 * math.sqrt(math.expm1(statistics.variance(logs)))
    return found


@pytest.mark.parametrize("seed", range(3))
def test_random_studies_against_exact_fractions(seed):
    chance = random.Random(seed)
    arms = {f"S{number}": chance.choice("AABC") for number in range(24)}
    sexes = {subject: chance.choice("FM") for subject in arms}
    places = {f"P{number}": number % 4 for number in range(8)}
    exact = {}
    for parameter, decimals in places.items():
        centre = chance.choice([0, 30, 100_000])
        for visit in ("V1", "V2", "V3"):
            for subject in chance.sample(sorted(arms), chance.randint(2, len(arms))):
                units = centre + chance.randint(-12, 12)
                exact[subject, parameter, visit] = Fraction(units, 10**decimals) if chance.random() < 0.9 else None
    records = [(*key, None if value is None else float(value)) for key, value in exact.items()]
    keys = {"by": ["PARAM", "AVISIT"], "subgroup": "SEX", "total": {"B and C": ["B", "C"]}, "stats": EVERY}
    result = summarise("PARAM AVISIT AVAL", records, arms, {"SEX": list(sexes.values())}, variables="AVAL", **keys)
    cell = "subgroup by1 by2 column_label statistic"
    found, texts = numbers(result, by=cell), numbers(result, "text", cell)
    assert len(found) == 2 * 8 * 3 * 4 * len(EVERY)
    for sex, parameter, visit, column in {key[:-1] for key in found}:
        subjects = [subject for subject, arm in arms.items() if arm in column and sexes[subject] == sex]
        own = [exact[key] for subject in subjects if (key := (subject, parameter, visit)) in exact]
        values = [value for value in own if value is not None]
        expected = {"n": len(values), "missing": len(own) - len(values)}
        for name, value in exact_statistics(values).items() if values else ():
            unit = Decimal(1).scaleb(-places[parameter] - (name not in ("min", "max", "sum")))
            rounded = (Decimal(value.numerator) / value.denominator).quantize(unit, ROUND_HALF_UP)
            assert texts[sex, parameter, visit, column, name] == f"{rounded + 0:f}"
            expected[name] = float(value)
        expected |= irrational_statistics(values) if len(values) > 1 else {}
        computed = {name: found[sex, parameter, visit, column, name] for name in expected}
        close = {
            name: pytest.approx(value, rel=1e-9, abs=1e-9) for name, value in expected.items() if value is not None
        }
        assert computed == expected | close
