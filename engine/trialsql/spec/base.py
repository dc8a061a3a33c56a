"""The keys that every kind of spec has."""

from pydantic import Field

from trialsql.spec.model import Choice, OneOrMore, Settings
from trialsql.spec.page import Page


class Spec(Settings):
    kind: Choice[str] = Field(description="What the spec makes.")
    id: str = Field(min_length=1, max_length=120, description="The output's number. It names the files.")
    file: str | None = Field(None, max_length=120, description="A name for the files, in place of the id.")
    title: OneOrMore[str] = Field([], description="Title lines. `^{a}` is a superscript.")
    footnotes: OneOrMore[str] = Field([], description="Footnote lines. `^{a}` is a superscript.")
    page: Page = Field(default_factory=Page, description="Page settings that replace those of study.yaml.")
