"""The keys that the kinds of analysis share."""

from typing import Annotated, Any, Literal

from pydantic import BeforeValidator, Field

from trialsql.spec.base import Spec
from trialsql.spec.model import Choice, OneOrMore, Settings
from trialsql.spec.style import Style

DEFAULT_TREATMENT = "TRT01A/TRT01AN"

_SWITCHES = {"true": True, "yes": True, "y": True, "false": False, "no": False, "n": False}


def as_switch(value: Any) -> Any:
    """True or false for a word that says so. Any other value stays as it is."""
    return _SWITCHES.get(value.strip().lower(), value) if isinstance(value, str) else value


def _total(value: Any) -> Any:
    return [value] if isinstance(as_switch(value), str) else as_switch(value)


SwitchOrName = Annotated[bool | str, BeforeValidator(as_switch)]
# A format's name, labels by value, or values in order.
GivenFormat = dict[Any, Any] | list[Any] | str
BY_DESCRIPTION = "Variables of the records, as LABEL or LABEL/SORT. The table repeats for each combination."


class DataSpec(Spec):
    """The keys that choose records."""

    data: str | None = Field(None, description="The records: `library.dataset`, or a file relative to the spec.")
    query: str | None = Field(None, description="In place of `data`: one SELECT over the libraries.")
    where: str | None = Field(None, description="A SAS WHERE expression on the records. It may use ADSL's variables.")
    where_sql: str | None = Field(None, description="A SQL condition on the records, with SQL's meaning.")
    adsl: str | None = Field(None, description="The subject-level dataset, if not the ADSL that would be found.")
    population: str | None = Field(
        None, description="An ADSL flag, a SAS WHERE expression or `all`. For a table of subjects, by default SAFFL."
    )
    derive: dict[str, str] = Field({}, description="New variables as SQL expressions. Each may use the earlier ones.")
    formats: dict[str, Any] | list[str] | str = Field({}, description="Formats, as in study.yaml.")
    style: Style = Field(default_factory=Style, description="Style settings that replace those of study.yaml.")

    @property
    def derivations(self) -> dict[tuple[str, str], str]:
        """The expressions of new variables, by their key in the spec and their name."""
        return {("derive", name): text for name, text in self.derive.items()}


class TableSpec(DataSpec):
    """The keys that give a table its columns."""

    treatment: OneOrMore[str] = Field(
        [DEFAULT_TREATMENT], min_length=1, description="ADSL's arm, as LABEL or LABEL/SORT; one for each period."
    )
    arms: OneOrMore[str] = Field(
        [], description="The arms in order, including any without subjects. A pooled column's label gives its place."
    )
    total: Annotated[bool | list[str] | dict[str, OneOrMore[str]], BeforeValidator(_total)] = Field(
        False, description="`true` for a Total; arms for a Subtotal; or pooled columns by label, each arms or `all`."
    )
    subgroup: OneOrMore[str] = Field([], description="ADSL variables, as LABEL or LABEL/SORT, each taken by itself.")
    control: str | None = Field(None, description="The arm that the others are compared with; by default study.yaml's.")
    confidence: float = Field(0.95, ge=0.5, le=0.999999, description="The level of confidence limits.")
    decimals: int = Field(1, ge=0, le=6, description="Decimals of percentages, differences and rates.")


class Across(Settings):
    """A variable of the records whose values are columns under each arm."""

    var: str = Field(description="The variable, as LABEL or LABEL/SORT.")
    label: str | None = Field(None, description="Its name in footnotes.")
    format: GivenFormat | None = Field(None, description="Its values in order: a format's name, a mapping or a list.")
    groups: dict[str, OneOrMore[str]] = Field(
        {}, description="Columns that pool values, by label, in place of one for each. `all` is every value."
    )
    total: SwitchOrName = Field(False, description="Add a last column for all values: `true`, or its label.")
    count: Choice[Literal["worst", "each"]] | None = Field(
        None, description="`worst` counts a subject once, at the last value. It is the default for *SEV and *TOXGR."
    )
    missing: Choice[Literal["column", "worst"]] = Field(
        "column", description="With `worst`: give missing grades a column, or count them as the worst."
    )

    @classmethod
    def from_shorthand(cls, given: Any) -> Any:
        return {"var": given} if isinstance(given, str) else given

    @property
    def total_label(self) -> str | None:
        return "Total" if self.total is True else self.total or None


def means_all(members: list[str]) -> bool:
    """Whether a pool's list is the word `all`."""
    return [member.strip().lower() for member in members] == ["all"]
