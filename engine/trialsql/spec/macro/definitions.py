"""A program's own macros: %macro to %mend, and the arguments of a call."""

import re
from dataclasses import dataclass
from pathlib import Path

from trialsql.errors import SpecError
from trialsql.spec.macro.text import closing, split, statement_end, without_comments

_HEAD = re.compile(r"%macro\s+([A-Za-z_]\w*)\s*", re.IGNORECASE)
_BOUNDS = re.compile(r"/\*.*?\*/|%\*[^;]*;|%(macro|mend)\b", re.IGNORECASE | re.DOTALL)


@dataclass(frozen=True)
class Macro:
    """A macro that the program defines.

    `body` is its statements, after as many line breaks as stand before them in `path`.
    """

    name: str
    positional: list[str]
    defaults: dict[str, str]
    body: str
    path: Path

    def bind(self, arguments: str) -> dict[str, str]:
        """The text of each parameter that a call gives."""
        given: dict[str, str] = {}
        parts = [part.strip() for _, part in split(without_comments(arguments), ",")] if arguments.strip() else []
        for place, part in enumerate(parts):
            named = re.fullmatch(r"([A-Za-z_]\w*)\s*=(.*)", part, re.DOTALL)
            if named and (named[1].upper() in self.defaults or named[1].upper() in self.positional):
                name, part = named[1].upper(), named[2].strip()
            elif not named and place < len(self.positional):
                name = self.positional[place]
            elif not part:
                continue
            else:
                cause = f"The macro %{self.name} has no parameter for `{part[:40]}`"
                raise SpecError(cause, "Correct its name, or put %str() round a value that holds a comma or =.")
            if name in given:
                raise SpecError(f"{name} is given twice to %{self.name}", "Keep one.")
            given[name] = part
        return given


def read_definition(text: str, start: int, path: Path) -> tuple[Macro, int]:
    """The macro whose %macro statement is at `start`, and where its %mend statement ends."""
    if not (head := _HEAD.match(text, start)):
        raise SpecError("This %macro has no name", "Write it as %macro NAME(PARAMETERS);")
    end, parameters = head.end(), []
    if text[end : end + 1] == "(":
        end = closing(text, end)
        parameters = [part for _, part in split(without_comments(text[head.end() + 1 : end]), ",") if part.strip()]
    pairs = [parameter.partition("=") for parameter in parameters]
    positional = [name.strip().upper() for name, equals, _ in pairs if not equals]
    defaults = {name.strip().upper(): value.strip() for name, equals, value in pairs if equals}
    body_start, depth = statement_end(text, end) + 1, 1
    for bound in _BOUNDS.finditer(text, body_start):
        depth += {"macro": 1, "mend": -1}.get((bound[1] or "").lower(), 0)
        if not depth:
            body = "\n" * text.count("\n", 0, body_start) + text[body_start : bound.start()]
            return Macro(head[1].lower(), positional, defaults, body, path), statement_end(text, bound.start()) + 1
    raise SpecError(f"The macro %{head[1]} has no %mend", "End it with %mend;")
