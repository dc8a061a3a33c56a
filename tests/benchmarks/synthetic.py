"""Seeded data from the demo trial. Each function fills a folder, with the specs that read it."""

import json

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc
import pyarrow.parquet as pq

from trialsql.demo import adam
from trialsql.demo.folder import write_demo
from trialsql.demo.trial import ARMS, FIRST_RANDOMISATION, Trial
from trialsql.formats.writers import write_dataset
from trialsql.starter import start_study

_EVENTS_PER_SUBJECT, _TERMS = 10, 2000
_XPT_VARIABLES = "STUDYID USUBJID TRTA TRTAN AESEQ AEDECOD AEBODSYS AESEV AESER AESTDTC ASTDT AENDY"
_ROW_GROUP = 122_880


def write_spec(path, **keys):
    """JSON is YAML too."""
    path.write_text(json.dumps({"id": path.stem, **keys}, indent=2), encoding="utf-8")


def nothing(folder, size):
    """For a job that reads no data."""


def adverse_events(folder, events):
    adam.write_safety_parquet(_trial(events), folder, ["USUBJID", "AEBODSYS", "AEDECOD", "AESEV", "TRTEMFL"])
    severity = {"var": "AESEV", "preloadfmt": ["MILD", "MODERATE", "SEVERE"], "count": "worst"}
    levels = [{"var": "AEBODSYS", "alpha": True}, {"var": "AEDECOD", "freq": True}, severity]
    data = {"data": "adae.parquet", "adsl": "adsl.parquet", "where": "TRTEMFL = 'Y'"}
    write_spec(folder / "severity.yaml", kind="occurrence", levels=levels, **data)


def listed_events(folder, events):
    adam.write_safety_parquet(_trial(events), folder)
    columns = ["AESEQ", ["AEBODSYS", "AEDECOD"], ["ASTDT", "AENDT"], "ASTDY", "AESEV", "AESER", "AEOUT"]
    order = {"by": "TRT01A", "keys": ["USUBJID"], "sort": ["ASTDT", "AESEQ"]}
    write_spec(folder / "listing.yaml", kind="listing", data="adae.parquet", columns=columns, **order)


def table_rows(folder, rows):
    trial = Trial(terms=rows)
    counts = {arm: trial.random(90, number).integers(1, 500, rows) for number, arm in enumerate([*ARMS, "Total"])}
    cells = {arm: [f"{n} ({n / 10:.1f})" for n in values] for arm, values in counts.items()}
    pq.write_table(pa.table({"Preferred Term": trial.dictionary["term"], **cells}), folder / "rows.parquet")


def transport_file(folder, rows):
    batches = (batch.select(_XPT_VARIABLES.split()) for batch in adam.adae_batches(_trial(rows)))
    write_dataset(pa.concat_tables(batches), folder / "adae.xpt")
    (folder / "rows.txt").write_text(str(rows), encoding="ascii")


def partial_dates(folder, rows):
    """Days from thirty years: a third cut to the year, a third to the month, and a third whole."""
    random = Trial().random(91)
    days = (FIRST_RANDOMISATION - random.integers(0, 30 * 365, rows)).astype("datetime64[D]")
    whole = pa.array(days).cast(pa.string())
    texts = pc.choose(random.integers(0, 3, rows), *(pc.utf8_slice_codeunits(whole, 0, end) for end in (4, 7, 10)))
    pq.write_table(pa.table({"DTC": texts}), folder / "dates.parquet", row_group_size=_ROW_GROUP)


def whole_days(folder, size):
    _time_to_event(folder, Trial(size), 0)


def continuous_times(folder, size):
    trial = Trial(size)
    _time_to_event(folder, trial, trial.random(92).random(size))


def eight_visits(folder, size):
    """A score whose visits are correlated. A fifth of the subjects drop out, and one visit in twenty is missed."""
    trial = Trial(size)
    random, visits, arms = trial.random(93), np.arange(1, 9), trial.subjects.planned
    ids, base = np.char.add("S", np.arange(size).astype(str)), random.normal(25, 8, size)
    covariance = (0.3 + 0.7 * 0.7 ** np.abs(visits[:, None] - visits)) * np.outer(4 + visits / 4, 4 + visits / 4)
    changes = random.multivariate_normal(np.zeros(8), covariance, size, method="cholesky")
    changes += -0.1 * base[:, None] - 0.2 * arms[:, None] * visits
    stays = np.cumprod(random.random((size, 8)) > 0.028, axis=1)
    subject, visit = np.nonzero(stays * (random.random((size, 8)) > 0.05))
    adsl = {"USUBJID": ids, "SAFFL": ["Y"] * size, "TRT01A": np.array([*"PAB"])[arms]}
    adsl["SEX"] = np.where(trial.subjects.female, "F", "M")
    records = {"USUBJID": ids[subject], "AVISITN": visits[visit], "BASE": base[subject], "CHG": changes[subject, visit]}
    for name, columns in (("adsl", adsl), ("adqs", records)):
        pq.write_table(pa.table(columns), folder / f"{name}.parquet", row_group_size=_ROW_GROUP)
    model = {"method": "mmrm", "response": "CHG", "visit": "AVISITN", "covariates": ["SEX", "BASE", "BASE*AVISITN"]}
    write_spec(folder / "mmrm.yaml", kind="summary", data="adqs.parquet", adsl="adsl.parquet", control="P", model=model)


def demo_study(folder, size):
    """The demo's ADaM, and the specs that `trialsql init` gives it."""
    write_demo(folder / "demo")
    start_study(folder / "demo" / "adam", folder)


def demo_specs(folder, size):
    """The demo with just the 21 specs that it first had, so that figures stay comparable as it grows."""
    write_demo(folder)
    first = "adverse_events bmt check csdrg hospitalization medical_history medications relationship serious_events"
    tables = [f"table_{number:02}_" for number in (7, 10, 12, 14, 15, 16, 17, 33, 34, 40, 50)]
    for path in (folder / "specs").iterdir():
        if path.stem not in (*first.split(), "severity") and not path.stem.startswith(tuple(tables)):
            path.unlink()


def _trial(events):
    return Trial(events // _EVENTS_PER_SUBJECT, events=events, terms=_TERMS)


def _time_to_event(folder, trial, part_of_day):
    """To the first admission to hospital, with death competing."""
    subjects = trial.subjects
    days = np.where(subjects.admitted, subjects.admission, subjects.end) - subjects.start + 1
    covariates = {
        "AGE": subjects.age,
        "LVEFBL": subjects.ejection_fraction,
        "FEMALE": subjects.female,
        "DOSE10": subjects.planned == 1,
        "DOSE20": subjects.planned == 2,
    }
    columns = {"AVAL": days - part_of_day, **covariates}
    table = pa.table({name: values.astype(np.float64) for name, values in columns.items()})
    table = table.append_column("STATUS", pa.array(np.select([subjects.admitted, subjects.died], [1, 2]), pa.int32()))
    pq.write_table(table, folder / "adtte.parquet", row_group_size=_ROW_GROUP)
    # The default tolerance is SAS's, which on this many subjects stops sooner than the peers do.
    model = {"kind": "survival", "data": "adtte.parquet", "covariates": list(covariates), "tolerance": 1e-12}
    model["status"] = {"var": "STATUS", "event": 1, "censored": [0]}
    for method in ("fine_gray", "cox"):
        write_spec(folder / f"{method}.yaml", analyses=[method], **model)
    methods = ["km", "logrank", "cif", "gray", "cox", "fine_gray"]
    write_spec(folder / "all_methods.yaml", analyses=methods, group="FEMALE", **model)
