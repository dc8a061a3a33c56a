"""Finds a format by name: in the spec, in the spec's SAS program, or through study.yaml."""

import re
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from trialsql.data.libraries import portable_path
from trialsql.data.value_format import Format, format_name
from trialsql.data.variable import Variable
from trialsql.errors import SpecError, did_you_mean
from trialsql.phrases import value_text
from trialsql.spec.raw import RawSpec
from trialsql.spec.study import Study

FormatSources = Mapping[str, Any] | list[str] | str


class Formats:
    """The formats that a spec can use.

    Later sources replace earlier ones of the same name. `files` lists those that were read.
    """

    def __init__(
        self, raw: RawSpec, study: Study, formats: FormatSources | None = None, informats: FormatSources | None = None
    ) -> None:
        self.files: list[Path] = []
        self._formats: dict[str, Format] = {}
        self._informats: dict[str, Format] = {}
        try:
            self._add(study.settings.formats, study.folder, self._formats)
            self._add(study.settings.informats, study.folder, self._informats)
        except SpecError as error:
            raise SpecError(problem.at(study.file) for problem in error.problems) from None
        self._formats |= raw.study.get("formats", {})
        self._informats |= raw.study.get("informats", {})
        self._add(formats or {}, raw.folder, self._formats)
        self._add(informats or {}, raw.folder, self._informats)

    def format(self, name: str) -> Format:
        return _named(name, self._formats, "format")

    def informat(self, name: str) -> Format:
        return _named(name, self._informats, "informat")

    def default_format(self, variable: Variable) -> Format | None:
        name = variable.name.upper()
        with_sign, without = self._formats.get(f"${name}"), self._formats.get(name)
        if variable.kind != "text":
            return _usable(name, without or with_sign)
        return with_sign or (without if without and not without.only_numbers else None)

    def default_informat(self, variable: Variable) -> Format | None:
        return self._informats.get(f"{variable.name.upper()}N")

    def _add(self, sources: FormatSources, folder: Path, known: dict[str, Format]) -> None:
        if isinstance(sources, Mapping):
            known.update({format_name(name): written_format(values, name) for name, values in sources.items()})
            return
        for source in [sources] if isinstance(sources, str) else sources:
            self.files.append(path := folder / portable_path(source))
            self._add_file(path)

    def _add_file(self, path: Path) -> None:
        if path.suffix.lower() == ".sas":
            from trialsql.spec.macro.program import read_program

            program = read_program(path)
            self.files += program.included
            self._formats |= program.formats
            self._informats |= program.informats
        elif path.suffix.lower() == ".sas7bcat":
            from trialsql.formats.sas7bcat import read_formats

            for name, values in read_formats(path).items():
                self._formats[format_name(name)] = found = written_format(values, name)
                found.only_numbers = not name.startswith("$")
        else:
            raise SpecError(f"Formats cannot be read from {path.name}", "Name a .sas program or a .sas7bcat catalog.")


def written_format(values: Any, name: str) -> Format:
    """A format from a mapping of values to labels, or from a list of values that label themselves."""
    if isinstance(values, list | tuple):
        values = [(value, None) for value in values]
    elif isinstance(values, Mapping):
        values = list(values.items())
    if not isinstance(values, list) or not values or any(isinstance(p, list | dict) for pair in values for p in pair):
        raise SpecError(f"The format {name} is not a list of values or a mapping", "Write it as {MILD: Mild, ...}.")
    found = Format()
    for value, label in values:
        text = value_text(value)
        found.add(text, text if label is None else str(label))
    return found


def _usable(name: str, found: Format | None) -> Format | None:
    if found and found.is_picture:
        raise SpecError(f"{name} is a PICTURE format, which cannot be translated", "Define it with VALUE.")
    return found


def _refuse_short_width(name: str, found: Format, noun: str) -> None:
    """Refuse a width that is too short for the format.

    SAS cuts a format's labels, and what an informat reads, to the width.
    """
    if not (width := re.search(r"(\d{1,9})\.\d*$", name.strip())):
        return
    for entry in found.entries:
        for text in [entry.label] if noun == "format" else map(str, entry.values):
            if len(text) > int(width[1]):
                raise SpecError(f"The width of the {noun} {name} would cut `{text}`", "Leave the width out.")


def _named(name: str, known: dict[str, Format], noun: str) -> Format:
    wanted = format_name(name)
    for candidate in (wanted, wanted.removeprefix("$"), f"${wanted}"):
        if candidate in known:
            _usable(candidate, known[candidate])
            _refuse_short_width(name, known[candidate], noun)
            return known[candidate]
    if wanted in ("", "$", "BEST"):
        remedy = "A format labels values, as in {1: Mild}. For a number's decimals, give decimals."
        raise SpecError(f"The {noun} {name} gives only a width, which does not apply here", remedy)
    remedy = did_you_mean(wanted, known) if known else f"Define it under {noun}s in the spec or in study.yaml."
    raise SpecError(f"There is no {noun} {wanted}", remedy)
