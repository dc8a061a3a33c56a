"""Imports run one way, and templates say what they are for."""

import ast
import subprocess
import sys
from collections import Counter

from tests.support.outside import ROOT

PACKAGE = ROOT / "engine" / "trialsql"
# These kinds import the core, and never each other.
SIBLINGS = ["analyses.survival", "analyses.summary", "analyses.listing", "analyses.occurrence"]
# A module may import from its own entry and from those after it.
LAYERS = [
    *("__main__", "cli", "__init__", "commands", "selfcheck", "starter", "spec_schema", "demo", "explore", "exchange"),
    *("refusals", "runner", "result", "provenance", "output_folder"),
    *("analyses.guide", "analyses.check", *SIBLINGS, "analyses", "models"),
    *("standards", "report", "spec", "data.libraries", "backends", "compiler", "data.table", "formats", "data"),
    *("cache", "manifest", "fingerprints", "files", "log", "errors"),
    *("phrases", "version"),
]


def layer(module):
    return next(number for number, name in enumerate(LAYERS) if f"{module}.".startswith(f"{name}."))


def imported(path):
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            assert not node.level, f"{path} has a relative import"
            yield from (f"{node.module}.{alias.name}" for alias in node.names)


def test_imports_run_one_way():
    upward = []
    for path in PACKAGE.rglob("*.py"):
        module = ".".join(path.relative_to(PACKAGE).with_suffix("").parts)
        for name in imported(path):
            assert not name.startswith("pandas"), module
            if name.startswith("trialsql.") and layer(name.removeprefix("trialsql.")) < layer(module):
                upward.append(f"{module} imports {name}")
    assert not upward


def modules_and_imports():
    for path in PACKAGE.rglob("*.py"):
        module = ".".join(path.relative_to(PACKAGE).with_suffix("").parts)
        yield from ((module, name.removeprefix("trialsql.")) for name in imported(path))


def test_only_a_kind_itself_imports_its_modules():
    named = [(module, name) for module, name in modules_and_imports() if name.startswith(tuple(SIBLINGS))]
    assert named
    assert [(module, name) for module, name in named if module.split(".")[:2] != name.split(".")[:2]] == []


def test_only_a_result_reads_its_analysis():
    readers = [path.name for path in PACKAGE.rglob("*.py") if "._analysis." in path.read_text(encoding="utf-8")]
    assert readers == ["result.py"]


def test_no_two_classes_share_a_name():
    trees = (ast.parse(path.read_text(encoding="utf-8")) for path in PACKAGE.rglob("*.py"))
    names = Counter(node.name for tree in trees for node in ast.walk(tree) if isinstance(node, ast.ClassDef))
    assert [name for name, count in names.items() if count > 1] == []


def test_every_template_states_its_purpose():
    templates = list((ROOT / "sql").rglob("*.sql"))
    assert len(templates) > 50
    assert [path.name for path in templates if "Purpose:" not in path.read_text(encoding="utf-8")] == []


def test_help_loads_no_heavy_library():
    code = "import sys, trialsql.cli; print({'duckdb', 'pyarrow', 'pydantic', 'sqlglot', 'jinja2'} & set(sys.modules))"
    assert subprocess.check_output([sys.executable, "-c", code], encoding="utf-8").strip() == "set()"


def test_no_conditional_expression_is_inside_another():
    nested = []
    for path in PACKAGE.rglob("*.py"):
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.IfExp) and any(isinstance(part, ast.IfExp) for part in (node.body, node.orelse)):
                nested.append(f"{path.relative_to(PACKAGE)}:{node.lineno}")
    assert nested == []
