"""The trial as ADaM datasets."""

from collections.abc import Iterator, Sequence
from pathlib import Path

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq

from trialsql.demo import parameters
from trialsql.demo.catalogue import labelled
from trialsql.demo.collected import adverse_event_columns, history_columns, medication_columns
from trialsql.demo.columns import Columns, Flags, Integers, dates, numbers, pick, resource, study_days, yes_no
from trialsql.demo.trial import ARMS, COMPLETED, ENDINGS, STUDY, Trial
from trialsql.files import replacing


def datasets(trial: Trial) -> dict[str, pa.Table]:
    """The whole ADaM library. Labels are in each field's and each table's metadata, under `label`."""
    return {
        "adsl": adsl(trial),
        "adae": pa.concat_tables(adae_batches(trial)),
        "admh": _admh(trial),
        "adcm": _adcm(trial),
        "adlb": _by_visit(trial, "ADLB", "Laboratory Test Results Analysis"),
        "advs": _by_visit(trial, "ADVS", "Vital Signs Analysis"),
        "adtte": _adtte(trial),
        "queries": labelled(resource("queries"), "Medical Queries"),
    }


def write_safety_parquet(trial: Trial, folder: Path, adae_columns: Sequence[str] | None = None) -> None:
    """ADSL and ADAE of any size as Parquet, holding one batch of events in memory at a time."""
    with replacing(folder / "adsl.parquet") as path:
        pq.write_table(adsl(trial), path)
    batches = (batch.select(adae_columns or batch.column_names) for batch in adae_batches(trial))
    first = next(batches)
    with replacing(folder / "adae.parquet") as path, pq.ParquetWriter(path, first.schema) as writer:
        writer.write_table(first)
        for batch in batches:
            writer.write_table(batch)


def adsl(trial: Trial) -> pa.Table:
    subjects = trial.subjects
    treated, completed = subjects.treated, subjects.ending == COMPLETED
    age_group = np.digitize(subjects.age, [65, 75])
    columns = {
        "STUDYID": STUDY,
        **subjects.identity,
        "AGE": numbers(subjects.age),
        "AGEU": "YEARS",
        "AGEGR1": pick(("<65", "65-74", ">=75"), age_group),
        "AGEGR1N": numbers(age_group + 1),
        "LVEFBL": numbers(subjects.ejection_fraction),
        "RANDFL": "Y",
        "ITTFL": "Y",
        "SAFFL": yes_no(treated),
        "ARM": pick(ARMS, subjects.planned),
        "ACTARM": pick(ARMS, subjects.actual, treated),
        "TRT01P": pick(ARMS, subjects.planned),
        "TRT01PN": numbers(subjects.planned + 1),
        "TRT01A": pick(ARMS, subjects.actual, treated),
        "TRT01AN": numbers(subjects.actual + 1, treated),
        "RANDDT": dates(subjects.start),
        "TRTSDT": dates(subjects.start, treated),
        "TRTEDT": dates(subjects.last_dose, treated),
        "TRTDURD": numbers(subjects.last_dose - subjects.start + 1, treated),
        "EOSSTT": pick(("DISCONTINUED", "COMPLETED"), completed),
        "EOSDT": dates(subjects.end),
        "DCSREAS": pick(ENDINGS, subjects.ending, ~completed),
        "DTHFL": yes_no(subjects.died, no=None),
        "DTHDT": dates(subjects.end, subjects.died),
    }
    return labelled(columns, "Subject-Level Analysis Dataset")


def adae_batches(trial: Trial) -> Iterator[pa.Table]:
    for events in trial.adverse_events():
        first_dose = trial.subjects.start[events.subject]
        columns = {
            **_safety_columns(trial, events.subject),
            **adverse_event_columns(trial, events),
            "ASTDT": dates(events.start),
            "ASTDY": study_days(events.start, first_dose),
            "AENDT": dates(events.end, events.ended),
            "AENDY": study_days(events.end, first_dose, events.ended),
            "TRTEMFL": yes_no(events.start >= first_dose, no=None),
        }
        yield labelled(columns, "Adverse Events Analysis Dataset")


def _admh(trial: Trial) -> pa.Table:
    history = trial.mentions("history")
    return labelled(_safety_columns(trial, history.subject) | history_columns(history), "Medical History Analysis")


def _adcm(trial: Trial) -> pa.Table:
    medications, subjects = trial.mentions("medications"), trial.subjects
    subject, start = medications.subject, medications.start
    treated = subjects.treated[subject]
    columns = {
        **_safety_columns(trial, subject),
        **medication_columns(medications),
        "ASTDT": dates(start),
        "ASTDY": study_days(start, subjects.start[subject], treated),
        "PREFL": yes_no(treated & (start < subjects.start[subject]), no=None),
        "ONTRTFL": yes_no(treated & (start <= subjects.last_dose[subject]), no=None),
    }
    return labelled(columns, "Concomitant Medications Analysis")


def _by_visit(trial: Trial, dataset: str, label: str) -> pa.Table:
    subject, columns = parameters.records(trial, dataset)
    return labelled(_safety_columns(trial, subject) | columns, label)


def _adtte(trial: Trial) -> pa.Table:
    subjects = trial.subjects
    admitted, died = subjects.admitted, subjects.died
    admission_or_end = np.where(admitted, subjects.admission, subjects.end)
    endpoints = [
        _time_to(trial, "HFHOSP", "First Hospitalization for Heart Failure", admission_or_end, admitted, died),
        _time_to(trial, "OS", "Death", subjects.end, died, np.zeros_like(died)),
    ]
    return pa.concat_tables(endpoints).sort_by([("USUBJID", "ascending"), ("PARAMCD", "ascending")])


def _time_to(trial: Trial, code: str, event: str, day: Integers, happened: Flags, died: Flags) -> pa.Table:
    subjects = trial.subjects
    status = np.select([happened, died], [1, 2])
    columns = {
        "STUDYID": STUDY,
        "USUBJID": subjects.identity["USUBJID"],
        "AGE": numbers(subjects.age),
        "SEX": subjects.identity["SEX"],
        "LVEFBL": numbers(subjects.ejection_fraction),
        "ITTFL": "Y",
        "TRTP": pick(ARMS, subjects.planned),
        "TRTPN": numbers(subjects.planned + 1),
        "PARAM": f"Time to {event} (Days)",
        "PARAMCD": code,
        "STARTDT": dates(subjects.start),
        "ADT": dates(day),
        "AVAL": study_days(day, subjects.start),
        "CNSR": numbers(np.choose(status, [1, 0, 2])),
        "STATUS": numbers(status),
        "EVNTDESC": pick(("End of Study", event, "Death"), status),
    }
    return labelled(columns, "Time-to-Event Analysis Dataset")


def _safety_columns(trial: Trial, subject: Integers) -> Columns:
    treated, arm = trial.subjects.treated[subject], trial.subjects.actual[subject]
    return {
        "STUDYID": STUDY,
        "USUBJID": pick(trial.subjects.identity["USUBJID"], subject),
        "SAFFL": yes_no(treated),
        "TRTA": pick(ARMS, arm, treated),
        "TRTAN": numbers(arm + 1, treated),
    }
