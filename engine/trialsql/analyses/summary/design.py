"""A summary spec with its names found in the data: what the templates and the layout read."""

import re
from dataclasses import dataclass, field

from trialsql.analyses.core.design import TableDesign
from trialsql.analyses.core.factor import Factor
from trialsql.analyses.summary.records import Records
from trialsql.analyses.summary.spec import SummarySpec
from trialsql.analyses.summary.variables import Categorical, Continuous, Summarised, WhereRow, declared_levels

PARAMETER_NAME = re.compile(r"PARAM.*|PARCAT.*|\w\wTEST(CD)?", re.IGNORECASE)
TIME_NAME = re.compile(r".*(VISIT|TPT|PERIOD|PHASE|WEEK|CYCLE|DAY).*", re.IGNORECASE)


def is_occasion(factor: Factor) -> bool:
    """Whether it is a parameter or a time, so that a subject is expected at each of its values."""
    return bool(TIME_NAME.fullmatch(factor.name) or PARAMETER_NAME.fullmatch(factor.name))


@dataclass
class AcrossColumns:
    """`groups` has the levels of each pooled column; None is all. With `repeats` a subject may be in every column."""

    factor: Factor
    label: str
    groups: dict[str, list[str] | None]
    shows_levels: bool
    repeats: bool
    # The factor with the order of its grades, if a subject counts at the worst.
    grade: Factor | None
    # The SQL, by column, that tells which of a subject's records have the same baseline.
    series: dict[str, str] = field(default_factory=dict)

    @property
    def counts_worst(self) -> bool:
        return self.grade is not None

    @property
    def declared(self) -> list[str]:
        return declared_levels(self.factor)


@dataclass
class SummaryDesign(TableDesign):
    spec: SummarySpec
    records: Records = field(default_factory=lambda: Records("records"))
    across: AcrossColumns | None = None
    variables: list[Summarised] = field(default_factory=list)
    # What a model reads and takes its decimals from. These are not summarised.
    responses: list[Continuous] = field(default_factory=list)

    @property
    def continuous(self) -> list[Continuous]:
        return [variable for variable in self.variables if isinstance(variable, Continuous)]

    @property
    def categorical(self) -> list[Categorical]:
        return [variable for variable in self.variables if isinstance(variable, Categorical)]

    @property
    def where_rows(self) -> list[WhereRow]:
        return [variable for variable in self.variables if isinstance(variable, WhereRow)]

    @property
    def record_sets(self) -> list[Records]:
        """Those that anything reads."""
        own = (variable.records for variable in self.variables if isinstance(variable, Continuous | Categorical))
        modelled = (response.records for response in self.responses)
        return [records for records in dict.fromkeys([self.records, *own, *modelled]) if records.carried]

    @property
    def record_keys(self) -> list[str]:
        """The columns that place a record in the table."""
        return [*self.group_keys, "arm", *(["across"] if self.across else [])]

    def subject_keys(self, records: Records) -> list[str]:
        """The columns for which a step of records has one row."""
        is_key = self.across and self.across.repeats
        return ["USUBJID", *self.group_keys, *(["across"] if is_key else []), *records.repeats]

    @property
    def parameter_keys(self) -> list[str]:
        """The columns that tell one parameter from another. Each has its own decimals and observed levels."""
        factors = dict(zip(self.by_keys, self.by, strict=True))
        if named := [key for key, factor in factors.items() if PARAMETER_NAME.fullmatch(factor.name)]:
            return named
        untimed = {key: factor for key, factor in factors.items() if not TIME_NAME.fullmatch(factor.name)}
        keys = [key for key, factor in untimed.items() if factor.name not in (self.scope.adsl or ())]
        # If no name tells the visit, any but the first may be it.
        return keys if len(untimed) < len(factors) else keys[:1]

    @property
    def statistics(self) -> list[str]:
        """Those that any continuous variable has."""
        return list(dict.fromkeys(name for variable in self.continuous for name in variable.statistics))

    @property
    def measured(self) -> list[str]:
        """The SQL of each value whose decimals are taken from the data."""
        return list(
            dict.fromkeys(each.measured.sql for each in (*self.continuous, *self.responses) if each.precision is None)
        )

    def measured_number(self, variable: Continuous) -> int:
        """Its place in `measured`, from 1, or else 0."""
        return self.measured.index(variable.measured.sql) + 1 if variable.precision is None else 0

    @property
    def places_absent(self) -> bool:
        """Whether subjects without a record must be given a column of a shift table."""
        return bool(self.across and not self.across.repeats) and any(each.counts_absent for each in self.categorical)

    def alike(self, variable: Categorical) -> list[int]:
        """The blocks of other entries for the same variable, whose observed levels it shares."""
        others = (other for other in self.categorical if other is not variable)
        return [other.block for other in others if other.factor.label_sql() == variable.factor.label_sql()]
