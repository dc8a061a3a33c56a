"""study.yaml: what a study's specs share."""

import codecs
from dataclasses import fields
from pathlib import Path
from typing import Any, Literal

from pydantic import Field, field_validator

from trialsql.data.libraries import SCHEMA_PREFIX, Location, portable_path
from trialsql.formats.datasets.dataset import ReadOptions
from trialsql.spec.discovery import STUDY_FILES
from trialsql.spec.model import Choice, OneOrMore, Settings, parse
from trialsql.spec.page import Page
from trialsql.spec.style import Style
from trialsql.spec.yaml import read_mapping

_SAS_ENCODINGS = {"wlatin1": "cp1252", "wlatin2": "cp1250", "wcyrillic": "cp1251", "ms-932": "cp932", "euc-cn": "gbk"}


class LibrarySettings(Settings):
    path: str = Field(description="A folder, relative to study.yaml, or `schema:NAME` in the engine.")
    encoding: str | None = Field(None, description="The encoding of its text, if not UTF-8 or Windows-1252.")
    special_missing: bool = Field(False, description="Add companion columns with the letters of `.A` to `.Z`.")
    sas_dates: bool = Field(True, description="Read SAS numbers that have a date or time format as dates and times.")
    decimal: Literal[".", ","] | None = Field(None, description="The decimal mark in CSV and Excel text, if unclear.")
    date_order: Choice[Literal["dmy", "mdy"]] | None = Field(
        None, description="How to read 01/02/2024 in CSV and Excel text."
    )
    missing: OneOrMore[str] = Field([], description="Texts that mean a missing value in CSV and Excel, such as `NA`.")
    text: OneOrMore[str] = Field(
        [], description="Variables of CSV and Excel files that are text, whatever they look like."
    )

    @field_validator("encoding")
    @classmethod
    def _is_an_encoding(cls, name: str | None) -> str | None:
        if name is None:
            return None
        python_name = _SAS_ENCODINGS.get(name.strip().lower(), name)
        try:
            b"text".decode(python_name, "ignore")
        except (LookupError, UnicodeError):
            raise ValueError(f"{name} is not a known encoding. Use a name such as cp1252 or shift_jis") from None
        return codecs.lookup(python_name).name

    @classmethod
    def from_shorthand(cls, given: Any) -> Any:
        return {"path": str(given)} if isinstance(given, str | Path) else given

    def location(self, base: Path) -> Location:
        path = self.path if self.path.startswith(SCHEMA_PREFIX) else str(base / portable_path(self.path))
        options = {option.name: getattr(self, option.name) for option in fields(ReadOptions)}
        options.update(missing=tuple(self.missing), text=tuple(self.text))
        return Location(path, ReadOptions(**options))


class StudySettings(Settings):
    libraries: dict[str, LibrarySettings] = Field({}, description="Folders of datasets, by name.")
    formats: dict[str, Any] | list[str] | str = Field(
        {}, description="Values and their labels, by format name; or SAS programs and catalogs that define formats."
    )
    informats: dict[str, dict[str, float]] = Field({}, description="Values and their sort numbers, by informat name.")
    dictionaries: dict[str, str] = Field({}, description="Versions of coding dictionaries, as in `MedDRA: 27.0`.")
    control: str | None = Field(None, description="The arm that others are compared with, unless a spec names one.")
    titles: str | None = Field(None, description="A CSV or Excel sheet of titles and footnotes, by id.")
    defaults: dict[str, Any] = Field({}, description="Shared keys, such as `population`, for specs that lack them.")
    style: Style = Field(default_factory=Style, description="How the tables print counts, numbers and terms.")
    page: Page = Field(default_factory=Page, description="Page settings for every output.")


class Study:
    """The nearest study.yaml in `folder` or above it; empty if there is none."""

    def __init__(self, folder: Path) -> None:
        self.file = _find(folder)
        self.folder = self.file.parent if self.file else folder
        self.settings = parse(StudySettings, read_mapping(self.file)) if self.file else StudySettings()

    def locations(self) -> dict[str, Location]:
        return {name.lower(): library.location(self.folder) for name, library in self.settings.libraries.items()}


def _find(folder: Path) -> Path | None:
    for candidate in (folder, *folder.resolve().parents):
        for name in STUDY_FILES:
            if (candidate / name).is_file():
                return candidate / name
    return None
