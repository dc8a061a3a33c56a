"""Completes standards. The work is small and always done in DuckDB; any engine then gets the flat results."""

from collections.abc import Mapping, Sequence
from pathlib import Path

import pyarrow as pa

from trialsql.backends.duckdb import DuckDBEngine
from trialsql.cache import cached
from trialsql.compiler.steps import Steps
from trialsql.errors import DataError, Problem
from trialsql.formats.metadata import Row, columns, table
from trialsql.formats.standards.names import GENERAL_CLASSES, MODEL_OF, class_name
from trialsql.formats.standards.terminology import Release
from trialsql.log import Log
from trialsql.standards.catalog import Standard
from trialsql.standards.supplement import applicable, read_supplement

_VARIABLE = "variable label type role core max_length:int variable_order:int allowed:bool source"
SCHEMAS = {
    "standard_variables": columns(
        f"standard version class domain domain_label {_VARIABLE} listed:bool codelist format value_list pattern notes"
    ),
    "standard_codelists": columns("standard version domain variable codelist"),
    "standard_datasets": columns("standard version class domain domain_label structure source"),
    "standard_classes": columns(f"standard version class {_VARIABLE}"),
    "standard_changes": columns("standard from_version to_version domain variable change was now"),
}

_INPUTS = {
    "versions": columns("id:int standard version sponsor:bool lacks_model:bool"),
    "exported_variables": columns(
        "id:int entry:int class domain variable label type role core length:int position:int codelists format"
        " value_list notes"
    ),
    "exported_datasets": columns("id:int entry:int domain domain_label structure"),
    "supplement_domains": columns("id:int entry:int sponsor:bool domain class domain_label"),
    "supplement_variables": columns(
        "id:int entry:int sponsor:bool domain variable allowed:bool after label type role core max_length:int"
        " overflow:int reason origin"
    ),
}
_STEPS = ("listed", "domains", "model", "facts", "candidates", "measured", "completed")


def complete(
    standards: Sequence[Standard],
    *,
    supplements: Sequence[Path] = (),
    terminology: Sequence[Release] = (),
    custom_domains: Mapping[str, str] | None = None,
    log: Log | None = None,
) -> dict[str, pa.Table]:
    """The tables in SCHEMAS."""
    if not standards:
        return {name: schema.empty_table() for name, schema in SCHEMAS.items()}
    log = log or Log()
    for standard in standards:
        if standard.lacks_model:
            log.warning(_model_warning(standard))
    inputs = _inputs(standards, supplements, custom_domains or {})
    if supplements:
        # A sponsor's supplement is reviewed, and warned of, on every run.
        return _complete(inputs, terminology, log)
    sources = [inputs, *(release.path for release in terminology)]
    return cached("completed", sources, lambda: _complete(inputs, terminology, None))


def _complete(inputs: dict[str, list[Row]], terminology: Sequence[Release], review: Log | None) -> dict[str, pa.Table]:
    """Run the steps that complete the standards.

    With `review`, the supplement's faults are looked for, and its warnings go there.
    """
    with DuckDBEngine() as engine:
        for name, rows in inputs.items():
            engine.put(name, table(_INPUTS[name], rows))
        terms = [release.tables["terminology_terms"] for release in terminology]
        if terms:
            engine.put("terminology_terms", pa.concat_tables(terms))
        steps = Steps(engine, "standards", {"general": GENERAL_CLASSES, "has_terminology": bool(terms)})
        for name in _STEPS:
            steps.store(name, name)
        if review:
            _review_supplement(steps, review)
        return {name: steps.query(name).cast(schema) for name, schema in SCHEMAS.items()}


def _inputs(
    standards: Sequence[Standard], supplements: Sequence[Path], custom_domains: Mapping[str, str]
) -> dict[str, list[Row]]:
    supplement = read_supplement(supplements)
    custom: list[Row] = [
        {"domain": domain.upper(), "class": class_name(class_), "sponsor": None}
        for domain, class_ in custom_domains.items()
        # A longer name, such as QSMM, is a part of a domain that was split.
        if class_name(class_) in GENERAL_CLASSES and len(domain) == 2
    ]
    rows: dict[str, list[Row]] = {name: [] for name in _INPUTS}
    for number, standard in enumerate(standards):
        about = {"standard": standard.name, "version": standard.version, "sponsor": standard.sponsor}
        rows["versions"].append(about | {"id": number, "lacks_model": standard.lacks_model})
        for name, given in (("exported_variables", standard.variables), ("exported_datasets", standard.datasets)):
            rows[name] += [row | {"id": number, "entry": entry} for entry, row in enumerate(given)]
        for name, given in (("domains", supplement.domains + custom), ("variables", supplement.variables)):
            rows[f"supplement_{name}"] += [row | {"id": number} for row in applicable(given, *standard.follows)]
    return rows


def _model_warning(standard: Standard) -> str:
    wanted = MODEL_OF.get((standard.name, standard.version))
    model = f"SDTM {wanted}" if wanted else "its model"
    stand_in = f"SDTM {standard.model} and " if standard.model else ""
    return (
        f"{standard} came without {model}, so the variables that each class allows were taken from {stand_in}the "
        f"guide's own domains, and some may be missing. Add the export of {model}."
    )


def _review_supplement(steps: Steps, log: Log) -> None:
    found = steps.rows("supplement_faults")
    for row in (row for row in found if not row["is_error"]):
        log.warning(f"{row['origin']}: {row['cause']} {row['remedy']}")
    if problems := [Problem(row["cause"], row["remedy"], row["origin"]) for row in found if row["is_error"]]:
        raise DataError(problems)
