"""Reads a SAS program statement by statement. It runs no step, and refuses what could change a number or a title."""

import re
from contextlib import suppress
from dataclasses import dataclass, field
from pathlib import Path

from trialsql.data.libraries import portable_path
from trialsql.data.value_format import Format
from trialsql.errors import SpecError, TrialSQLError
from trialsql.files import read_text
from trialsql.spec.macro import text as macro_text
from trialsql.spec.macro.calls import MACRO, call_spec
from trialsql.spec.macro.definitions import Macro, read_definition
from trialsql.spec.macro.proc_format import read_statement
from trialsql.spec.macro.processor import Processor
from trialsql.spec.macro.statements import (
    GlobalSettings,
    Library,
    Setting,
    is_housekeeping,
    read_libname,
    read_line,
    read_options,
)
from trialsql.spec.macro.text import QUOTED, unquote, unquoted_string
from trialsql.spec.raw import RawSpec, SpecFile

MAX_BYTES = 2_000_000
MAX_INCLUDED = 50
MAX_CALLS = 5_000
MAX_NESTED_CALLS = 20

_CALL = re.compile(r"%([A-Za-z_]\w*)\s*(?:/\*.*?\*/\s*)*", re.DOTALL)
_HARMLESS = re.compile(r"(run|quit)$|(dm|%put)\b|ods\b(?!.*\btext\s*=)", re.IGNORECASE | re.DOTALL)
_PROCEDURE = re.compile(r"proc\s+(printto|datasets|format(?!.*\b(cntlin|noreplace)\b))\b", re.IGNORECASE | re.DOTALL)


@dataclass
class Program:
    """What a SAS program has defined so far."""

    specs: list[RawSpec] = field(default_factory=list)
    libraries: dict[str, Library] = field(default_factory=dict)
    formats: dict[str, Format] = field(default_factory=dict)
    informats: dict[str, Format] = field(default_factory=dict)
    included: list[Path] = field(default_factory=list)
    macros: dict[str, Macro] = field(default_factory=dict)
    filerefs: dict[str, str] = field(default_factory=dict)
    settings: GlobalSettings = field(default_factory=GlobalSettings)
    processor: Processor = field(default_factory=Processor)
    procedure: str = ""
    statements: int = 0
    calls: int = 0


def read_specs(path: Path) -> SpecFile:
    program = read_program(path)
    if not program.statements:
        raise SpecError("The program defines nothing", f"Add a %{MACRO.upper()} call.", file=path)
    for raw in program.specs:
        raw.included = program.included
    return SpecFile(program.specs, [] if program.specs else [f"{path} has no %{MACRO.upper()} call."])


def read_program(path: Path) -> Program:
    program = Program()
    _ProgramReader(program, path, read_text(path, most_bytes=MAX_BYTES)).read()
    return program


