"""One call of the macro as a spec."""

import re
from pathlib import Path

from trialsql.errors import Problem, SpecError
from trialsql.spec.macro.forms import translate_forms
from trialsql.spec.macro.parameters import PARAMETERS, setting
from trialsql.spec.macro.processor import Processor
from trialsql.spec.macro.statements import GlobalSettings
from trialsql.spec.macro.text import unquote
from trialsql.spec.raw import RawSpec

MACRO = "freqsubj1"

_YES = ("Y", "YES", "1")


def call_spec(
    path: Path, line: int, arguments: list[tuple[int, str]], processor: Processor, settings: GlobalSettings
) -> RawSpec:
    """The spec that one call of the macro gives. `arguments` has the line and the text of each NAME=VALUE."""
    raw = RawSpec({"kind": "occurrence"}, path, {(): line}, key_names=PARAMETERS)
    raw.debug = unquote(processor.variables.get("DEBUG", "")).upper() in _YES
    for own_line, argument in arguments:
        try:
            _add_argument(raw, argument, own_line, processor)
        except SpecError as error:
            raw.problems += [problem.at(path, own_line) for problem in error.problems]
    titles, footnotes = settings.texts("title"), settings.texts("footnote")
    if titles:
        raw.values["title"] = titles + [text for text in raw.values.get("title") or [] if text not in titles]
    if footnotes:
        given = raw.values.get("footnotes") or []
        raw.values["footnotes"] = given + [text for text in footnotes if text not in given]
    for each in settings.in_effect():
        raw.problems += each.problems
        raw.notes += each.notes
    raw.notes += dict.fromkeys(processor.notes)
    processor.notes.clear()
    translate_forms(raw, settings.escape)
    return raw


def _add_argument(raw: RawSpec, argument: str, line: int, processor: Processor) -> None:
    if not argument.strip():
        return
    name, equals, value = argument.partition("=")
    if not equals or not re.fullmatch(r"\w+", name.strip()):
        cause = f"`{' '.join(argument.split())[:50]}` is not of the form NAME=VALUE"
        raise SpecError(cause, "Put %str() round a value that holds a comma.")
    key, given = setting(name, processor.resolve(value))
    if (key,) in raw.places:
        raw.problems.append(Problem(f"{name.strip()} is given twice", "Keep one.", raw.file, line))
    raw.places[key,] = line
    if key == "debug":
        raw.debug = str(given).upper() in _YES
    else:
        raw.values[key] = given
