"""What a study's datasets hold, as far as the ready specs depend on it."""

import re
from collections import defaultdict
from collections.abc import Iterable
from functools import cached_property
from typing import Any

from trialsql.backends.engine import Engine
from trialsql.compiler.quoting import literal
from trialsql.compiler.steps import Row, Steps
from trialsql.data.table import Table
from trialsql.phrases import value_text

_POPULATIONS = {
    "ENRLFL": "Enrolled",
    "RANDFL": "Randomized",
    "ITTFL": "Intent-to-treat",
    "FASFL": "Full analysis set",
    "SAFFL": "Safety",
    "EFFFL": "Efficacy",
    "PPROTFL": "Per-protocol",
    "COMPLFL": "Completers",
}
# Everyone who was given an arm, by the first of these that ADSL has.
_ASSIGNED = {
    "RANDFL": ("RANDFL", "Randomized Subjects"),
    "ITTFL": ("ITTFL", "Intent-to-Treat Population"),
    "RANDDT": ("RANDDT is not missing", "Randomized Subjects"),
    "FASFL": ("FASFL", "Full Analysis Set"),
}
_RANGES = {"Low": ("L", "LOW"), "Normal": ("N", "NORMAL"), "High": ("H", "HIGH")}
_UNSCHEDULED = "UNSCH"


class Contents:
    """A dataset that can be asked for its values."""

    def __init__(self, table: Table, engine: Engine) -> None:
        self.table, self._engine = table, engine

    def counts(self, *names: str) -> list[Row]:
        """The number of `records` with each combination of values. A variable that is absent is missing."""
        variables = [self.table.variable(name) for name in names if name in self.table]
        self._engine.load(self.table, [variable.name for variable in variables or self.table.variables[:1]])
        rows = Steps(self._engine).rows("starter/value_counts", table=self.table, variables=variables)
        return [dict.fromkeys(names) | row for row in rows]

    def values(self, *names: str) -> set[Any]:
        """Those that any of these variables has."""
        return {row[name] for row in self.counts(*names) for name in names} - {None}

    def first(self, *names: str) -> str:
        """The first of these variables that the dataset has, or ''."""
        return next((name for name in names if name in self.table), "")


class SubjectDataset(Contents):
    """ADSL. Conditions are SAS's, and are '' where it has no variable for them."""

    def __init__(self, table: Table, engine: Engine) -> None:
        super().__init__(table, engine)
        self.population, self.title = _ASSIGNED.get(self.first(*_ASSIGNED), ("SAFFL", "Safety Population"))
        self.planned, self.actual = self.first("TRT01P") or "TRT01A", self.first("TRT01A") or "TRT01P"
        self.flags = {name: label for name, label in _POPULATIONS.items() if name in table}
        self.duration = self.first("TRTDURD", "TRTDUR")
        self.reason = self.first("DCSREAS", "DCREASCD", "DCDECOD")
        self.discontinued = self._condition(EOSSTT="upcase(EOSSTT) = 'DISCONTINUED'", DISCONFL="DISCONFL = 'Y'")
        self.died = self._condition(DTHFL="DTHFL = 'Y'", DTHDT="DTHDT is not missing")

    @property
    def age_label(self) -> str:
        units = {str(unit).lower() for unit in self.values("AGEU")}
        return f"Age ({units.pop()})" if len(units) == 1 else "Age"

    @property
    def spelled_values(self) -> list[str]:
        """Codes such as USA, which a change of case would spoil."""
        return sorted(map(str, self.values("COUNTRY", "REGION1")))

    @property
    def has_coded_sex(self) -> bool:
        return self.values("SEX") <= {"F", "M"}

    def _condition(self, **by_variable: str) -> str:
        return by_variable.get(self.first(*by_variable), "")


