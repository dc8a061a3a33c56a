"""A rule, as a catalogue states it."""

from functools import cached_property
from pathlib import Path
from typing import Annotated, Any, Literal, Self, get_args

from pydantic import BeforeValidator, Field, PrivateAttr, model_validator

from trialsql.analyses.check.model import Dictionary, Family
from trialsql.spec.model import Choice, OneOrMore, Settings

Severity = Literal["error", "warning", "note"]
SEVERITIES: tuple[str, ...] = get_args(Severity)
# `define` is any define.xml; `metadata` is a define.xml or a sponsor standard that is checked without data.
Target = Literal[Family, "define", "metadata"]
Need = Literal["standard", "terminology", "define", "schema", "study", Dictionary]

_TEMPLATES = ("unique", "consistent", "one_to_one", "lookup", "expects", "having", "query", "values")
_TAKE_A_CONDITION = ("unique", "consistent", "one_to_one", "lookup")


def _words(given: Any) -> Any:
    return given.replace(",", " ").split() if isinstance(given, str) else given


# A list of names, which may also be written on one line.
Names = Annotated[list[str], BeforeValidator(_words)]


class Consistent(Settings):
    value: str = Field(description="The variable that must have one value.")
    within: Names = Field([], description="The variables that form each group.")


class OneToOne(Settings):
    pair: tuple[str, str] = Field(description="Two variables, each of which must determine the other.")
    within: Names = Field([], description="The variables that form each group.")


class RuleLookup(Settings):
    target: str = Field(alias="in", description="The dataset that must hold a matching record.")
    by: Names = Field(min_length=1, description="The variables that must match. Missing matches missing.")
    where: str | None = Field(None, description="A condition on the records of that dataset.")


class Rule(Settings):
    id: str = Field(pattern=r"^[A-Za-z0-9][\w.-]*$", max_length=80, description="Names the rule in every report.")
    refs: Names = Field([], description="The same rule's public ids.")
    severity: Choice[Severity] = Field("warning", description="Errors make the exit status 1.")
    title: str = Field(description="What is wrong.")
    remedy: str = Field("", description="What to do about it.")
    targets: OneOrMore[Choice[Target]] = Field([], alias="for", description="What it checks. By default any datasets.")
    scope: OneOrMore[str] = Field([], alias="in", description="Datasets, domains or classes, or `all`.")
    not_in: OneOrMore[str] = Field([], description="Datasets, domains or classes to leave out.")
    needs: OneOrMore[Choice[Need]] = Field([], description="Without these the rule is reported as not run.")
    given: Names = Field([], description="Further variables that a dataset must have.")
    show: Names = Field([], description="The variables that a finding shows. The first is its variable.")
    detail: str | None = Field(None, description="A text expression that is added to the message.")

    when: str | None = Field(None, description="Reports each record for which this condition is true.")
    unique: Names | None = Field(
        None, description="Reports records that repeat these variables, or `define.xml`'s keys."
    )
    consistent: Consistent | None = Field(None, description="Reports values other than the commonest in a group.")
    one_to_one: OneToOne | None = Field(None, description="Reports pairs that are not one to one.")
    lookup: RuleLookup | None = Field(None, description="Reports records that another dataset does not match.")
    expects: Names | None = Field(None, description="Reports those of these variables that are absent.")
    having: str | None = Field(None, description="Reports a dataset for which this aggregate condition is true.")
    query: str | None = Field(None, description="A SELECT, or its .sql file, that returns the findings.")
    values: str | None = Field(None, description="The same for offending values; their records are reported.")

    _file: Path = PrivateAttr(Path())

    @model_validator(mode="after")
    def _has_one_template(self) -> Self:
        used = [name for name in _TEMPLATES if getattr(self, name)]
        if self.when and not (used and used[0] in _TAKE_A_CONDITION):
            used.append("when")
        if len(used) != 1:
            found = f"It has {' and '.join(used)}" if used else "It has no template"
            raise ValueError(f"{found}. Give one of when, {', '.join(_TEMPLATES)}.")
        return self

    @property
    def file(self) -> Path:
        return self._file

    @property
    def sql_file(self) -> Path | None:
        text = (self.query or self.values or "").strip()
        return self._file.parent / text if "\n" not in text and text.lower().endswith(".sql") else None

    @property
    def all_needs(self) -> list[Need]:
        """A rule that is for define.xml needs one, without saying so."""
        implied: list[Need] = ["define"] if "define" in self.targets else []
        return list(dict.fromkeys([*self.needs, *implied]))

    def for_keys(self, keys: list[str]) -> "Rule":
        """The rule for a dataset with these keys in define.xml, if it asks for them."""
        if self.unique != ["define.xml"]:
            return self
        shown = [key for key in keys if key not in ("STUDYID", "USUBJID")]
        # Without keys, it asks for a variable that no dataset has.
        return self.model_copy(update={"unique": keys or ["(no keys)"], "show": self.show or shown})

    def is_called(self, name: str) -> bool:
        return name.strip().upper() in self._names

    @cached_property
    def _names(self) -> set[str]:
        return {name.upper() for name in (self.id, *self.refs)}
