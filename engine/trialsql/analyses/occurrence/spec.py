"""The keys of `kind: occurrence`."""

from decimal import Decimal
from typing import Annotated, Any, Literal, Self

from pydantic import BeforeValidator, Field, model_validator

from trialsql.analyses.core.comparisons.one_arm import LIMITS_DESCRIPTION, Limits
from trialsql.analyses.core.comparisons.spec import Compare, ProportionTest
from trialsql.analyses.core.spec import BY_DESCRIPTION, Across, SwitchOrName, TableSpec, as_switch
from trialsql.errors import SpecError
from trialsql.spec.macro.parameters import level_options, setting
from trialsql.spec.model import Choice, OneOrMore, Settings

MAX_LEVELS = 12

_CELL_FORMS = {"n(%)": "n (%)", "n/n(%)": "n/N (%)", "columns": "columns"}


def _cell_form(value: Any) -> Any:
    return _CELL_FORMS.get(value.replace(" ", "").lower(), value) if isinstance(value, str) else value


def _levels(value: Any) -> Any:
    try:
        return setting("levels", value)[1] or [] if isinstance(value, str) else value
    except SpecError as error:
        raise ValueError(str(error)) from None


Proportion = Annotated[Decimal, Field(ge=0, le=1, decimal_places=20)]


class Level(Settings):
    var: str = Field(description="The variable whose values are the rows.")
    label: str | None = Field(None, description="Its name in the column header and in footnotes.")
    preloadfmt: Annotated[dict[str, str | None] | list[str] | bool | str, BeforeValidator(as_switch)] = Field(
        False, description="All values, their labels and their order: a format's name, a mapping or a list."
    )
    order: SwitchOrName = Field(False, description="Sort by this numeric variable.")
    informat: Annotated[dict[str, float] | bool | str, BeforeValidator(as_switch)] = Field(
        False, description="Sort by a number for each value: an informat's name or a mapping."
    )
    freq: SwitchOrName = Field(
        False, description="Sort by descending subjects: in this column, or `true` for all arms."
    )
    alpha: bool = Field(False, description="Sort alphabetically.")
    difference: SwitchOrName = Field(
        False, description="Sort by descending risk difference: of this column, or `true` for the largest."
    )
    threshold: Proportion | None = Field(
        None, description="Keep this level's terms whose frequency, from 0 to 1, is higher in any arm."
    )
    count: Choice[Literal["worst", "each"]] | None = Field(
        None,
        description="`worst` counts a subject once, at the last value. It is the default for a last *SEV or *TOXGR.",
    )
    parents: bool = Field(False, description="With `worst`: show the grades under the parent rows too.")
    missing: Choice[Literal["row", "worst"]] = Field(
        "row", description="With `worst`: give missing grades a row, or count them as the worst."
    )
    groups: dict[str, OneOrMore[str]] = Field({}, description="With `worst`: rows that pool grades, by label.")

    @classmethod
    def from_shorthand(cls, given: Any) -> Any:
        try:
            return level_options(given) if isinstance(given, str) else given
        except SpecError as error:
            raise ValueError(str(error)) from None

    @model_validator(mode="after")
    def _one_sort(self) -> Self:
        given = [key for key in ("order", "informat", "freq", "alpha", "difference") if getattr(self, key)]
        if len(given) > 1:
            raise ValueError(f"{self.var} is sorted by both {given[0]} and {given[1]}. Keep one.")
        return self


Levels = Annotated[OneOrMore[Level], BeforeValidator(_levels), Field(max_length=MAX_LEVELS)]


class Block(Settings):
    label: str | None = Field(None, description="The label of a row that counts any event of the block.")
    heading: str | None = Field(None, description="In place of `label`: the text of a row without numbers.")
    where: str | None = Field(None, description="A SAS WHERE expression, on top of those of the rows above it.")
    where_sql: str | None = Field(None, description="The same in SQL.")
    data: Choice[Literal["adsl"]] | None = Field(
        None, description="Count ADSL's subjects, with or without events. `where` and `levels` then name its variables."
    )
    population: str | None = Field(None, description="A flag or a condition on ADSL that narrows the row's n and N.")
    levels: Levels = Field([], description="Levels under the row.")
    rows: list["Block"] = Field([], description="Rows indented under it.")

    @classmethod
    def from_shorthand(cls, given: Any) -> Any:
        return {"levels": given} if isinstance(given, list | str) else given

    @model_validator(mode="after")
    def _shows_something(self) -> Self:
        if self.label and self.heading:
            raise ValueError("A row has both a label and a heading. Keep one.")
        is_filtered = self.where or self.where_sql or self.population
        if not (self.label or self.heading) and (is_filtered or self.rows or not self.levels):
            raise ValueError("A row needs a label. Add one.")
        if self.heading and (is_filtered or self.data) and not (self.rows or self.levels):
            raise ValueError("A heading's filter applies only to the rows and levels under it. Add some.")
        return self


