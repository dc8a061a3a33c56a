"""The columns of a table: arms, pooled columns and subgroups, with their denominators."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

from trialsql.analyses.core.factor import Factor, find_factor
from trialsql.analyses.core.scope import BoundVariable, Condition, Scope
from trialsql.analyses.core.spec import TableSpec, means_all
from trialsql.analyses.core.table import MISSING, Formatter
from trialsql.analyses.core.value_checks import misspelt_label
from trialsql.compiler.quoting import literal
from trialsql.compiler.steps import Row, Steps
from trialsql.errors import did_you_mean
from trialsql.phrases import count, first_few, value_text

MAX_COLUMNS = 200


@dataclass(frozen=True)
class Period:
    """`number` is the xx of TRTxxA, or else its place in the spec's list."""

    number: int
    treatment: Factor


class Columns:
    """Arms and the control are known by their labels. `pools` has the arms of each pooled column; None is all arms.

    Its steps are `population`, `arms`, with pools `column_arms`, with subgroups `subgroups`, and `denominators`.
    """

    def __init__(self, spec: TableSpec, scope: Scope, control: str | None = None, arm: Factor | None = None) -> None:
        """A kind that takes its arms from the records gives their variable as `arm`, and uses none of the steps."""
        self.scope, self._spec, self._run = scope, spec, scope.run
        treatments = [(1, arm)] if arm else self._factors("treatment")
        self.periods = [Period(_period_number(f.name, place), f) for place, f in treatments]
        self.subgroups = [factor for _, factor in self._factors("subgroup")]
        # The conditions of the subgroups that are populations, by label. These may overlap, and leave subjects out.
        self.populations: dict[str, Condition] = {}
        self.pools = {label: arms and list(map(self.arm_label, arms)) for label, arms in _pools(spec).items()}
        self.declared = [name if name in self.pools else self.arm_label(name) for name in spec.arms]
        self.control = self.arm_label(control or spec.control or self._run.study.settings.control or "")
        # A column for all arms, with the order 0, which never prints.
        self.has_hidden_total = False
        for key, names in (("arms", self.declared), ("subgroup", [text.upper() for text in spec.subgroup])):
            if twice := [name for name in names if names.count(name) > 1]:
                self._run.refuse(f"{twice[0]} is listed twice", "Keep one.", key)

    @property
    def is_resolved(self) -> bool:
        """Whether `check` can run, whatever else is wrong with the spec."""
        return self.scope.has_population and len(self.periods) == len(self._spec.treatment)

    @property
    def declared_arms(self) -> list[str]:
        return [name for name in self.declared if name not in self.pools]

    @property
    def arms_step(self) -> str:
        """The step with a row for each arm in each column: `arm`, `column_order` and `column_label`."""
        return "column_arms" if self.pools or self.has_hidden_total else "arms"

    @property
    def arm_names(self) -> list[str]:
        """The treatment variable, and what records call it: TRTP for TRT01P."""
        name = self.periods[0].treatment.name
        return [name, re.sub(r"^TRT\d\d([AP]N?)$", r"TRT\1", name.upper())]

    @property
    def subgroup_keys(self) -> list[str]:
        """The columns that tell a subgroup, in `population`, `subgroups` and `denominators`."""
        return ["subgroup_variable", "subgroup"] if self.subgroups else []

    @property
    def uncompared(self) -> list[str]:
        """The labels of the columns that share subjects with the control."""
        return [self.control, *(label for label, arms in self.pools.items() if not arms or self.control in arms)]

    def add_population(self, label: str, text: str) -> None:
        """A further subgroup: the subjects of the population who have a flag, or meet a condition."""
        self.populations[label] = self.scope.condition(text, "population", of_subjects=True)
        self.subgroups.append(Factor(BoundVariable(label, "text", sql=literal(label), origin="derived")))

    def arm_label(self, text: str) -> str:
        """A spec may name an arm by its value or by its format's label."""
        return self.periods[0].treatment.label_of(text) if self.periods and text else text

    def values_of(self, arms: Sequence[str]) -> list[str]:
        """What ADSL has for these arms."""
        found = self.periods[0].treatment.format
        labelled = {entry.label: entry.values for entry in found.entries} if found else {}
        return [value_text(value) for arm in arms for value in labelled.get(arm, [arm])]

    def subgroup_label(self, row: Row) -> str:
        """`Sex: F`, for a row of a result."""
        if row["subgroup_variable"] in self.populations:
            return str(row["subgroup"])
        factor = next(factor for factor in self.subgroups if factor.name == row["subgroup_variable"])
        return Formatter(self.scope.style).group(factor.label, row["subgroup"])

    def steps(self, folder: str = "", further: Sequence[Mapping[str, str]] = ()) -> Steps:
        """The scope's steps and these. `further` has more columns for `population`, as SQL, for each period."""
        steps = self.scope.steps(folder).given(columns=self)
        steps = steps.add("population", "/core/treated_population", further=further).add("arms", "/core/arms")
        if self.arms_step != "arms":
            steps = steps.add("column_arms", "/core/column_arms")
        if self.subgroups:
            steps = steps.add("subgroups", "/core/subgroups")
        return steps.add("denominators", "/core/denominators")

    def check(self) -> list[str]:
        """Record what would make a denominator wrong, and any name that is no arm. The result is the arms in order."""
        run, scope = self._run, self.scope
        if not self._check_populations():
            return []
        sizes = {row["arm"]: row["subjects"] for row in self.steps().rows("core/faults/arm_sizes")}
        if not any(sizes.values()):
            text = scope.population.text if scope.population else "all"
            cause = f"The population is empty: no subject of {scope.adsl} meets {text}"
            run.refuse(cause, "A flag must be Y, or 1 if it is numeric.", "population")
            return []
        if untreated := sizes.get(MISSING):
            name = self.periods[0].treatment.name
            run.log.warning(f"{name} is blank for {count(untreated, 'subject')}, shown in the column {MISSING}.")
        self.check_names(list(sizes))
        return list(sizes)

    def check_names(self, arms: Sequence[str]) -> None:
        """Compare the arms that the data has with those that the spec names."""
        run = self._run
        if self.declared_arms and (others := sorted(set(arms) - {*self.declared, MISSING})):
            named = first_few(others)
            run.log.warning(f"These arms are not under arms, and get columns of their own: {named}.")
        if len(arms) + len(self.pools) > MAX_COLUMNS:
            cause = f"The table would have {len(arms) + len(self.pools):,} columns; the limit is {MAX_COLUMNS}"
            run.refuse(cause, "Check that treatment names the right variable.", "treatment")
        for label, members in self.pools.items():
            if label in arms or members == [] or not label.strip():
                run.refuse(f"The pooled column {label} needs arms and a label of its own", "Correct it.", "total")
            for member in members or ():
                self.require(member, arms, "total")
        self._check_spanners([*arms, *self.pools])

    def warn_of_other_arms(self, noun: str = "record") -> None:
        """The arm is always ADSL's. Warn where the records' own treatment variable says another."""
        scope, treatment = self.scope, self.periods[0].treatment
        if len(self.periods) > 1 or scope.adsl is scope.data:
            return
        for name in dict.fromkeys(name for name in self.arm_names if name in scope.data):
            if (variable := scope.record(name)).kind != treatment.variable.kind:
                continue
            if rows := self.steps().rows("core/faults/other_arm", own=replace(treatment, variable=variable)):
                row = rows[0]
                self._run.log.warning(
                    f"Some {noun}s have a {name} that is not ADSL's {treatment.name}, and count under ADSL's: "
                    f"{row['own_arm']} against {row['arm']} for {count(row['subjects'], 'subject')}, "
                    f"such as {row['example']}."
                )

    def require(self, name: str, choices: Sequence[str], *key: str | int) -> None:
        if name not in choices:
            self._run.refuse(f"There is no arm {name}", did_you_mean(name, choices), *key)

    def require_control(self, arms: Sequence[str], *key: str | int) -> None:
        """For a spec that compares arms, at that key."""
        if not self.control:
            remedy = f"Add control here or in study.yaml. {did_you_mean('', arms)}"
            self._run.refuse("No control arm is named", remedy, *key)
        else:
            self.require(self.control, arms, *(("control",) if self._spec.control else (*key, "control")))

    def _check_spanners(self, labels: Sequence[str]) -> None:
        """The study's spanning headers serve all of its tables, so they may name a column that this one lacks."""
        unspanned = set(labels).difference(*self.scope.style.spanners.values())
        for header, arms in self.scope.style.spanners.items():
            for arm in (arm for arm in arms if arm not in labels):
                if header in self._spec.style.spanners:
                    self.require(arm, labels, "style", "spanners")
                elif meant := misspelt_label(arm, unspanned):
                    self._run.log.warning(f"The spanning header {header} names {arm}. Did you mean {meant}?")
                else:
                    self._run.log.note(f"The spanning header {header} names {arm}, which is not a column here.")

    def _check_populations(self) -> bool:
        rows = self.steps().rows("core/faults/population_sizes") if self.populations else []
        empty = [label for label in self.populations if {"subgroup_variable": label} not in rows]
        for label in empty:
            cause = f"The population {label} is empty: no subject meets {self.populations[label].text}"
            self._run.refuse(cause, "Correct it, or leave it out.", "populations", label)
        return not empty

    def _factors(self, key: str) -> list[tuple[int, Factor]]:
        found = []
        for position, text in enumerate(getattr(self._spec, key)):
            with self._run.checking(key, position):
                factor = find_factor(self.scope, text, of_subjects=self.scope.counts_subjects)
                if self._run.raw.is_complete:
                    factor.format = None
                found.append((position + 1, factor))
        return found


def by_factors(scope: Scope, texts: Sequence[str]) -> list[Factor]:
    """The factors of the key `by`, for the macros of core/by.sql."""
    found = []
    for position, text in enumerate(texts):
        with scope.run.checking("by", position):
            found.append(find_factor(scope, text))
    return found


def by_keys(by: Sequence[Factor]) -> list[str]:
    return [f"by{number}" for number in range(1, len(by) + 1)]


def by_label(by: Sequence[Factor], row: Row, formatter: Formatter) -> str:
    """`Parameter: Albumin, Visit: Week 2`, for a row of a result."""
    return ", ".join(formatter.group(f.label, row[key]) for f, key in zip(by, by_keys(by), strict=True))


def _pools(spec: TableSpec) -> dict[str, list[str] | None]:
    if isinstance(spec.total, dict):
        return {label: None if means_all(arms) else arms for label, arms in spec.total.items()}
    if spec.total is True:
        return {"Total": None}
    return {"Subtotal": spec.total} if spec.total else {}


def _period_number(name: str, position: int) -> int:
    found = re.match(r"TRT(\d\d)", name.upper())
    return int(found[1]) if found else position
