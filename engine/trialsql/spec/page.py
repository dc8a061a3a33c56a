"""Page settings, from study.yaml or a spec."""

import re
from collections.abc import Iterator
from datetime import date
from typing import Any, Literal, NamedTuple, Self

from pydantic import Field, PrivateAttr, field_validator, model_validator
from pydantic.functional_validators import ModelWrapValidatorHandler

from trialsql.spec.model import Choice, OneOrMore, Settings
from trialsql.spec.raw import KeyPath, fold_key

# `^{a}` is a superscript, not a field.
FIELD = re.compile(r"(?<!\^)\{([\w -]+)\}")
RUN_FIELDS = ("program", "datetime", "data", "id")
PAGE_FIELDS = ("page", "pages")
_SIDES = ("left", "center", "right")
# The codes of strftime that every system has.
_DATE_CODES = "aAbBdHIjmMpSyYzZ%"


class Margin(Settings):
    """The lines of a page header or footer. A bare list is the lines on the left."""

    left: OneOrMore[str] = Field([], description="Lines at the left.")
    center: OneOrMore[str] = Field([], description="Lines in the middle.")
    right: OneOrMore[str] = Field([], description="Lines at the right.")
    _bare: bool = PrivateAttr(False)

    @classmethod
    def from_shorthand(cls, given: Any) -> Any:
        if isinstance(given, dict):
            return {"center" if fold_key(key) == "centre" else key: value for key, value in given.items()}
        return given if isinstance(given, cls) else {"left": given}

    @model_validator(mode="wrap")
    @classmethod
    def _note_form(cls, given: Any, validate: ModelWrapValidatorHandler[Self]) -> Self:
        margin = validate(given)
        if not isinstance(given, dict | cls):
            margin._bare = True
        return margin

    @property
    def bare(self) -> bool:
        return self._bare

    def __bool__(self) -> bool:
        return bool(self.left or self.center or self.right)


class FieldUse(NamedTuple):
    """A field in a header or footer, and its key under `page`. In a bare list, braces may be meant as typed."""

    name: str
    path: KeyPath
    bare: bool


class Page(Settings):
    size: Choice[Literal["letter", "a4", "legal"]] = Field("letter", description="Paper size.")
    orientation: Choice[Literal["landscape", "portrait"]] | None = Field(
        None, description="By default landscape for tables and portrait for prose."
    )
    font: str | None = Field(None, description="Font name. By default Times New Roman, and Arial in HTML.")
    font_size: float | None = Field(
        None, ge=5, le=24, description="In points. By default 9 for tables and 11 for prose."
    )
    margin: float = Field(1.0, ge=0.2, le=2.5, description="Margin on every side, in inches.")
    rows: int | None = Field(
        None, ge=2, description="The most body rows on a page, counting those that say (continued)."
    )
    header: Margin = Field(
        default_factory=Margin, description="Lines at the top of each page, such as sponsor and protocol."
    )
    footer: Margin = Field(default_factory=Margin, description="Lines under the footnotes of each page.")
    fields: dict[str, str] = Field({}, description="The study's own fields for headers and footers, by name.")
    date_format: str = Field("%Y-%m-%d %H:%M", description="How `{datetime}` prints, in strftime's codes.")
    footnotes_at: Choice[Literal["table", "foot"]] = Field(
        "table", description="Whether footnotes follow the table or stand at the foot of the page."
    )

    @field_validator("fields", mode="before")
    @classmethod
    def _name_fields(cls, given: Any) -> Any:
        if not isinstance(given, dict):
            return given
        fields = {fold_key(name): str(value) if isinstance(value, date) else value for name, value in given.items()}
        for name in PAGE_FIELDS:
            if name in fields:
                raise ValueError(f"{name} is counted for each page. Choose another name")
        return fields

    @field_validator("date_format")
    @classmethod
    def _is_a_date_format(cls, pattern: str) -> str:
        codes = re.findall("%(.?)", pattern)
        if not codes or not all(code and code in _DATE_CODES for code in codes):
            known = " ".join(f"%{code}" for code in _DATE_CODES)
            raise ValueError(f'{pattern} is not a date format. Write one such as "%d%b%Y %H:%M", from {known}')
        return pattern

    def under(self, own: "Page") -> "Page":
        """These settings, with those that a spec gives in their place: key by key, side by side and field by field."""
        given = {key: getattr(own, key) for key in own.model_fields_set}
        given["fields"] = self.fields | own.fields
        for key in ("header", "footer"):
            ours, theirs = getattr(self, key), getattr(own, key)
            sides = {side: getattr(theirs, side) for side in theirs.model_fields_set}
            given[key] = margin = ours.model_copy(update=sides)
            margin._bare = all(each.bare for each in (ours, theirs) if each)
        return self.model_copy(update=given)

    def field_uses(self) -> Iterator[FieldUse]:
        for key, margin in (("header", self.header), ("footer", self.footer)):
            for side in _SIDES:
                for position, line in enumerate(getattr(margin, side)):
                    for name in FIELD.findall(line):
                        yield FieldUse(fold_key(name), (key, side, position), margin.bare)
