"""Sorts the files that a user names into standards, and pairs each guide with its model."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from pathlib import Path

from trialsql.errors import DataError, SpecError
from trialsql.formats.containers.xml import is_xml
from trialsql.formats.define.reader import read_define
from trialsql.formats.metadata import Row
from trialsql.formats.standards.define import export_of
from trialsql.formats.standards.names import ADAM_CLASSES, MODEL_OF, guide_version, version_key
from trialsql.formats.standards.reader import Export, read_exports

_MODEL = "SDTM"
_SUFFIXES = (".csv", ".tsv", ".xlsx", ".xlsm", ".xls")


@dataclass
class Standard:
    """One version of a guide, of the model alone, or of a sponsor's standard.

    `model` is the version of the model whose variables it has, and `has_own_model` says whether that is the
    one that the guide is built on. `follows` is the CDISC guide and version whose supplement applies.
    """

    name: str
    version: str
    sponsor: bool
    follows: tuple[str, str | None]
    paths: list[Path] = field(default_factory=list)
    model: str | None = None
    has_own_model: bool = False
    variables: list[Row] = field(default_factory=list, repr=False)
    datasets: list[Row] = field(default_factory=list, repr=False)

    def __str__(self) -> str:
        return self.version if self.sponsor else f"{self.name} {self.version}"

    @property
    def lacks_model(self) -> bool:
        return self.name in ("SDTMIG", "SENDIG") and not self.has_own_model


def exports_in(path: Path) -> list[Export]:
    if not path.is_dir():
        return [export_of(read_define(path))] if is_xml(path) else read_exports(path)
    found = sorted(p for p in path.rglob("*") if p.suffix.lower() in _SUFFIXES and not p.name.startswith(("~$", ".")))
    if not found:
        raise DataError("It holds no workbooks or CSV files", "Name the files of a standard.", file=path)
    return [export for each in found for export in read_exports(each)]


def read_standards(paths: Iterable[Path]) -> list[Standard]:
    exports = [export for path in paths for export in exports_in(path)]
    by_key: dict[tuple[str | None, str], Standard] = {}
    for export in exports:
        if export.variables:
            standard = _new_standard(export)
            _merge(by_key.setdefault((standard.name, standard.version), standard), export)
    standards = list(by_key.values())
    for export in (export for export in exports if not export.variables):
        _attach_datasets(export, standards)
    models = [standard for standard in standards if standard.has_own_model and not standard.sponsor]
    used = [_give_model(standard, models) for standard in standards if standard.lacks_model]
    kept = [s for s in standards if not (s.name == _MODEL and any(s is model for model in used))]
    return sorted(kept, key=lambda s: (s.sponsor, s.name, version_key(s.version), s.version))


def choose(standards: list[Standard], version: str | None, prefer: str | None) -> list[Standard]:
    """One version of each CDISC guide, where either argument asks for one. A sponsor's standards always stay."""
    guides = [s for s in standards if not s.sponsor and s.name != _MODEL] or [s for s in standards if not s.sponsor]
    wanted = version or prefer
    if not wanted:
        return standards
    sponsors = [standard for standard in standards if standard.sponsor]
    matching = [guide for guide in guides if guide.version == guide_version(guide.name, wanted)]
    if (
        version
        and not matching
        and (guides or all(guide_version(None, version) != guide_version(None, s.version) for s in sponsors))
    ):
        held = ", ".join(map(str, standards))
        raise SpecError(f"The standards hold no version {version}", f"They hold {held}. Choose one, or add its file.")
    newest = {guide.name: guide for guide in guides}
    return [*(matching or newest.values()), *sponsors]


def _new_standard(export: Export) -> Standard:
    if export.name == _MODEL and export.version == "1.5" and any(row["domain"] == "BW" for row in export.variables):
        # CDISC published this model in one sheet with the guide for animal studies.
        return Standard("SENDIG", "3.1", False, ("SENDIG", "3.1"))
    if export.name:
        return Standard(export.name, export.version, False, (export.name, export.version))
    is_adam = any(row["class"] in ADAM_CLASSES for row in export.variables)
    return Standard("Sponsor", export.version, True, export.follows or ("ADaMIG" if is_adam else "SDTMIG", None))


def _merge(standard: Standard, export: Export) -> None:
    """A later file's domains take the place of an earlier one's."""
    replaced = {row["domain"] for row in export.variables}
    standard.variables = [row for row in standard.variables if row["domain"] not in replaced] + export.variables
    standard.datasets = export.datasets + standard.datasets
    standard.paths.append(export.path)
    if None in replaced:
        standard.has_own_model = True
        standard.model = export.model or MODEL_OF.get((standard.name, standard.version))


def _attach_datasets(export: Export, standards: list[Standard]) -> None:
    owners = [s for s in standards if (s.name, s.version) == (export.name, export.version)]
    owners = owners or [s for s in standards if s.sponsor and not export.name]
    if not owners:
        raise DataError("It lists datasets, but no variables", "Add the file of their variables.", file=export.path)
    for standard in owners:
        standard.datasets += export.datasets
        standard.paths.append(export.path)


def _give_model(guide: Standard, models: list[Standard]) -> Standard | None:
    """Give a guide its own model, else the newest earlier one: a later one would allow too many variables."""
    wanted = MODEL_OF.get((guide.name, guide.version))
    earlier = [m for m in models if m.model and (not wanted or version_key(m.model) <= version_key(wanted))]
    if not earlier:
        return None
    model = max(earlier, key=lambda candidate: version_key(candidate.model or ""))
    guide.model, guide.has_own_model = model.model, model.model == wanted
    guide.variables = guide.variables + [row for row in model.variables if not row["core"] or not row["domain"]]
    guide.paths += model.paths
    return model
