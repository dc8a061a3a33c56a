"""A rule as CDISC's files state it. `Rule Type` in YAML and `Rule_Type` in JSON are the same key."""

from collections.abc import Iterator
from typing import Any, Literal, Self

from pydantic import ConfigDict, Field, model_validator

from trialsql.analyses.check.rule import Rule
from trialsql.spec.model import Choice, OneOrMore, Settings

RULE_ID = r"^[A-Za-z0-9][A-Za-z0-9_.-]{0,79}$"
Scalar = str | bool | int | float


class _Section(Settings):
    """A part of a rule whose other keys only describe it."""

    model_config = ConfigDict(extra="ignore")


class _Instruction(Settings):
    """A part of a rule in which an unknown key may change the result, so it is kept, to be named."""

    model_config = ConfigDict(extra="allow")

    operator: str = ""


class CoreCondition(_Instruction):
    """One test of a variable, or all, any or the opposite of other conditions."""

    all: list["CoreCondition"] | None = Field(None, min_length=1)
    any: list["CoreCondition"] | None = Field(None, min_length=1)
    opposite: "CoreCondition | None" = Field(None, alias="not")
    name: str = ""
    value: Any = None
    value_is_literal: bool = False
    value_is_reference: bool = False
    type_insensitive: bool | Literal["numeric"] = False
    case_insensitive: bool = False
    round_values: bool = False
    negative: bool = True
    prefix: int | None = Field(None, ge=0, le=100_000)
    suffix: int | None = Field(None, ge=0, le=100_000)
    regex: str = ""
    separator: str = Field("/", min_length=1)
    date_component: str = ""
    within: OneOrMore[str] = Field([])
    ordering: OneOrMore[str] = Field([])
    order: str = "asc"
    strict_incremental_ordering: bool = False
    unit: Literal["B", "KB", "MB", "GB"] = "B"

    @model_validator(mode="after")
    def _is_one_thing(self) -> Self:
        if sum(map(bool, (self.all, self.any, self.opposite, self.operator))) != 1:
            raise ValueError("A condition needs one of all, any, not and operator.")
        return self

    @property
    def tests(self) -> Iterator["CoreCondition"]:
        """The conditions within it that have an operator."""
        if self.operator:
            yield self
        for inner in self.all or self.any or filter(None, [self.opposite]):
            yield from inner.tests


class CoreOperation(_Instruction):
    """A value that is worked out for the conditions, which call it by its `id`."""

    id: str
    operator: str
    name: str = ""
    domain: str = ""
    group: OneOrMore[str] = Field([])
    group_aliases: OneOrMore[str] = Field([])
    filter: dict[str, Scalar | None] = Field({})
    regex: str = ""
    value_is_reference: bool = False
    key_name: str = ""
    key_value: str = ""
    attribute_name: str = ""
    domain_class: str = ""
    delimiter: str = Field(",", min_length=1)
    subtract: str = ""
    value: str = ""
    order_insensitive: bool = True
    source: str = ""
    map: list[dict[str, Scalar | None]] = Field([])
    codelist: OneOrMore[str] = Field([])
    codelists: OneOrMore[str] = Field([])
    level: str = "term"
    returntype: str = "value"
    ct_package_type: str = ""
    ct_package_types: OneOrMore[str] = Field([])
    ct_attribute: str = ""
    version: str = ""
    external_dictionary_type: str = ""
    external_dictionary_term_variable: str = ""
    dictionary_term_type: str = ""
    case_sensitive: bool = True


class MatchKey(_Section):
    left: str
    right: str

    @classmethod
    def from_shorthand(cls, given: Any) -> Any:
        return {"left": given, "right": given} if isinstance(given, str) else given


class Match(_Section):
    """A dataset whose variables are joined to the records."""

    name: str
    keys: list[MatchKey] = Field([])
    join_type: Choice[Literal["inner", "left"]] = "inner"
    child: bool = False
    wildcard: str = "**"


class Selection(_Section):
    include: OneOrMore[str] = Field([])
    exclude: OneOrMore[str] = Field([])
    include_split_datasets: bool | None = None


class CoreScope(_Section):
    classes: Selection = Field(default_factory=Selection)
    data_structures: Selection = Field(default_factory=Selection)
    domains: Selection = Field(default_factory=Selection)
    datasets: Selection = Field(default_factory=Selection)


class _Identifier(_Section):
    id: str = ""


class _Reference(_Section):
    rule_identifier: _Identifier | None = None


class Guide(_Section):
    name: str
    version: str = ""
    substandard: str = ""
    references: list[_Reference] = Field([])


class _Authority(_Section):
    organization: str = ""
    standards: list[Guide] = Field([])


class _Core(_Section):
    id: str = Field(pattern=RULE_ID)


class _Outcome(_Section):
    message: str = ""
    output_variables: OneOrMore[str] = Field([])


class Definition(_Section):
    core: _Core
    check: CoreCondition | str = Field(union_mode="left_to_right")
    authorities: list[_Authority] = Field([])
    description: str = ""
    executability: str = ""
    outcome: _Outcome = Field(default_factory=_Outcome)
    rule_type: str = "Record Data"
    scope: CoreScope = Field(default_factory=CoreScope)
    sensitivity: Choice[Literal["record", "dataset", "group", "study"]] = "record"
    grouping_variables: OneOrMore[str] = Field([])
    match_datasets: list[Match] = Field([])
    operations: list[CoreOperation] = Field([])

    @property
    def guides(self) -> list[Guide]:
        return [guide for authority in self.authorities for guide in authority.standards]

    @property
    def public_ids(self) -> list[str]:
        """Its ids in the lists that it comes from, such as CG0423. A bare number identifies nothing."""
        references = (reference for guide in self.guides for reference in guide.references)
        ids = ("".join(each.rule_identifier.id.split()) for each in references if each.rule_identifier)
        return [name for name in dict.fromkeys(ids) if name[:1].isalpha()]

    @property
    def is_firm(self) -> bool:
        """Whether a finding is surely a breach of the standard: the rule is CDISC's own, and does not overreport."""
        is_cdisc = any(authority.organization.upper() == "CDISC" for authority in self.authorities)
        text = self.executability.lower()
        return is_cdisc and ("partially" not in text or text.endswith("underreporting"))


class CdiscRule(Rule):
    """A brought rule as the reports see it. One that could not be read has a `problem` and no `definition`."""

    definition: Definition | None = None
    problem: str = ""

    @property
    def tests_variables(self) -> bool:
        """Whether its rows are variables, so that a finding's record is a variable's position."""
        rule_type = self.definition.rule_type.lower() if self.definition else ""
        return rule_type.startswith(("variable", "define item metadata"))
