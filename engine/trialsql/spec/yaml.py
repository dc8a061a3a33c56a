"""The YAML front end. Every scalar stays text until a model types it, so `id: 14.10` keeps its zero."""

import json
import re
from itertools import pairwise
from pathlib import Path
from typing import Any

from ruamel.yaml import YAML
from ruamel.yaml.error import MarkedYAMLError, YAMLError
from ruamel.yaml.nodes import MappingNode, Node, ScalarNode

from trialsql.errors import Problem, SpecError
from trialsql.files import read_text
from trialsql.spec.raw import KeyPath, RawSpec, SpecFile, fold_key

MAX_BYTES = 2_000_000
MAX_DEPTH = 30
MAX_VALUES = 200_000

# In SAS macro calls `#` separates values of these keys. In YAML it starts a comment.
_NAME_LISTS = {"levels", "subgroup", "treatment"}
_ARM_LISTS = {"total", "arms"}
_LINE_LISTS = {"title", "footnotes"}
_FORMAT_KEYS = {"format", "formats", "informat", "informats"}


def read_specs(path: Path) -> SpecFile:
    """The specs of a file, which `---` lines separate."""
    text = read_text(path, most_bytes=MAX_BYTES)
    specs = [_Converter(path, text).spec(node) for node in compose(path, text) if not is_null(node)]
    if not specs:
        raise SpecError("The file is empty", "A spec starts with a line such as `kind: occurrence`.", file=path)
    return SpecFile(specs)


def read_mapping(path: Path) -> RawSpec:
    """A file of settings, which may be empty."""
    text = read_text(path, most_bytes=MAX_BYTES)
    nodes = [node for node in compose(path, text) if not is_null(node)]
    if len(nodes) > 1:
        raise SpecError("The file holds several YAML documents", "Remove the --- lines.", file=path)
    return _Converter(path, text).spec(nodes[0]) if nodes else RawSpec({}, path)


def flow_yaml(value: object) -> str:
    """A value on one line. JSON is YAML, so only what YAML does not allow as it stands is escaped."""
    text = json.dumps(value, ensure_ascii=False)
    return re.sub(r"[\x7f-\x9f\u2028\u2029\ufffe\uffff]", lambda found: f"\\u{ord(found[0]):04x}", text)


def compose(path: Path, text: str) -> list[Node]:
    # Text pasted from a document may have no-break spaces where YAML needs plain ones.
    text = re.sub(r"(?m)^[ \xa0]*(-[ \xa0]+)?(\w+:[ \xa0]+)?", lambda start: start[0].replace("\xa0", " "), text)
    try:
        return list(YAML(typ="safe", pure=True).compose_all(text))
    except RecursionError:
        raise _too_deep(path, None) from None
    except MarkedYAMLError as error:
        line = error.problem_mark.line + 1 if error.problem_mark else None
        remedy = _remedy(str(error.problem), "".join(text.split("\n")[line - 1 : line]) if line else "")
        raise SpecError(f"This is not valid YAML: {error.problem}", remedy, file=path, place=line) from None
    except YAMLError as error:
        cause = f"This is not valid YAML: {str(error).splitlines()[0]}"
        raise SpecError(cause, "Save it as plain text.", file=path) from None


def _remedy(problem: str, line: str) -> str:
    if "\\t" in problem:
        return "Indent with spaces, not tabs."
    unquoted = re.sub(r'"[^"]*"', "", line)
    if re.search(r"(?<!\^)\{\w+\}", unquoted):
        return 'Put double quotes round the whole template, as in "{mean} ({sd})".'
    if problem.startswith("expected ','") and re.search(r"\([^()]*,", unquoted):
        return "Between braces or brackets a comma ends a value. Put double quotes round the whole value."
    return "Check the indentation, and put quotes round text that holds : # [ { or starts with a quote, @ or %."


def _too_deep(path: Path, line: int | None) -> SpecError:
    return SpecError(f"Values are nested over {MAX_DEPTH} deep", "Flatten them.", file=path, place=line)


def is_null(node: Node) -> bool:
    return isinstance(node, ScalarNode) and node.style is None and node.value in ("", "~", "null")