class _ProgramReader:
    """Reads a file, or a macro's body. For a body, `caller` is the file and line of the outermost call."""

    def __init__(self, program: Program, path: Path, text: str, caller: tuple[Path, int] | None = None) -> None:
        self.program = program
        self.processor = program.processor
        self.path = path
        self.text = text
        self.caller = caller

    def read(self) -> None:
        position = 0
        while (start := macro_text.after_comments(self.text, position)) < len(self.text):
            try:
                self._refuse_live_comments(self.text[position:start])
                position = self._next(start)
            except TrialSQLError as error:
                raise SpecError(p.at(self.path, self._line(start)) for p in error.problems) from None

    def _line(self, position: int) -> int:
        return self.text.count("\n", 0, position) + 1

    def _refuse_live_comments(self, comments: str) -> None:
        starred = re.sub(r"/\*.*?\*/|%\*[^;]*;", "", comments, flags=re.DOTALL)
        if self.caller and (live := re.search(r"%(let|if|do)\b", starred, re.IGNORECASE)):
            raise SpecError(f"In a macro, SAS runs the {live[0]} in the * comment above", "Write it in /* */.")

    def _next(self, start: int) -> int:
        """Read what stands at `start`, and give its end."""
        self.program.statements += 1
        call = _CALL.match(self.text, start)
        name = call[1].lower() if call else ""
        if name == "macro":
            macro, end = read_definition(self.text, start, self.path)
            self.program.macros[macro.name] = macro
            self.processor.macro_names.add(macro.name)
            return end
        if call and name == MACRO and self.text.startswith("(", call.end()):
            return self._table(start, call.end())
        if call and name != MACRO and name in self.program.macros:
            return self._run(self.program.macros[name], start, call.end())
        end = macro_text.statement_end(self.text, start)
        self._statement(macro_text.without_comments(self.text[start:end]).strip(), self._line(start))
        return end + 1

    def _statement(self, statement: str, line: int) -> None:
        program = self.program
        word = re.split(r"(?<=.)[^\w]", statement, maxsplit=1)[0].lower()
        rest = statement[len(word) :]
        self._refuse_swallowed_call(word, rest)
        if word == "%let":
            self._let(self.processor.resolve(rest))
        elif word in ("%global", "%local"):
            scope = self.processor.variables.maps[-1 if word == "%global" else 0]
            for name in _names(unquote(self.processor.resolve(rest)), word):
                scope.setdefault(name, "")
        elif word in ("%include", "%inc"):
            self._include(rest)
        elif word == "libname":
            program.libraries |= read_libname(unquote(self.processor.resolve(statement)), program.libraries)
        elif word == "filename":
            self._filename(rest)
        elif word in ("value", "invalue", "picture"):
            written = statement if word == "picture" else unquote(self.processor.resolve(statement))
            name, found = read_statement(written, program.settings.escape)
            (program.informats if word == "invalue" else program.formats)[name] = found
        elif numbered := re.fullmatch(r"(title|footnote)([1-9]|10)?", word):
            program.settings.set_line(numbered[1], int(numbered[2] or 1), self._text_line(rest, line))
        elif word in ("option", "options"):
            for name, option in read_options(unquote(self.processor.resolve(re.sub(QUOTED, "''", rest)))).items():
                option.problems = [problem.at(self.path, line) for problem in option.problems]
                program.settings.options[name] = option
        elif word == "ods" and (escape := re.match(r"\s*escapechar\s*=?(.*)", rest, re.IGNORECASE | re.DOTALL)):
            program.settings.set_escape(unquote(self.processor.resolve(escape[1])))
        elif not self._changes_nothing(statement):
            raise SpecError(
                f"The SAS statement `{' '.join(statement.split())[:50]}` cannot be run",
                f"Keep %{MACRO.upper()} calls, libname, %let, %include, titles and PROC FORMAT's value and invalue.",
            )

    def _refuse_swallowed_call(self, word: str, rest: str) -> None:
        names = "|".join([MACRO, "let", *self.program.macros])
        if call := re.search(rf"(?m)^\s*(%(?:{names}))\b", re.sub(QUOTED, "", rest), re.IGNORECASE):
            raise SpecError(f"The {word} statement runs on into {call[1]}", "End it with a semicolon.")
        if word != "%let" and re.search(rf";\s*%{MACRO}\s*\(", rest, re.IGNORECASE):
            raise SpecError(f"A quote in the {word} statement takes in a later call", "Close it, or remove it.")

    def _changes_nothing(self, statement: str) -> bool:
        if _HARMLESS.match(statement):
            return True
        if _PROCEDURE.match(statement):
            self.program.procedure = statement
        elif statement.lower().startswith("proc"):
            return False
        procedure = self.program.procedure.lower()
        if re.match(r"proc\s+datasets", procedure):
            return is_housekeeping(*(self.processor.resolve(text).lower() for text in (procedure, statement)))
        lists_formats = re.match(r"proc\s+format", procedure) and re.match(r"(select|exclude)\b", statement, re.I)
        return procedure == statement.lower() or bool(lists_formats)

    def _let(self, assignment: str) -> None:
        name, equals, value = assignment.partition("=")
        if not equals or not re.fullmatch(r"[A-Za-z_]\w*", unquote(name)):
            raise SpecError("This %let is not of the form %let NAME = VALUE;", "Correct it.")
        self.processor.let(unquote(name).upper(), value.strip())

    def _text_line(self, text: str, line: int) -> Setting:
        try:
            return read_line(unquote(self.processor.resolve(text)))
        except SpecError as error:
            return Setting(problems=[problem.at(self.path, line) for problem in error.problems])

    def _filename(self, rest: str) -> None:
        """Record a FILENAME statement.

        Only %include can use a fileref, so one that names no plain file is refused there.
        """
        self.program.filerefs.pop("".join(rest.lower().split()[:1]), None)
        with suppress(SpecError):
            if named := re.match(rf"(\w+)\s*({QUOTED})", unquote(self.processor.resolve(rest))):
                self.program.filerefs[named[1].lower()] = unquoted_string(named[2])

    def _include(self, references: str) -> None:
        # The program that defines the macro is what trialsql stands in for, so it need not be there.
        own = rf"""(?:"[^"]*|'[^']*|\w+\s*\(\s*['"]?)?(?<![^\W_]){MACRO}(?:\.sas)?(?:['"]\s*\)?|\s*\)|(?!\S))"""
        references = re.sub(rf"(?<!\S){own}", "", references, flags=re.IGNORECASE)
        try:
            text = unquote(self.processor.resolve(references))
        except SpecError:
            if re.fullmatch(rf'\s*"[^"]*{MACRO}[^"/\\]*"\s*(/.*)?', references, re.IGNORECASE):
                return
            raise
        for quoted, fileref, member in re.findall(rf"({QUOTED})|/.*|([\w.]+)\s*(?:\(([^)]*)\))?", text, re.DOTALL):
            if not quoted and not fileref:
                continue
            name = unquoted_string(quoted) if quoted else self.program.filerefs.get(fileref.lower(), fileref)
            path = (self.caller[0] if self.caller else self.path).parent / portable_path(name)
            if member := unquoted_string(member):
                path /= member if "." in member else f"{member}.sas"
            self._read_included(path)

    def _read_included(self, path: Path) -> None:
        text = read_text(path, most_bytes=MAX_BYTES) if path.is_file() else None
        if MACRO in path.name.lower() and (text is None or re.search(rf"%macro\s+{MACRO}\b", text, re.IGNORECASE)):
            return
        if text is None:
            raise SpecError(f"The included program {path} does not exist", "Correct the path, or remove the line.")
        if len(self.program.included) >= MAX_INCLUDED:
            raise SpecError(f"Over {MAX_INCLUDED} programs are included", "Check that none includes itself.")
        self.program.included.append(path)
        _ProgramReader(self.program, path, text).read()

    def _run(self, macro: Macro, start: int, end: int) -> int:
        self.program.calls += 1
        variables = self.processor.variables
        if self.program.calls > MAX_CALLS or len(variables.maps) > MAX_NESTED_CALLS:
            raise SpecError(f"The macro %{macro.name} is called too often", "Check that it does not call itself.")
        arguments = ""
        if self.text.startswith("(", end):
            opening, end = end, macro_text.closing(self.text, end) + 1
            arguments = self.text[opening + 1 : end - 1]
        given = {name: self.processor.resolve(text).strip() for name, text in macro.bind(arguments).items()}
        self.processor.variables = variables.new_child(dict.fromkeys(macro.positional, "") | given)
        for name, default in macro.defaults.items():
            if name not in given:
                self.processor.variables[name] = self.processor.resolve(default)
        _ProgramReader(self.program, macro.path, macro.body, self.caller or (self.path, self._line(start))).read()
        self.processor.variables = variables
        return end

    def _table(self, start: int, opening: int) -> int:
        end = macro_text.closing(self.text, opening)
        program = self.program
        path, line = self.caller or (self.path, self._line(start))
        arguments = []
        for offset, argument in macro_text.split(self.text[opening + 1 : end], ","):
            own_line = self._line(macro_text.after_comments(self.text, opening + 1 + offset))
            arguments.append((line if self.caller else own_line, macro_text.without_comments(argument)))
        raw = call_spec(path, line, arguments, self.processor, program.settings)
        raw.study = {
            "libraries": dict(program.libraries),
            "formats": dict(program.formats),
            "informats": dict(program.informats),
        }
        program.specs.append(raw)
        return end + 1


def _names(text: str, word: str) -> list[str]:
    if not re.fullmatch(r"[\w\s]*", text):
        raise SpecError(f"This {word} is not a list of names", "Give values with %let.")
    return text.upper().split()
