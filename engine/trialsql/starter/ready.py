"""The ready specs beyond adverse events. Each is a template in specs/ready, filled in for what the data holds."""

import re
from collections.abc import Iterator
from functools import cache
from importlib.resources import files

from jinja2 import Environment, FileSystemLoader, StrictUndefined

from trialsql.backends.engine import Engine
from trialsql.compiler.quoting import literal
from trialsql.data.libraries import Library
from trialsql.spec.yaml import flow_yaml
from trialsql.starter.contents import Contents, FindingsDataset, SubjectDataset

# By the start of a dataset's name: the start of its specs' names and ids, and of their titles.
_FINDINGS = {"adlb": ("Laboratory", "Laboratory Tests"), "advs": ("Vital signs", "Vital Signs")}
_MAX_ENDPOINTS = 3

_Spec = tuple[str, str]


def ready_specs(adam: Library, engine: Engine) -> Iterator[_Spec]:
    """The file name and the text of each spec that the library has the variables for."""
    subjects = SubjectDataset(adam.table("adsl"), engine)
    yield from _subject_specs(adam, subjects)
    findings = list(_findings(adam, engine))
    for data in findings:
        wanted = {"by_visit": True, "shift": data.ranges, "abnormalities": data.ranges, "toxicity": data.grades}
        for name in (name for name, is_wanted in wanted.items() if is_wanted):
            yield _file_name(f"{data.id} {name}"), _filled(name, data=data)
    if liver := next((data for data in findings if data.enzymes and data.upper_limit), None):
        for name in ("liver_peaks", *(("hys_law", "edish") if liver.bilirubin else ())):
            yield _file_name(name), _filled(name, data=liver)
    if "adtte" in adam.names:
        yield from _survival_specs(Contents(adam.table("adtte"), engine), subjects)


def _subject_specs(adam: Library, subjects: SubjectDataset) -> Iterator[_Spec]:
    adae = adam.table("adae") if "adae" in adam.names else ()
    wanted = {
        "populations": subjects.flags,
        "disposition": subjects.discontinued,
        "demographics": subjects.first("AGE", "SEX"),
        "exposure": subjects.duration,
        "listing_deaths": subjects.died,
        "listing_discontinuations": subjects.discontinued,
        "listing_serious_events": "AESER" in adae,
    }
    for name in (name for name, is_wanted in wanted.items() if is_wanted):
        yield _file_name(name), _filled(name, subjects=subjects, adsl=subjects.table, adae=adae)


def _findings(adam: Library, engine: Engine) -> Iterator[FindingsDataset]:
    """A study that has no ADLB may have it in parts, such as ADLBC and ADLBH."""
    for start, (id, title) in _FINDINGS.items():
        parts = [name for name in sorted(adam.names) if re.fullmatch(rf"{start}\w?", name)]
        for name in [start] if start in adam.names else parts:
            suffix = "" if name == start else f" ({name.upper()})"
            if all(variable in adam.table(name) for variable in ("PARAMCD", "AVAL")):
                yield FindingsDataset(adam.table(name), engine, id + re.sub("[()]", "", suffix), title + suffix)


def _survival_specs(adtte: Contents, subjects: SubjectDataset) -> Iterator[_Spec]:
    endpoints = {row["PARAMCD"]: row["PARAM"] for row in adtte.counts("PARAMCD", "PARAM") if row["PARAMCD"]}
    for code in sorted(endpoints)[:_MAX_ENDPOINTS]:
        text = _filled("time_to_event", subjects=subjects, code=code, parameter=endpoints[code] or code)
        yield _file_name(f"time to event {code}"), text


def _file_name(words: str) -> str:
    return re.sub(r"\W+", "_", words.lower()) + ".yaml"


def _filled(template: str, **parameters: object) -> str:
    return _environment().get_template(f"{template}.yaml.j2").render(parameters)


@cache
def _environment() -> Environment:
    loader = FileSystemLoader(str(files("trialsql.specs") / "ready"))
    jinja = Environment(
        loader=loader, undefined=StrictUndefined, trim_blocks=True, lstrip_blocks=True, keep_trailing_newline=True
    )
    # Text is quoted alike in SAS and in SQL.
    jinja.filters.update(yaml=flow_yaml, sas=literal)
    return jinja
