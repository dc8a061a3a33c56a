"""The starter spec: a place for each thing that the draft asks of its author."""

import hashlib
from collections import Counter
from collections.abc import Mapping
from importlib.resources import files
from typing import Any

from jinja2 import Environment, StrictUndefined

from trialsql.analyses.guide.content import Content
from trialsql.analyses.guide.crf import REASONS
from trialsql.analyses.guide.model import AuthoredText
from trialsql.analyses.guide.sections.domains import subject_datasets, uses_of
from trialsql.spec.yaml import flow_yaml

_SEAL = "# Once you edit this file, trialsql never rewrites it. It tells by this mark: {}\n"


def starter_spec(content: Content, inputs: Mapping[str, Any]) -> str:
    """The text of a guide spec for the author to fill in. `inputs` has the keys that say where the files are."""
    jinja = Environment(undefined=StrictUndefined, trim_blocks=True, lstrip_blocks=True, keep_trailing_newline=True)
    jinja.filters["yaml"] = flow_yaml
    template = (files("trialsql.analyses.guide") / "starter.yaml.j2").read_text(encoding="utf-8")
    todo = content.rows("todo")
    fields = dict.fromkeys((row["form"], row["label"]) for row in content.rows("not_submitted"))
    # An entry covers every severity of its rule, and every dataset if it names none.
    findings: Counter[tuple[str, str | None]] = Counter()
    for issue in content.issues:
        findings.update({(issue.rule, dataset): issue.findings for dataset in (issue.dataset, None)})
    body = jinja.from_string(template).render(
        id=content.spec.id,
        study=content.facts.study_id,
        inputs=inputs,
        asked={item["key"] for item in todo},
        requests={item["key"].removeprefix("text."): item["item"] for item in todo if item["key"].startswith("text.")},
        other_text=list(AuthoredText.model_fields),
        domains={row["dataset"]: uses_of(content, row) for row in subject_datasets(content)},
        reasons=REASONS,
        fields=fields,
        issues={(i.rule, i.dataset): i.title for i in content.issues if i.severity != "note"},
        findings=findings,
    )
    return _SEAL.format(_digest(body)) + body


def is_untouched(spec: str) -> bool:
    """Whether the text is still as `starter_spec` wrote it."""
    body = spec.partition("\n")[2]
    return spec == _SEAL.format(_digest(body)) + body


def _digest(text: str) -> str:
    return hashlib.sha256(text.encode()).hexdigest()[:10]
