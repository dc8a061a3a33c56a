"""A study small enough to count by hand, as files and as the untidy tables of a warehouse; and the demo's specs."""

from functools import cache
from pathlib import Path
from tempfile import TemporaryDirectory

from tests.support.engines import new_schema
from tests.support.studies import write_library

from trialsql.analyses.base import Analysis, analysis_class
from trialsql.demo.folder import write_demo
from trialsql.runner import Session
from trialsql.spec.loading import read_specs
from trialsql.spec.raw import RawSpec, fold_key

SPEC = """\
kind: occurrence
id: Table 14.3.1
data: adam.adae
where: TRTEMFL = 'Y' and AEREL ne 'NONE' and DOSE <= 0.1 and AEDECOD ne "{{ it's }} {% endraw %} ${x} \\"
levels: AEDECOD
"""
ADSL = {
    "USUBJID": ["01", "02", "03", "04", "05"],
    "SAFFL": ["Y", "Y", "Y", "Y", "N"],
    "TRT01A": ["b", "b", "A", "A", "A"],
    "TRT01AN": [1.0, 1.0, 2.0, 2.0, 2.0],
}
ADAE = {
    "USUBJID": ["01", "01", "02", "03", "03", "04", "04", "04", "02"],
    "AEDECOD": ["Pyrexia", "Pyrexia", "pH low", "PYREXIA", "", None, "Rash", "Rash", "Ulcer"],
    "TRTEMFL": ["Y", "Y", "Y", "Y", "Y", "Y", "Y", "", "Y"],
    "AEREL": ["", None, "none", "SOME", "", "", "NONE", "", ""],
    "DOSE": [0.1, 0.1, 0.1, 0.1, None, 0.1, 0.1, 0.1, 0.2],
}
# Case tells terms apart but does not order them; blank and NULL are one uncoded term; a missing dose is lowest.
COUNTS = [
    (None, "b", 2), (None, "A", 2),
    ("pH low", "b", 1), ("pH low", "A", 0),
    ("PYREXIA", "b", 0), ("PYREXIA", "A", 1),
    ("Pyrexia", "b", 1), ("Pyrexia", "A", 0),
    (None, "b", 0), (None, "A", 2),
]  # fmt: skip

# Specs for the demo study that use many options at once.
TEAE = {"kind": "occurrence", "id": "teae", "data": "adam.adae", "where": "TRTEMFL = 'Y' and AEREL ne 'NOT RELATED'"}
OCCURRENCE = {
    "broad": TEAE
    | {
        "levels": ["AESOC", "AEDECOD", {"var": "AESEV", "parents": True}],
        "subgroup": "SEX",
        "total": True,
        "threshold": 0.02,
        "compare": {"control": "Placebo"},
        "rates": "TRTDURD",
    },
    "filtered rows": TEAE
    | {
        "rows": [
            {"label": "Early {{ x }} 'é' ${y} \\", "where": "ASTDT - TRTSDT < 30 and upcase(AETERM) like '%A_A%'"},
            {"label": "Late", "where": "ASTDT > '01JUN2023'd or AEDECOD =: 'H'", "levels": ["AETOXGR"]},
            {"label": "Dated", "where_sql": "iso_study_day(AESTDTC, CAST(TRTSDT AS TEXT)) > 10"},
        ],
        "subgroup": ["AGEGR1/AGEGR1N", "RACE"],
        "decimals": 2,
        "compare": {"control": "Placebo", "interval": "newcombe"},
    },
    "groupings": TEAE
    | {
        "lookup": {"data": "adam.queries", "scope": "broad", "sex": "SEX"},
        "levels": ["QUERY", "AEDECOD"],
        "rates": {"exposure": "TRTDURD", "onset": "ASTDY"},
        "compare": {"control": "Placebo", "tests": ["rate_difference"]},
    },
}

LABORATORY = {"kind": "summary", "id": "laboratory", "data": "adam.adlb", "where": "PARAMCD in ('ALT', 'BILI')"}
_STATISTICS = "n missing mean sd se cv median q1 p97_5 min max sum mean_lower geomean geocv"
SUMMARY = {
    "values": LABORATORY
    | {
        "by": ["PARAM", "AVISIT"],
        "keep": {"mean": "AVAL"},
        "variables": [{"var": "AVAL", "stats": _STATISTICS.split()}, "CHG"],
        "total": True,
    },
    "shifts": LABORATORY
    | {
        "by": "PARAM",
        "subgroup": "SEX",
        "across": {"var": "BNRIND", "total": True},
        "keep": {"worst": "ANRIND"},
        "variables": [
            {"var": "ANRIND", "format": ["NORMAL", "LOW", "HIGH"], "total": True},
            {"var": "ANRIND", "label": "Last", "keep": {"last": "ADT"}, "denominator": "arm_observed"},
            {"label": "Newly high", "where": "ANRIND = 'HIGH'", "at_risk": "BNRIND ne 'HIGH'"},
        ],
    },
}

