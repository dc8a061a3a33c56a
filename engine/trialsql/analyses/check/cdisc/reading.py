"""Finds and reads CDISC's rule files: YAML or JSON, alone, in a folder or in a zip."""

import json
import os
import re
import zipfile
import zlib
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path, PurePath
from typing import Any

from trialsql.analyses.check.cdisc.definition import RULE_ID, CdiscRule, Definition
from trialsql.analyses.check.cdisc.documents import yaml_documents
from trialsql.analyses.check.rule import Severity, Target
from trialsql.cache import cached
from trialsql.errors import DataError, Problem, SpecError, TrialSQLError
from trialsql.files import decode_text, read_text
from trialsql.formats.containers.compression import check_expansion
from trialsql.spec.model import parse
from trialsql.spec.raw import RawSpec, fold_key

MAX_BYTES = 20_000_000
_SUFFIXES = (".yml", ".yaml", ".json")
_CDISC_KEY = re.compile(r"""(?m)^(?:- | {2})?(?:Core|Check|Authorities) *:|"(?:Core|Check|Authorities)"\s*:""")
_CATALOGUE_KEY = re.compile(r"""(?im)^[{\s"]?"?(?:rules|silence|defaults)"? *:""")
_RULE_NAME = re.compile(r"(?i)rule|core[-_]\d+")


@dataclass
class RuleFile:
    """`name` is its path, which for a member of a zip goes on inside the zip. `problem` says why it has no text."""

    name: Path
    text: str = ""
    problem: Problem | None = None

    @property
    def is_catalogue(self) -> bool:
        """Whether it is in trialsql's own format."""
        return not _CDISC_KEY.search(self.text) and bool(_CATALOGUE_KEY.search(self.text))

    @property
    def is_cdisc(self) -> bool:
        return bool(_CDISC_KEY.search(self.text) or _RULE_NAME.fullmatch(self.name.stem)) and not self.is_catalogue


def rule_files(path: Path) -> list[RuleFile]:
    """CDISC's rule files at a path. Beside them, a file of no known format is taken for a damaged one."""
    if path.is_dir():
        found = [_from_disk(file) for file in sorted(_walk(path))]
    elif path.suffix.lower() == ".zip":
        found = list(_from_zip(path))
    else:
        file = RuleFile(path, read_text(path, most_bytes=MAX_BYTES))
        return [file] if file.is_cdisc or (path.suffix.lower() == ".json" and not file.is_catalogue) else []
    folders = {file.name.parent for file in found if file.is_cdisc}
    files = [file for file in found if file.name.parent in folders and not file.is_catalogue]
    if not files and not path.is_dir():
        raise DataError("It has none of CDISC's rule files", "Name a zip of rules in YAML or JSON.", file=path)
    return files


def cdisc_rules(files: list[RuleFile]) -> list[CdiscRule]:
    """The files' rules, with one broken rule for each that is malformed. A rule that is given twice runs once."""
    rules: dict[str, CdiscRule] = {}
    contents = cached("cdisc", [(file.name.suffix, file.text) for file in files], lambda: list(map(_content, files)))
    for file, content in zip(files, contents, strict=True):
        for rule in _rules_in(file, content):
            earlier = rules.get(rule.id.lower())
            if earlier and rule.definition and rule.definition == earlier.definition:
                continue
            if earlier and rule.definition and earlier.definition:
                rule = _broken(file, Problem(f"{rule.id} is also in {earlier.file}, which differs", "Keep one."))
            elif earlier and rule.definition:
                rules[rule.id.lower()], rule = rule, earlier
            if rule.id.lower() in rules:
                rule.id = f"{rule.id}.{len(rules) + 1}"
            rules[rule.id.lower()] = rule
    return list(rules.values())


def _walk(path: Path) -> Iterator[Path]:
    for folder, inner, names in os.walk(path):
        inner[:] = [name for name in inner if not _is_skipped(name)]
        yield from (Path(folder, name) for name in names if _may_be_rule(PurePath(name)))


def _may_be_rule(name: PurePath) -> bool:
    return name.suffix.lower() in _SUFFIXES and not any(map(_is_skipped, name.parts))


def _is_skipped(name: str) -> bool:
    """CDISC's repository also has drafts, test data and hidden settings."""
    return name.startswith((".", "__")) or name in ("Unpublished", "positive", "negative")