class OccurrenceCompare(Compare):
    tests: OneOrMore[Choice[Literal[ProportionTest, "rate_difference"]]] = Field(
        [], min_length=1, description="By default `fisher`, or with strata `cmh`, and `risk_difference`."
    )
    threshold: Proportion | None = Field(
        None, description="Keep the deepest terms whose risk difference, from 0 to 1, is higher in any arm."
    )
    plot: bool = Field(False, description="Add a dot plot of incidence and risk differences.")


class Rates(Settings):
    exposure: OneOrMore[str] = Field(description="The ADSL variable with days of exposure; one for each period.")
    onset: str | None = Field(None, description="The event's study day. A subject's time then ends at the first event.")
    count: Choice[Literal["subjects", "events"]] = Field("subjects", description="What the rate counts.")

    @classmethod
    def from_shorthand(cls, given: Any) -> Any:
        return {"exposure": given} if isinstance(given, str | list) else given


class Lookup(Settings):
    data: str = Field(description="A dataset with one row for each term of each grouping.")
    term: str = Field("AEDECOD", description="The variable to match on, ignoring case, or a pair EVENTS/LOOKUP.")
    scope: Choice[Literal["narrow", "broad"]] | None = Field(
        None, description="`narrow` keeps the rows whose SCOPE is NARROW; `broad` keeps NARROW and BROAD."
    )
    where: str | None = Field(None, description="A SAS WHERE expression on the lookup.")
    sex: str | None = Field(None, description="The lookup's variable that holds M or F for a one-sex grouping.")

    @classmethod
    def from_shorthand(cls, given: Any) -> Any:
        return {"data": given} if isinstance(given, str) else given


class OneSex(Settings):
    male: OneOrMore[str] = Field([], description="Terms whose denominator is the men.")
    female: OneOrMore[str] = Field([], description="Terms whose denominator is the women.")


class OccurrenceSpec(TableSpec):
    period: str = Field("APERIOD", description="With several periods: the event's period number, or its treatment.")
    subgroup_layout: Choice[Literal["pages", "rows", "columns"]] = Field("pages", description="Where subgroups go.")
    by: OneOrMore[str] = Field([], description=BY_DESCRIPTION)
    across: Across | None = Field(None, description="A variable, such as severity, as columns under each arm.")
    levels: Levels = Field([], description="The hierarchy, from the top. A level is a name or a mapping.")
    parallel: bool = Field(False, description="Make each level a block of its own instead.")
    rows: list[Block] = Field([], description="Further blocks: rows with filters of their own, or lists of levels.")
    any_row: bool = Field(True, description="Start with the row for any event.")
    any_label: str | None = Field(None, description="That row's label.")
    lookup: Lookup | None = Field(None, description="Groupings such as SMQs. Its variables can be levels.")
    one_sex: OneSex | None = Field(None, description="Terms that only one sex can have.")
    threshold: Proportion | None = Field(
        None, description="Keep the deepest terms whose frequency, from 0 to 1, is higher in any arm."
    )
    inclusive: bool = Field(False, description="Also keep terms that equal a threshold.")
    recount: bool = Field(False, description="Count in the any-event row only the terms that pass the threshold.")
    compare: OccurrenceCompare | None = Field(None, description="Comparisons with a control arm.")
    limits: Choice[Limits] | None = Field(None, description=LIMITS_DESCRIPTION)
    rates: Rates | None = Field(None, description="Rates per 100 person-years.")
    events: bool = Field(False, description="Show event counts.")
    cell: Annotated[Literal["columns", "n (%)", "n/N (%)"], BeforeValidator(_cell_form)] | None = Field(
        None, description="How a cell shows. By default n and % columns; `n/N (%)` where rows differ in N."
    )
    informats: dict[str, dict[str, float]] = Field({}, description="Informats, as in study.yaml.")
    dictionary: str | None = Field(
        None, description="The dictionary and version for the footnote, if not study.yaml's."
    )
    generated_footnotes: bool = Field(True, description="Add footnotes that state the rules applied.")
    drilldown: bool = Field(False, description="In HTML, list a cell's subjects on a click; fold and filter rows.")

    @classmethod
    def from_shorthand(cls, given: Any) -> Any:
        """A list of lists under `levels` is parallel blocks."""
        levels = given.get("levels") if isinstance(given, dict) else None
        if isinstance(levels, list) and any(isinstance(level, list) for level in levels):
            rows = given.get("rows") or []
            return given | {"levels": levels[0], "rows": [*levels[1:], *rows] if isinstance(rows, list) else rows}
        return given
