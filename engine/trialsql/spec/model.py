"""The base of every spec model, and validation that reports all faults with their lines."""

import re
from collections.abc import Mapping
from contextlib import suppress
from typing import Annotated, Any, TypeVar

from pydantic import BaseModel, BeforeValidator, ConfigDict, ValidationError, model_validator
from pydantic_core import ErrorDetails

from trialsql.errors import Problem, SpecError, did_you_mean
from trialsql.phrases import first_few
from trialsql.spec.raw import KeyPath, RawSpec, fold_key

_Item = TypeVar("_Item")
_Model = TypeVar("_Model", bound="Settings")

_MAX_KEYS_LISTED = 8
_NUMBERS = re.compile(r"[\d.]+(,? +[\d.]+)+")
_FORMS = {
    "string_type": "text",
    "list_type": "a list, as in [a, b]",
    "dict_type": "a mapping, as in {key: value}",
    "model_type": "a mapping, as in {key: value}",
    "bool_parsing": "true or false",
    "bool_type": "true or false",
    "int_parsing": "a whole number",
    "int_type": "a whole number",
    "float_parsing": "a number, with a point for decimals",
    "float_type": "a number",
}


def _as_list(value: Any) -> Any:
    return list(value) if isinstance(value, list | tuple) else [value]


def _folded(value: Any) -> Any:
    return fold_key(value) if isinstance(value, str) else value


# A list that may also be written as its one item.
OneOrMore = Annotated[list[_Item], BeforeValidator(_as_list)]
# A Literal choice that may be typed in any case.
Choice = Annotated[_Item, BeforeValidator(_folded)]


class Settings(BaseModel):
    """The base of every part of a spec. Keys ignore case, and a key without a value counts as not given."""

    model_config = ConfigDict(
        extra="forbid",
        coerce_numbers_to_str=True,
        allow_inf_nan=False,
        defer_build=True,
    )

    @model_validator(mode="before")
    @classmethod
    def _fold_keys(cls, given: Any) -> Any:
        given = cls.from_shorthand(given)
        if not isinstance(given, dict):
            return given
        folded = {fold_key(key): value for key, value in given.items() if value is not None}
        if len(folded) < sum(value is not None for value in given.values()):
            raise ValueError("A key is given twice, in different spellings. Keep one.")
        return folded

    @classmethod
    def from_shorthand(cls, given: Any) -> Any:
        """The mapping that a short form, such as a bare name, stands for."""
        return given


def parse(model: type[_Model], raw: RawSpec) -> _Model:
    """The model for a raw spec, or a SpecError with every fault in it."""
    parsed, problems = parse_valid_keys(model, raw)
    if problems or parsed is None:
        raise SpecError(problems)
    return parsed


def parse_valid_keys(model: type[_Model], raw: RawSpec) -> tuple[_Model | None, list[Problem]]:
    """The faults of a raw spec, and the model of its other keys, so that those can be checked against the data."""
    problems = list(raw.problems)
    try:
        return model.model_validate(raw.values), problems
    except ValidationError as error:
        details = error.errors()
    by_place = {tuple(_keys(detail)): detail for detail in reversed(details)}
    problems += [
        raw.locate(_explain(model, detail, raw.key_names), path) for path, detail in reversed(by_place.items())
    ]
    for faulty in (set(by_place), {path[:1] for path in by_place}):
        with suppress(ValidationError):
            return model.model_validate(_without(raw.values, faulty)), problems
    return None, problems


def _without(value: Any, faulty: set[KeyPath], path: KeyPath = ()) -> Any:
    if isinstance(value, dict):
        paths = {key: (*path, fold_key(key)) for key in value}
        return {key: _without(value[key], faulty, below) for key, below in paths.items() if below not in faulty}
    return [_without(item, faulty, (*path, n)) for n, item in enumerate(value)] if isinstance(value, list) else value


def _keys(detail: ErrorDetails) -> list[str | int]:
    """The error's path without the names that pydantic gives to the branches of a union."""
    branches = ("str", "bool", "int", "float")
    return [part for part in detail["loc"] if isinstance(part, int) or not ("[" in part or part in branches)]


def _explain(model: type[Settings], detail: ErrorDetails, spelled: Mapping[str, str]) -> Problem:
    names = [part for part in _keys(detail) if isinstance(part, str)]
    key = ".".join(spelled.get(name, name) for name in names)
    given = detail["input"]
    match detail["type"]:
        case "extra_forbidden":
            choices = [spelled.get(name, name) for name in _keys_beside(model, names)]
            return Problem(f"{key} is not a known key", did_you_mean(names[-1], choices))
        case "missing":
            return Problem(f"The key {key} is missing", "Add it.")
        case "value_error":
            return Problem(f"{key + ': ' if key else ''}{detail['ctx']['error']}")
        case "literal_error":
            choices = detail["ctx"]["expected"].replace(" or ", ", ").replace("'", "").split(", ")
            # A choice has been folded, which makes an underscore of the blank after a comma.
            typed = str(given).replace(",_", ", ")
            return Problem(f"{key} cannot be {typed}", did_you_mean(typed, choices))
        case "float_parsing" if isinstance(detail["loc"][-1], int) and _NUMBERS.fullmatch(str(given)):
            numbers = ", ".join(given.replace(",", " ").split())
            return Problem(f"{key} cannot be {_short(given)}", f"Write several as a list, as in [{numbers}].")
        case "string_type" if isinstance(given, dict):
            return Problem(f"{key} must be text", "Put quotes round text that holds a colon.")
        case "model_type" if names:
            keys = first_few(_keys_beside(model, [*names, ""]), _MAX_KEYS_LISTED)
            return Problem(f"{key} cannot be {_short(given)}", f"Give {_FORMS['model_type']}. Its keys: {keys}.")
        case form if form in _FORMS:
            return Problem(f"{key} cannot be {_short(given)}", f"Give {_FORMS[form]}.")
    return Problem(f"{key} cannot be {_short(given)}", f"{detail['msg'].replace('Input', 'It')}.")


def _short(value: object) -> str:
    text = "empty" if value is None else str(value)
    return text if len(text) <= 60 else f"{text[:57]}..."


def _keys_beside(model: type[Settings], names: list[str]) -> list[str]:
    for name in names[:-1]:
        fields = {field.alias or key: field for key, field in model.model_fields.items()}
        if name in fields:
            model = _nested_model(fields[name].annotation) or model
    return [field.alias or key for key, field in model.model_fields.items()]


def _nested_model(annotation: Any) -> type[Settings] | None:
    if isinstance(annotation, type) and issubclass(annotation, Settings):
        return annotation
    return next(filter(None, map(_nested_model, getattr(annotation, "__args__", ()))), None)
