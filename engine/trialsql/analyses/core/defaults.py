"""Gives a spec the shared keys that study.yaml sets under `defaults`."""

from dataclasses import replace
from pathlib import Path
from typing import Any

from trialsql.analyses.core.spec import DataSpec, TableSpec
from trialsql.data.libraries import portable_path
from trialsql.errors import Problem, SpecError, did_you_mean
from trialsql.spec.base import Spec
from trialsql.spec.raw import RawSpec, fold_key
from trialsql.spec.study import Study
from trialsql.spec.yaml import read_mapping

SHARED_KEYS = (*(key for key in TableSpec.model_fields if key not in Spec.model_fields), "by", "across")
# A spec that sets one of these has said the same thing in other words.
_SAID_BY = {"data": "query", "query": "data", "treatment": "group", "confidence": "alpha", "derive": "define"}
# The study's arms are not the levels of a survival spec's `group`.
_SAID_BY |= {"arms": "group", "total": "group"}
_PATH_KEYS = ("data", "adsl", "formats")


def with_defaults(raw: RawSpec, study: Study, model: type[Spec]) -> RawSpec:
    """The spec, with each default that its kind takes and that it does not set. A fault in one names study.yaml."""
    if raw.is_complete or not (study.file and study.settings.defaults and issubclass(model, DataSpec)):
        return raw
    written = read_mapping(study.file)
    values, places = dict(raw.values), dict(raw.places)
    for name, value in study.settings.defaults.items():
        key = fold_key(name)
        if key not in SHARED_KEYS:
            problem = Problem(f"{name} is not a key that the kinds share", did_you_mean(key, SHARED_KEYS))
            raise SpecError([written.locate(problem, ("defaults", key))])
        if key in model.model_fields and raw.get(key) is None and raw.get(_SAID_BY.get(key, key)) is None:
            values[key] = _from_folder(value, study.folder) if key in _PATH_KEYS else value
            places[key,] = f"{key} from {study.file.name}, line {written.places.get(('defaults', key))}"
    return replace(raw, values=values, places=places)


def _from_folder(value: Any, folder: Path) -> Any:
    """A path in study.yaml starts from its folder, not from the spec's."""
    if isinstance(value, list):
        return [_from_folder(item, folder) for item in value]
    if isinstance(value, str) and (path := folder / portable_path(value)).is_file():
        return str(path.resolve())
    return value
