"""Reads rule catalogues: those shipped under sql/checks/rules, and a sponsor's."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field
from functools import cache
from importlib.resources import files
from pathlib import Path
from typing import Any

from pydantic import Field

from trialsql.analyses.check.model import Silence
from trialsql.analyses.check.rule import Rule, Target
from trialsql.cache import cached
from trialsql.errors import Problem, SpecError, did_you_mean
from trialsql.spec.model import OneOrMore, Settings, parse
from trialsql.spec.raw import RawSpec, fold_key
from trialsql.spec.yaml import read_mapping

# What the rules of each shipped folder are for, unless they say otherwise.
FOLDERS: dict[str, tuple[Target, ...]] = {
    "common": ("sdtm", "send", "adam"),
    "sdtm": ("sdtm", "send"),
    "adam": ("adam",),
    "define": ("define",),
    "metadata": ("metadata",),
}


class _CatalogueFile(Settings):
    defaults: dict[str, Any] = Field({}, description="Keys that the file's rules share.")
    rules: list[dict[str, Any]] = Field([], description="The rules.")
    silence: OneOrMore[Silence] = Field([], description="Rules to leave out wherever this catalogue is used.")


@dataclass
class Catalogue:
    rules: list[Rule] = field(default_factory=list)
    silence: list[Silence] = field(default_factory=list)

    def add(self, other: "Catalogue") -> None:
        known = {rule.id.lower(): rule for rule in self.rules}
        for rule in other.rules:
            if (earlier := known.setdefault(rule.id.lower(), rule)) is not rule:
                cause = f"The rule id {rule.id} is already used in {earlier.file.name}"
                raise SpecError(cause, "Choose another. To replace a rule, silence it too.", file=rule.file)
        self.rules += other.rules
        self.silence += other.silence

    def called(self, name: str) -> list[Rule]:
        """The rules with this id or public id. A shipped rule for another kind of study is known too."""
        found = [rule for rule in self.rules if rule.is_called(name)]
        if not found and not any(rule.is_called(name) for rule in shipped_rules().rules):
            names = [own for rule in self.rules for own in (rule.id, *rule.refs)]
            raise SpecError(f"There is no rule {name}", did_you_mean(name, names))
        return found


def shipped_rules(targets: Iterable[Target] | None = None) -> Catalogue:
    """The shipped catalogues that can hold rules for these targets."""
    wanted = None if targets is None else set(targets)
    catalogue = Catalogue()
    for folder, default_targets in FOLDERS.items():
        if wanted is None or wanted.intersection(default_targets):
            catalogue.add(_shipped_folder(folder))
    return catalogue


def sponsor_rules(file: Path) -> Catalogue:
    return _read(file, FOLDERS["common"])


def catalogue_files(path: Path) -> list[Path]:
    if not path.is_dir():
        return [path]
    return sorted(file for file in path.iterdir() if file.suffix.lower() in (".yaml", ".yml"))


@cache
def _shipped_folder(name: str) -> Catalogue:
    catalogue = Catalogue()
    for file in sorted(Path(str(files("trialsql.sql")), "checks", "rules", name).glob("*.yaml")):
        catalogue.add(_read(file, FOLDERS[name]))
    return catalogue


def _read(file: Path, targets: tuple[Target, ...]) -> Catalogue:
    def stated() -> list[list[dict[str, Any]]]:
        parsed = _parse(file, targets)
        parts = (parsed.rules, parsed.silence)
        return [[each.model_dump(by_alias=True, exclude_unset=True) for each in part] for part in parts]

    rules, silence = cached("rules", [file, targets], stated)
    catalogue = Catalogue(list(map(Rule.model_validate, rules)), list(map(Silence.model_validate, silence)))
    for rule in catalogue.rules:
        rule._file = file
    return catalogue


def _parse(file: Path, targets: tuple[Target, ...]) -> Catalogue:
    raw = read_mapping(file)
    stated = parse(_CatalogueFile, raw)
    places: dict[str | int, dict[tuple[str | int, ...], int | str]] = {}
    for path, line in raw.places.items():
        if len(path) > 1 and path[0] == "rules":
            places.setdefault(path[1], {})[path[2:]] = line
    catalogue = Catalogue(silence=stated.silence)
    problems: list[Problem] = []
    for position, entry in enumerate(stated.rules):
        keys = {"for": list(targets)} | _folded(stated.defaults) | _folded(entry)
        try:
            for variant in _variants(keys, file, places[position][()]):
                catalogue.rules.append(parse(Rule, RawSpec(variant, file, places[position])))
        except SpecError as error:
            problems += error.problems
    if problems:
        raise SpecError(dict.fromkeys(problems))
    return catalogue


def _variants(keys: dict[str, Any], file: Path, line: int | str) -> Iterator[dict[str, Any]]:
    """The rule itself, or one for each of its variants, whose keys either replace the rule's or fill `$name`."""
    variants = keys.pop("variants", None) or [{}]
    if not isinstance(variants, list) or not all(isinstance(variant, dict) for variant in variants):
        raise SpecError("variants must be a list of mappings", "Write each as {id: x, name: y}.", file=file, place=line)
    known = {field.alias or name for name, field in Rule.model_fields.items()}
    for variant in map(_folded, variants):
        fillings = {name: str(value or "") for name, value in variant.items() if name not in known}
        yield _filled(keys | {name: value for name, value in variant.items() if name in known}, fillings)


def _filled(value: Any, fillings: dict[str, str]) -> Any:
    if isinstance(value, str):
        return re.sub(r"\$([A-Za-z_]+)", lambda name: fillings.get(name[1].lower(), name[0]), value)
    if isinstance(value, list):
        return [_filled(item, fillings) for item in value]
    if isinstance(value, dict):
        return {key: _filled(item, fillings) for key, item in value.items()}
    return value


def _folded(keys: dict[str, Any]) -> dict[str, Any]:
    return {fold_key(key): value for key, value in keys.items()}
