"""Reads a SAS program statement by statement. It runs nothing, and refuses what could change a number."""

import re
from dataclasses import dataclass, field
from pathlib import Path

from trialsql.data.libraries import portable_path
from trialsql.data.value_format import Format
from trialsql.errors import Problem, SpecError, TrialSQLError
from trialsql.files import read_text
from trialsql.spec.macro import text as macro_text
from trialsql.spec.macro.parameters import PARAMETERS, setting
from trialsql.spec.macro.proc_format import read_statement
from trialsql.spec.raw import RawSpec, SpecFile

MOST_BYTES = 2_000_000
MOST_INCLUDED = 50
MACRO = "freqsubj1"

_SKIPPED = re.compile(r"(?:\s+|/\*.*?\*/|%?\*[^;]*;|;)*+", re.DOTALL)
_CALL = re.compile(rf"%{MACRO}\s*(?=\()", re.IGNORECASE)
_HARMLESS = re.compile(r"(run|quit|options?|ods|dm|title\d*|footnote\d*|%put|%global|%local)\b", re.IGNORECASE)


@dataclass
class Program:
    specs: list[RawSpec] = field(default_factory=list)
    variables: dict[str, str] = field(default_factory=dict)
    libraries: dict[str, str] = field(default_factory=dict)
    formats: dict[str, Format] = field(default_factory=dict)
    informats: dict[str, Format] = field(default_factory=dict)
    included: list[Path] = field(default_factory=list)


def read_specs(path: Path) -> SpecFile:
    program = read_program(path)
    if program == Program():
        raise SpecError("The program defines nothing", f"Add a %{MACRO.upper()} call.", file=path)
    for raw in program.specs:
        raw.included = program.included
    return SpecFile(program.specs, [] if program.specs else [f"{path} has no %{MACRO.upper()} call."])


def read_program(path: Path) -> Program:
    program = Program()
    _Reader(path, program).read()
    return program


class _Reader:
    def __init__(self, path: Path, program: Program) -> None:
        self.path = path
        self.program = program
        self.text = read_text(path, most_bytes=MOST_BYTES)

    def read(self) -> None:
        position = 0
        while (position := self._after_comments(position)) < len(self.text):
            try:
                call = _CALL.match(self.text, position)
                position = self._call(position, call.end()) if call else self._statement(position)
            except TrialSQLError as error:
                raise SpecError(p.at(self.path, self._line(position)) for p in error.problems) from None

    def _after_comments(self, position: int) -> int:
        skipped = _SKIPPED.match(self.text, position)
        return skipped.end() if skipped else position

    def _line(self, position: int) -> int:
        return self.text.count("\n", 0, position) + 1

    def _statement(self, start: int) -> int:
        pieces = macro_text.pieces(self.text, start)
        end = next((position for position, piece, depth in pieces if piece == ";" and not depth), len(self.text))
        statement = macro_text.without_comments(self.text[start:end]).strip()
        word = statement.split(None, 1)[0].lower()
        if _HARMLESS.match(statement) or re.fullmatch(r"proc\s+format\b(?!.*cntlin).*", statement, re.I | re.S):
            return end + 1
        if word not in ("%let", "libname", "value", "invalue", "%include", "%inc"):
            raise SpecError(
                f"The SAS statement `{' '.join(statement.split())[:50]}` cannot be run",
                f"Keep %{MACRO.upper()} calls, libname, %let, %include and PROC FORMAT's value and invalue.",
            )
        if word.startswith("%inc"):
            self._include(statement[len(word) :])
            return end + 1
        statement = macro_text.resolve(statement, self.program.variables)
        if word == "%let":
            self._let(statement[len(word) :])
        elif word == "libname":
            self._libname(macro_text.unquote(statement))
        else:
            name, found = read_statement(statement)
            (self.program.formats if word == "value" else self.program.informats)[name] = found
        return end + 1

    def _let(self, assignment: str) -> None:
        name, equals, value = assignment.partition("=")
        if not equals or not re.fullmatch(r"[A-Za-z_]\w*", name.strip()):
            raise SpecError("This %let is not of the form %let NAME = VALUE;", "Correct it.")
        _refuse_macro_functions(value)
        self.program.variables[name.strip().upper()] = value.strip()

    def _libname(self, statement: str) -> None:
        if re.fullmatch(r"libname\s+\w+(\s+(clear|list))?", statement, re.IGNORECASE):
            return
        form = rf"libname\s+(\w+)\s+(?:\w+\s+)?({macro_text.QUOTED})(\s+\w+\s*=.*)?"
        if not (match := re.fullmatch(form, statement, re.IGNORECASE | re.DOTALL)):
            raise SpecError("This libname does not name one folder in quotes", "Write it as libname adam 'FOLDER';")
        self.program.libraries[match[1].lower()] = macro_text.unquoted_string(match[2])

    def _include(self, reference: str) -> None:
        # The program that defines the macro is what trialsql stands in for.
        if MACRO in reference.lower():
            return
        reference = macro_text.unquote(macro_text.resolve(reference, self.program.variables))
        quoted = re.match(macro_text.QUOTED, reference)
        path = self.path.parent / portable_path(macro_text.unquoted_string(quoted[0] if quoted else reference))
        if not path.is_file():
            raise SpecError(f"The included program {path} does not exist", "Correct the path, or remove the line.")
        if len(self.program.included) >= MOST_INCLUDED:
            raise SpecError(f"Over {MOST_INCLUDED} programs are included", "Check that none includes itself.")
        self.program.included.append(path)
        _Reader(path, self.program).read()

    def _call(self, start: int, opening: int) -> int:
        end = macro_text.closing(self.text, opening)
        program = self.program
        raw = RawSpec({"kind": "occurrence"}, self.path, {(): self._line(start)}, key_names=PARAMETERS)
        raw.study = {
            "libraries": dict(program.libraries),
            "formats": dict(program.formats),
            "informats": dict(program.informats),
        }
        raw.debug = macro_text.unquote(program.variables.get("DEBUG", "")).upper() in ("Y", "YES", "1")
        for offset, argument in macro_text.split(self.text[opening + 1 : end], ","):
            line = self._line(self._after_comments(opening + 1 + offset))
            try:
                self._argument(raw, macro_text.without_comments(argument), line)
            except SpecError as error:
                raw.problems += [problem.at(self.path, line) for problem in error.problems]
        program.specs.append(raw)
        return end + 1

    def _argument(self, raw: RawSpec, argument: str, line: int) -> None:
        if not argument.strip():
            return
        name, equals, value = argument.partition("=")
        if not equals or not re.fullmatch(r"\w+", name.strip()):
            cause = f"`{' '.join(argument.split())[:50]}` is not of the form NAME=VALUE"
            raise SpecError(cause, "Put %str() round a value that holds a comma.")
        value = macro_text.resolve(value, self.program.variables)
        _refuse_macro_functions(value)
        key, given = setting(name, value)
        if (key,) in raw.places:
            raw.problems.append(Problem(f"{name.strip()} is given twice", "Keep one.", self.path, line))
        raw.places[key,] = line
        if key == "debug":
            raw.debug = str(given).upper() in ("Y", "YES", "1")
        else:
            raw.values[key] = given


def _refuse_macro_functions(value: str) -> None:
    found = [piece for _, piece, _ in macro_text.pieces(value)]
    for sign, name, opening in zip(found, found[1:], found[2:], strict=False):
        if sign == "%" and name[0].isalpha() and opening == "(":
            raise SpecError(f"The macro function %{name} cannot be run", "Write its result instead.")