class _Converter:
    """Turns YAML's nodes into plain values, noting the line of each."""

    def __init__(self, path: Path, text: str) -> None:
        self.path = path
        self.lines = text.split("\n")
        self.raw = RawSpec({}, path)
        self.count = 0

    def spec(self, node: Node) -> RawSpec:
        if not isinstance(node, MappingNode):
            line = node.start_mark.line + 1
            raise SpecError("Lines of the form `key: value` are expected", "", file=self.path, place=line)
        self.raw.values = self._value(node, ())
        return self.raw

    def _value(self, node: Node, path: KeyPath) -> Any:
        line = node.start_mark.line + 1
        self.count += 1
        if len(path) > MAX_DEPTH:
            raise _too_deep(self.path, line)
        if self.count > MAX_VALUES:
            raise SpecError(f"It expands to over {MAX_VALUES:,} values", "Use fewer aliases.", file=self.path)
        self.raw.places.setdefault(path, line)
        if isinstance(node, ScalarNode):
            self._refuse_lost_values(node, path)
            return None if is_null(node) else node.value
        if isinstance(node, MappingNode):
            return self._mapping(node, path)
        return [self._value(item, (*path, position)) for position, item in enumerate(node.value)]

    def _mapping(self, node: MappingNode, path: KeyPath) -> dict[str, Any]:
        inherited: dict[str, Any] = {}
        mapping: dict[str, Any] = {}
        self._refuse_cut_values(node, path)
        for key, value in node.value:
            line = key.start_mark.line + 1
            if not isinstance(key, ScalarNode):
                self._problem("A key cannot be a list or a mapping", "Put quotes round text that holds { or [.", line)
            elif key.value == "<<":
                for parent in [value] if isinstance(value, MappingNode) else value.value:
                    if isinstance(parent, MappingNode):
                        inherited = self._value(parent, (*path, "<<")) | inherited
            elif key.value in mapping:
                self._problem(f"The key {key.value} is given twice", "Keep one.", line)
            else:
                self._refuse_cut_call(value)
                self.raw.places[*path, fold_key(key.value)] = line
                mapping[key.value] = self._value(value, (*path, fold_key(key.value)))
        return inherited | mapping

    def _refuse_lost_values(self, node: ScalarNode, path: KeyPath) -> None:
        if node.style is not None or not path or node.end_mark.line >= len(self.lines):
            return
        rest = self.lines[node.end_mark.line][node.end_mark.column :]
        if not (comment := re.fullmatch(r"(\s+)#\s*(\S.*?)\s*", rest)):
            return
        key = next(str(part) for part in reversed(path) if not isinstance(part, int))
        in_list = isinstance(path[-1], int)
        name = re.fullmatch(r"([A-Za-z_]\w*)\s*([@/#].*)?", comment[2])
        lost_names = key in _NAME_LISTS and name and (not in_list or name[1].isupper())
        lost_arms = key in _ARM_LISTS and node.value.lower() not in ("true", "false", "y", "n", "yes", "no")
        lost_lines = key in _LINE_LISTS and len(comment[1]) == 1
        if lost_names or (len(path) == 1 and (lost_arms or lost_lines)):
            self._problem(
                f"YAML drops `# {comment[2]}` as a comment",
                f"Write a list, as in {key}: [{node.value}, {comment[2].split('#')[0].strip()}], "
                "or move the comment to a line of its own.",
                node.end_mark.line + 1,
            )

    def _refuse_cut_values(self, node: MappingNode, path: KeyPath) -> None:
        """In `{covariates: SEX, BASE}`, BASE is a key without a value, which would count as not given."""
        # In a format, a value without a label is its own label.
        if not node.flow_style or _FORMAT_KEYS & set(path):
            return
        for (key, value), (bare, nothing) in pairwise(node.value):
            if not all(isinstance(each, ScalarNode) for each in (key, value, bare)) or is_null(value):
                continue
            if is_null(nothing) and not self._text_after(bare).startswith(":"):
                self._refuse_cut_call(value)
                whole = f"{value.value}, {bare.value}"
                cause = f"YAML ends the value of {key.value} at the comma, and drops `{bare.value}`"
                remedy = f'Write a list as [{whole}], text as "{whole}", or a key with its value.'
                raise SpecError(cause, remedy, file=self.path, place=bare.start_mark.line + 1)

    def _text_after(self, node: Node) -> str:
        return "".join(self.lines[node.end_mark.line :][:1])[node.end_mark.column :].lstrip()

    def _refuse_cut_call(self, node: Node) -> None:
        """Refuse a function call that YAML has split. Between braces a comma ends the value, even in `least(A, B)`."""
        if not isinstance(node, ScalarNode) or node.style or node.value.count("(") <= node.value.count(")"):
            return
        if self._text_after(node).startswith(","):
            cause = f"YAML ends the value `{node.value}` at the comma"
            raise SpecError(cause, "Put quotes round the whole value.", file=self.path, place=node.end_mark.line + 1)

    def _problem(self, cause: str, remedy: str, line: int) -> None:
        self.raw.problems.append(Problem(cause, remedy, self.path, line))
