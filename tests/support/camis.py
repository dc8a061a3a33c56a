"""SAS's results as the PHUSE CAMIS project publishes them."""

import csv
import json
from functools import cache

from tests.support.outside import shared


@cache
def _cases():
    text = shared("reference/camis/sas_results.json").read_text(encoding="utf-8")
    return {case["id"]: case["values"] for case in json.loads(text)["cases"]}


def camis_rows(name):
    with shared(f"reference/camis/{name}.csv").open(encoding="utf-8") as file:
        return list(csv.DictReader(file))


def assert_as_sas(case, row, scale=1, **found):
    """Each value, divided by `scale`, rounds to the one that SAS printed under that name."""
    printed = {value["statistic"]: value["sas"] for value in _cases()[case] if value["row"] == row}
    for name, value in found.items():
        half = 0.5 * 10 ** -len(printed[name].partition(".")[2])
        assert abs(value / scale - float(printed[name])) <= half * (1 + 1e-9), (case, row, name, value, printed[name])
