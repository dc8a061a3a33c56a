"""Models on data written inline, and SAS's listings of them."""

import json
import re

import pyarrow as pa
import pyarrow.csv
import pytest
from tests.support.outside import shared
from tests.support.studies import write_library

import trialsql

# Sex, BASE and CHG of ten subjects.
TEN = {
    "ARM": [*"PPPPPAAAAA"],
    "SEX": [*"FFFFMFFFMM"],
    "BASE": [10, 12, 14, 16, 13, 11, 15, 17, 12, 20],
    "CHG": [1, 0, -1, -1, 4, -2, -5, -5, 1, -3],
}
ANCOVA = {"method": "ancova", "response": "CHG", "covariates": ["SEX", "BASE"]}

_TWELVE = [
    ("P", 10, 1, -1, 2),
    ("P", 12, 0, 2, -1),
    ("P", 14, -3, -2, -4),
    ("P", 16, 2, 1, 3),
    ("P", 23, -2, None, None),
    ("P", 15, 1, 3, 1),
    ("A", 11, -1, -4, -3),
    ("A", 15, -3, -2, -7),
    ("A", 17, 0, -3, -2),
    ("A", 12, 1, 0, -3),
    ("A", 21, -4, -5, None),
    ("A", 14, -2, -5, -8),
]
THREE_VISITS = pa.Table.from_pylist(
    [
        {"USUBJID": f"S{number}", "ARM": arm, "BASE": base, "AVISIT": f"Week {week}", "CHG": change}
        for number, (arm, base, *changes) in enumerate(_TWELVE)
        for week, change in zip((2, 4, 12), changes, strict=True)
    ]
).to_pydict()
MMRM = {"method": "mmrm", "response": "CHG", "visit": "AVISIT", "covariates": "BASE"}
LOGISTIC = {"method": "logistic", "response": "AVAL = 1"}


def responders(**arms):
    """Each arm as its responders and its subjects."""
    rows = [(arm, int(place < some)) for arm, (some, size) in arms.items() for place in range(size)]
    return {"ARM": [arm for arm, _ in rows], "AVAL": [value for _, value in rows]}


def spec_for(folder, records, model, **keys):
    """The records' ARM, by default the same for all, goes into an ADSL. Without USUBJID each is a subject."""
    size = len(next(iter(records.values())))
    records = {"USUBJID": [f"S{number}" for number in range(size)], "ARM": ["All"] * size, **records}
    arms = dict(zip(records["USUBJID"], records.pop("ARM"), strict=True))
    adsl = {"USUBJID": list(arms), "TRT01A": list(arms.values()), "SAFFL": ["Y"] * len(arms)}
    if "REGION" in records:
        adsl["REGION"] = list(dict(zip(records["USUBJID"], records.pop("REGION"), strict=True)).values())
    write_library(folder, adsl=adsl, adeff=records)
    files = {"data": str(folder / "adeff.parquet"), "adsl": str(folder / "adsl.parquet")}
    return {
        "kind": "summary",
        "id": "T",
        **files,
        "model": model,
        **({"control": "P"} if "P" in arms.values() else {}),
        **keys,
    }


def fit(folder, records, model, engine=None, **keys):
    return trialsql.run(spec_for(folder, records, model, **keys), engine=engine)


def one(result, table, **key):
    (row,) = (row for row in result.tables[table].to_pylist() if key.items() <= row.items())
    return row


def assert_rounds_to(row, **printed):
    for name, text in printed.items():
        assert row[name] == pytest.approx(float(text), abs=_half(text)), name


def footnotes(result):
    return " ".join(result._document().footnotes)


def printed(result):
    """Each row as its label and its cells."""
    rows = (list(row.values()) for row in result.tables["printed"].to_pylist() if row["depth"] is not None)
    return [(label, *cells) for label, _, *cells in rows]


def reference_data(path):
    options = pyarrow.csv.ConvertOptions(strings_can_be_null=True)
    columns = pyarrow.csv.read_csv(shared(f"reference/{path}.csv"), convert_options=options).to_pydict()
    return {name.replace(".", "_"): values for name, values in columns.items()}


def assert_as_listed(path, case, find, count):
    """Every one of the `count` confirmed values of a case is what `find` gives for its row, by statistic."""
    (values,) = (each["values"] for each in json.loads(shared(path).read_text("utf-8"))["cases"] if each["id"] == case)
    confirmed = [value for value in values if value["confirmed"]]
    assert len(confirmed) == count
    for value in confirmed:
        found, text = find(value["row"])[value["statistic"]], value["sas"]
        if text.startswith("<"):
            assert found < float(text[1:]), value
        else:
            assert found == pytest.approx(float(text), abs=_half(text), rel=value.get("within", 0)), value


def in_sas_terms(row):
    """An estimate or a test, with SAS's names too."""
    names = {"p": "p_value", "f": "statistic", "num_df": "df", "den_df": "df_denominator"}
    names |= {"ss": "sum_of_squares", "ms": "mean_square", "coeff_var": "cv"}
    found = row | {theirs: row[ours] for theirs, ours in names.items() if ours in row}
    if "se" in row:
        found |= {"t": row["estimate"] / row["se"], "wald_chisq": (row["estimate"] / row["se"]) ** 2}
    if "loglik" in row:
        found |= dict.fromkeys(["minus2_loglik", "minus2_res_loglik"], -2 * row["loglik"])
    return found


def glm_line(result, row, effects):
    """A line of PROC GLM's analysis of variance. `effects` has our names for those that differ."""
    if row == "Fit":
        return in_sas_terms(one(result, "fits"))
    if typed := re.fullmatch(r"Type (I+) (.*)", row):
        return in_sas_terms(one(result, "anova", type=typed[1], source=effects.get(typed[2], typed[2])))
    return in_sas_terms(one(result, "anova", source=row.capitalize()))


def _half(text):
    return 0.5000001 * 10 ** -len(text.partition(".")[2])