def _from_disk(path: Path) -> RuleFile:
    try:
        return RuleFile(path, read_text(path, most_bytes=MAX_BYTES))
    except TrialSQLError as error:
        return RuleFile(path, problem=error.problems[0])


def _from_zip(path: Path) -> Iterator[RuleFile]:
    try:
        with zipfile.ZipFile(path) as archive:
            members = [member for member in archive.infolist() if _may_be_rule(PurePath(member.filename))]
            check_expansion(path, path.stat().st_size, sum(member.file_size for member in members))
            for member in sorted(members, key=lambda member: member.filename):
                yield _from_member(archive, member, path / member.filename.lstrip("/"))
    except (zipfile.BadZipFile, OSError, NotImplementedError, ValueError) as error:
        raise DataError(f"It cannot be read as a zip ({error})", "Check the path and the file.", file=path) from None


def _from_member(archive: zipfile.ZipFile, member: zipfile.ZipInfo, name: Path) -> RuleFile:
    if member.file_size > MAX_BYTES:
        return RuleFile(name, problem=Problem(f"It has over {MAX_BYTES:,} bytes", "Split it."))
    try:
        return RuleFile(name, decode_text(archive.read(member)))
    except (zipfile.BadZipFile, zlib.error, EOFError, NotImplementedError, RuntimeError, ValueError) as error:
        return RuleFile(name, problem=Problem(f"It cannot be unpacked ({error})", "Make the zip again."))


def _content(file: RuleFile) -> str | None:
    """The file's rules as JSON, which is quick to read again. None if it is malformed."""
    try:
        return json.dumps(_entries(file))
    except TrialSQLError:
        return None


def _rules_in(file: RuleFile, content: str | None) -> Iterator[CdiscRule]:
    try:
        entries = json.loads(content) if content else _entries(file)
    except TrialSQLError as error:
        yield _broken(file, error.problems[0])
        return
    for entry in entries:
        try:
            yield _rule(file, parse(Definition, RawSpec(entry, file.name)))
        except TrialSQLError as error:
            core = RawSpec(entry).get("core")
            yield _broken(file, error.problems[0], RawSpec(core).get("id") if isinstance(core, dict) else None)


def _entries(file: RuleFile) -> list[dict[str, Any]]:
    if file.problem:
        raise SpecError([file.problem])
    documents = [_json(file.text)] if file.name.suffix.lower() == ".json" else yaml_documents(file.text)
    entries = [entry for each in documents for entry in (each if isinstance(each, list) else [each])]
    if not entries or not all(isinstance(entry, dict) for entry in entries):
        raise SpecError("It is not a rule", "A rule has the keys Core, Check, Scope and Outcome.")
    return [{fold_key(key): value for key, value in entry.items()} for entry in entries]


def _json(text: str) -> Any:
    try:
        content = json.loads(text)
        # An escape can stand for half a character, which no engine takes.
        json.dumps(content, ensure_ascii=False).encode()
    except json.JSONDecodeError as error:
        raise SpecError(f"This is not valid JSON: {error.msg}", "Export it again.", place=error.lineno) from None
    except (RecursionError, ValueError):
        raise SpecError("This is not valid JSON", "Export it again.") from None
    return content


def _rule(file: RuleFile, definition: Definition) -> CdiscRule:
    title = " ".join((definition.outcome.message or definition.description or definition.core.id).split())
    severity: Severity = "error" if definition.is_firm else "warning"
    return _built(file, definition.core.id, title, severity, refs=definition.public_ids, definition=definition)


def _broken(file: RuleFile, problem: Problem, stated_id: object = None) -> CdiscRule:
    name = file.name.parent.name if file.name.stem.lower() == "rule" else file.name.stem
    names = (str(stated_id or ""), re.sub(r"[^A-Za-z0-9_.-]+", "-", name), "rule-file")
    rule_id = next(name for name in names if re.fullmatch(RULE_ID, name))
    return _built(file, rule_id, "The rule's file is malformed", "error", problem=str(problem.at(file.name)))


def _built(file: RuleFile, rule_id: str, title: str, severity: Severity, **more: Any) -> CdiscRule:
    targets: list[Target] = ["sdtm", "send", "adam"]
    rule = CdiscRule.model_construct(id=rule_id, title=title, severity=severity, targets=targets, **more)
    rule._file = file.name
    return rule
