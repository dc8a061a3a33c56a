"""The fields of page headers and footers: their values in one run, and those that have none."""

from __future__ import annotations

from typing import TYPE_CHECKING

from trialsql.errors import Problem, did_you_mean
from trialsql.log import run_time
from trialsql.spec.page import PAGE_FIELDS, RUN_FIELDS, Page
from trialsql.spec.yaml import read_mapping

if TYPE_CHECKING:
    from trialsql.analyses.base import Run
    from trialsql.spec.base import Spec


def filled_page(spec: Spec, run: Run) -> Page:
    """The study's page under the spec's, with the run's fields. A field of the user's own wins."""
    page = run.study.settings.page.under(spec.page)
    values = {
        "program": _program(run),
        "datetime": run_time().strftime(page.date_format),
        "data": ", ".join(sorted({table.name.upper() for table in run.libraries.opened_tables()})),
        "id": spec.id,
    }
    used = {name: values[name] for name, _, _ in page.field_uses() if name in values}
    return page.model_copy(update={"fields": used | page.fields})


def check_fields(spec: Spec, run: Run) -> None:
    """Record each unknown field as a fault, in the file that uses it. In a bare list it is only a warning."""
    study = run.study
    known = [*RUN_FIELDS, *PAGE_FIELDS, *study.settings.page.fields, *spec.page.fields]
    for page in (spec.page, study.settings.page):
        for name, path, bare in page.field_uses():
            key, side = str(path[0]), path[1]
            replaced = page is not spec.page and side in getattr(spec.page, key).model_fields_set
            if name in known or replaced:
                continue
            raw = read_mapping(study.file) if study.file and page is not spec.page else run.raw
            cause = f"{{{name}}} in page.{key} is not a field of {spec.id}"
            remedy = f"{did_you_mean(name, known)} Your own go under page.fields."
            problem = raw.locate(Problem(cause, remedy), ("page", *path))
            if bare:
                run.log.warning(f"{problem} It is printed as typed.")
            else:
                run.problems.append(problem)


def _program(run: Run) -> str:
    """The spec's path from the study's folder, which is the same on every machine."""
    if not run.raw.file:
        return "Python"
    file, folder = run.raw.file.resolve(), run.study.folder.resolve()
    return file.relative_to(folder).as_posix() if file.is_relative_to(folder) else file.name
