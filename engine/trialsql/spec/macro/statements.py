"""SAS's global statements, whose effect lasts until they are given again: titles, options and libnames."""

import re
from dataclasses import dataclass, field

from trialsql.errors import Problem, SpecError
from trialsql.spec.macro.escapes import PAGE_NUMBER
from trialsql.spec.macro.text import QUOTED, unquoted_string

Library = str | dict[str, str]

_TEXT_OPTION = (
    rf"(?P<justify>j|justify)\s*=\s*\w+|(?:bold|italic)\b"
    rf"|(?:h|height|ls|lspace)\s*=\s*[\d.]+\s*(?:pt|pct|in|cm|cells?)?"
    rf"|(?:f|font|c|color|bc|bcolor|u|underlin|box|bo|link)\s*=\s*(?:{QUOTED}|[\w.]+)"
)
_TITLE_PART = re.compile(rf"""\s*(?:{_TEXT_OPTION}|(?P<quoted>{QUOTED})(?!x\b)|(?P<word>[^\s'"]+))""", re.IGNORECASE)
# The options that change which records or text SAS reads, or their order, with the values that change nothing.
_OPTIONS = {
    "obs": ("max",),
    "firstobs": ("1", "min"),
    "sortseq": ("ascii",),
    "user": ("work",),
    "s": ("0", "max"),
    "s2": ("0", "max", "s"),
}
_SWITCHES = {"caps": "caps", "nocaps": "caps", "label": "nolabel", "nolabel": "nolabel"}
_NOTED_OPTIONS = {
    "fmtsearch": "formats come only from this program and from study.yaml",
    "yearcutoff": "a two-digit year is from 1926 to 2025",
}
_LIBNAME_OPTIONS = ("access", "compress", "outencoding", "outrep", "filelockwait", "cvpmultiplier", "cvpbytes")


@dataclass
class Setting:
    """A title, a footnote or an option. Its notes and problems count only for the calls made while it is set."""

    text: str = ""
    notes: list[str] = field(default_factory=list)
    problems: list[Problem] = field(default_factory=list)


@dataclass
class GlobalSettings:
    """What the statements so far have set. `lines` is by the word, title or footnote, and the number."""

    lines: dict[tuple[str, int], Setting] = field(default_factory=dict)
    options: dict[str, Setting] = field(default_factory=dict)
    escape: str | None = None

    def set_line(self, word: str, number: int, line: Setting) -> None:
        """A line cancels those with higher numbers."""
        self.lines = {key: kept for key, kept in self.lines.items() if key[0] != word or key[1] < number}
        self.lines[word, number] = line

    def set_escape(self, constant: str) -> None:
        in_hex = re.fullmatch(r"""['"]([0-9a-f]{2})['"]x""", constant, re.IGNORECASE)
        self.escape = chr(int(in_hex[1], 16)) if in_hex else unquoted_string(constant)
        if len(self.escape) != 1 or self.escape in "#@":
            raise SpecError(f"ods escapechar={constant[:20]} cannot be translated", "Use ods escapechar='^';")

    def texts(self, word: str) -> list[str]:
        return [line.text for key, line in self.lines.items() if key[0] == word and line.text]

    def in_effect(self) -> list[Setting]:
        return [*self.lines.values(), *self.options.values()]


def read_line(text: str) -> Setting:
    """The text of a TITLE or FOOTNOTE statement, without its fonts. Parts that are justified apart are joined."""
    parts = [""]
    position, end = 0, len(text.rstrip())
    while position < end:
        if not (found := _TITLE_PART.match(text, position)) or re.match(r"\w+=", found["word"] or ""):
            raise SpecError(f"This title or footnote cannot be read at `{text[position:].strip()[:40]}`", "Quote it.")
        position = found.end()
        if found["justify"]:
            parts.append("")
        elif found["quoted"]:
            parts[-1] += unquoted_string(found["quoted"])
        elif found["word"]:
            parts[-1] += found[0]
    if by_value := re.search(r"#by(val|var|line)\w*", " ".join(parts), re.IGNORECASE):
        raise SpecError(f"{by_value[0]} in a title or footnote cannot be translated", "Remove it.")
    kept = [part.strip() for part in parts if part.strip() and not PAGE_NUMBER.search(part)]
    notes = [
        f"`{part.strip()}` gives way to trialsql's own page numbers." for part in parts if PAGE_NUMBER.search(part)
    ]
    return Setting("   ".join(kept), notes)


def read_options(text: str) -> dict[str, Setting]:
    """By name, each option that matters, with why it stops a table or is noted; with neither if it is set back."""
    found: dict[str, Setting] = {}
    for name, value in re.findall(r"(\w+)\s*(?:=\s*(\([^)]*\)|\S+))?", text.lower()):
        written = f"{name}={value}" if value else name
        is_refused = _SWITCHES.get(name) == name or (name in _OPTIONS and value not in _OPTIONS[name])
        if is_refused:
            remedy = "Remove it, or set it back before the call. To select records, use Where."
            found[_SWITCHES.get(name, name)] = Setting(problems=[Problem(f"options {written} cannot be run", remedy)])
        elif name in _OPTIONS or name in _SWITCHES:
            found[_SWITCHES.get(name, name)] = Setting()
        elif name in _NOTED_OPTIONS:
            found[name] = Setting(notes=[f"options {written} has no effect: {_NOTED_OPTIONS[name]}."])
    return found


def read_libname(statement: str, known: dict[str, Library]) -> dict[str, Library]:
    """The library that a LIBNAME statement names, if any."""
    if re.fullmatch(r"libname\s+\w+(\s+(clear|list))?", statement, re.IGNORECASE):
        return {}
    place = rf"(?P<bare>{QUOTED})|\(\s*(?P<bracketed>{QUOTED}|\w+)\s*\)"
    form = rf"libname\s+(?P<name>\w+)\b\s*(?:\w+\s*)?(?:{place})(?P<options>\s*\w+\s*=.*)?"
    match = re.fullmatch(form, statement, re.IGNORECASE | re.DOTALL)
    folder = (match["bare"] or match["bracketed"]) if match else ""
    if not match or (folder[0] not in "'\"" and folder.lower() not in known):
        raise SpecError("This libname does not name one folder in quotes", "Write it as libname adam 'FOLDER';")
    library = unquoted_string(folder) if folder[0] in "'\"" else known[folder.lower()]
    for option, value in re.findall(rf"(\w+)\s*(?:=\s*({QUOTED}|\S+))?", (match["options"] or "").lower()):
        if option == "inencoding" and isinstance(library, str):
            if unquoted_string(value) not in ("any", "asciiany"):
                library = {"path": library, "encoding": unquoted_string(value)}
        elif option not in _LIBNAME_OPTIONS:
            raise SpecError(f"The libname option {option.upper()} cannot be translated", "Remove it.")
    return {match["name"].lower(): library}


def is_housekeeping(procedure: str, statement: str) -> bool:
    """Whether a statement of PROC DATASETS, or the PROC statement itself, leaves every library but WORK alone."""
    library = re.search(r"\b(?:lib|library|dd|ddname)\s*=\s*(\w+)", procedure, re.IGNORECASE)
    is_work = not library or library[1].lower() == "work"
    if statement == procedure:
        return is_work or not re.search(r"\bkill\b", procedure, re.IGNORECASE)
    if re.match(r"contents\b(?!.*\bout2?\s*=)", statement, re.IGNORECASE | re.DOTALL):
        return True
    return is_work and bool(re.match(r"(delete|save)\b", statement, re.IGNORECASE))