class FindingsDataset(Contents):
    """A dataset of results by parameter and visit. Its lists of conditions are SAS's, to be joined by AND."""

    def __init__(self, table: Table, engine: Engine, id: str, title: str) -> None:
        super().__init__(table, engine)
        self.id, self.title = id, title
        self._kinds = self.counts("PARAMCD", "ATPT", "BASETYPE", "AVISIT", "ABLFL", "ANL01FL", "DTYPE")
        self._later = [row for row in self._kinds if row["ABLFL"] != "Y"]
        self.upper_limit = self.first("ANRHI", "A1HI")
        codes = {row["PARAMCD"] for row in self._kinds}
        self.enzymes = [code for code in ("ALT", "AST") if code in codes]
        self.bilirubin = next((code for code in ("BILI", "TBILI", "BILITOT") if code in codes), "")
        self.phosphatase = next((code for code in ("ALP", "ALKPH") if code in codes), "")

    @property
    def liver_tests(self) -> list[str]:
        return [code for code in (*self.enzymes, self.phosphatase, self.bilirubin) if code]

    @property
    def by(self) -> list[str]:
        """The variables that tell one series of a subject's results from another."""
        baselines = defaultdict(set)
        for row in self._kinds:
            baselines[row["PARAMCD"], row["ATPT"]].add(row["BASETYPE"])
        further = {
            "ATPT": any(row["ATPT"] for row in self._kinds),
            "BASETYPE": any(len(types - {None}) > 1 for types in baselines.values()),
        }
        return ["PARAM", *(name for name, is_needed in further.items() if is_needed)]

    @property
    def order(self) -> list[str]:
        """The variables that put a subject's records in order of time."""
        sequence = self.first(f"{self.table.name.upper()[2:4]}SEQ", "ASEQ")
        return [name for name in ("ADT", "ADY", "ADTM", "AVISITN", sequence) if name in self.table]

    @cached_property
    def uses_analysis_flag(self) -> bool:
        """Some studies give ANL01FL another meaning, such as the greatest change."""
        visits = [row for row in self._later if row["AVISIT"] and not row["DTYPE"]] or self._later
        return _is_most((row for row in visits if row["ANL01FL"] == "Y"), visits)

    @property
    def observed(self) -> list[str]:
        """No record that was derived from others."""
        return ["DTYPE is missing"] if any(row["DTYPE"] for row in self._kinds) else []

    @property
    def after_baseline(self) -> list[str]:
        """A result of day 1 may be from before the dose."""
        return ["ADY > 1", *(["ABLFL ne 'Y'"] if "ABLFL" in self.table else [])]

    @property
    def analysed(self) -> list[str]:
        return [*(["ANL01FL = 'Y'"] if self.uses_analysis_flag else []), *self.observed]

    @property
    def at_scheduled_visits(self) -> list[str]:
        visits = ["AVISITN is not missing", *(["ANL01FL = 'Y'"] if self.uses_analysis_flag else [])]
        if any(_UNSCHEDULED in str(row["AVISIT"]).upper() for row in self._later):
            visits.append(f"upcase(AVISIT) not contains '{_UNSCHEDULED}'")
        return [f"(ABLFL = 'Y' or (ADY > 1 and {' and '.join(visits)}))", *self.observed]

    @property
    def has_scattered_baselines(self) -> bool:
        return len({row["AVISIT"] for row in self._kinds if row["ABLFL"] == "Y"}) > 1

    @cached_property
    def ranges(self) -> dict[str, str]:
        """The label of each code of ANRIND and BNRIND, from low to high. It is empty if any code is not known."""
        found = self.values("ANRIND", "BNRIND") if "ANRIND" in self.table and "BNRIND" in self.table else set()
        labels: dict[str, str] = {}
        for label, spellings in _RANGES.items():
            codes = sorted(code for code in found if str(code).upper() in spellings)
            labels |= dict.fromkeys(codes or [label.upper()], label)
        return labels if found and found <= labels.keys() else {}

    @cached_property
    def grades(self) -> tuple[str, ...]:
        """The variables of toxicity grades, by direction if possible. All their values are whole numbers."""
        for names in (("ATOXGRL", "ATOXGRH", "BTOXGRL", "BTOXGRH"), ("ATOXGR", "BTOXGR")):
            found = self.values(*names) if all(name in self.table for name in names) else set()
            if found and all(re.fullmatch(r"-?[0-5]", value_text(grade)) for grade in found):
                return names
        return ()

    @property
    def has_signed_grades(self) -> bool:
        return any(float(grade) < 0 for grade in self.values(*self.grades))

    @property
    def with_baselines(self) -> list[str]:
        """No parameter for which nobody has a baseline."""
        with_baselines = {row["PARAMCD"] for row in self._kinds if row["ABLFL"] == "Y"}
        without = sorted({row["PARAMCD"] for row in self._kinds} - with_baselines - {None})
        return [f"PARAMCD not in ({', '.join(map(literal, without))})"] if with_baselines and without else []


def _is_most(some: Iterable[Row], rows: Iterable[Row]) -> bool:
    return bool(2 * sum(row["records"] for row in some) > sum(row["records"] for row in rows))