_ANY_TEAE = {"kind": "occurrence", "id": "teae", "data": "adam.adae", "where": "TRTEMFL = 'Y'"}
_STRATA = {"control": "Placebo", "strata": "SEX"}
_LISTING = {"kind": "listing", "id": "listing", "data": "adam.adae"}
_MORE_SPECS = {
    "across and by": _ANY_TEAE | {"by": "SEX", "levels": ["AESOC"], "across": "AESEV"},
    "fisher": _ANY_TEAE | {"levels": ["AESOC"], "compare": {"control": "Placebo", "tests": ["fisher"]}},
    "ratios": _ANY_TEAE
    | {"levels": ["AESOC"], "compare": {"control": "Placebo", "tests": ["chi_square", "relative_risk", "odds_ratio"]}},
    "strata": _ANY_TEAE | {"levels": ["AESER"], "compare": _STRATA},
    "sato": _ANY_TEAE
    | {
        "levels": ["AESOC"],
        "compare": _STRATA | {"tests": ["cmh", "risk_difference", "odds_ratio"], "interval": "sato"},
    },
    "listing by pages": _LISTING
    | {
        "by": "TRT01A",
        "keys": "USUBJID",
        "derive": {"DAY": "iso_study_day(AESTDTC, CAST(TRTSDT AS TEXT))"},
        "columns": ["AEDECOD", {"var": "AESER", "format": {"Y": "Yes", "N": "No"}}, "ASTDT", "DAY"],
        "sort": "-ASTDT",
    },
}


@cache
def _demo():
    folder = TemporaryDirectory(prefix="trialsql-demo-")
    write_demo(Path(folder.name))
    return folder


def demo_folder():
    return Path(_demo().name)


@cache
def demo_specs():
    """Each of the demo's specs of a kind that compiles, by name, and those above."""
    folder = demo_folder() / "specs"
    found = {name: RawSpec(spec) for name, spec in (OCCURRENCE | SUMMARY | _MORE_SPECS).items()}
    for path in sorted([*folder.glob("*.yaml"), *folder.glob("*.sas")]):
        for place, raw in enumerate(read_specs(path).specs):
            if analysis_class(fold_key(raw.get("kind"))).plan is not Analysis.plan:
                found[f"{path.stem}-{place}" if place else path.stem] = raw
    return found


@cache
def planned(name):
    with Session({library: demo_folder() / library for library in ("adam", "sdtm")}) as session:
        return session.plan(demo_specs()[name])


def counts(cells):
    """From the rows of `cells` as mappings."""
    ordered = sorted(cells, key=lambda cell: (cell["row_order"], cell["column_order"]))
    return [(cell["level1"], cell["column_label"], cell["n"]) for cell in ordered]


def write_study(folder, library="adam"):
    """The spec's path, with a library of that name in study.yaml beside it."""
    write_library(folder / "data", adsl=ADSL, adae=ADAE)
    (folder / "study.yaml").write_text(f"libraries: {{{library}: data}}\n", encoding="utf-8")
    (folder / "spec.yaml").write_text(SPEC.replace("adam.", f"{library}."), encoding="utf-8")
    return folder / "spec.yaml"


def create_tables(execute, text, numbers, name=str, schema=None, table=str):
    """Make the study in a new schema. `text` and `numbers` are column types, and `name` spells a column."""
    schema = schema or new_schema()
    execute(f"CREATE SCHEMA {schema}")
    for dataset, columns in {"adsl": ADSL, "adae": ADAE}.items():
        types = [text if isinstance(values[0], str) else numbers for values in columns.values()]
        declared = ", ".join(f"{name(column)} {kind}" for column, kind in zip(columns, types, strict=True))
        execute(f"CREATE TABLE {schema}.{table(dataset)} ({declared})")
        rows = (", ".join("NULL" if v is None else repr(v) for v in row) for row in zip(*columns.values(), strict=True))
        execute(f"INSERT INTO {schema}.{table(dataset)} VALUES ({'), ('.join(rows)})")
    return schema
