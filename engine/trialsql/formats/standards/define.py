"""A sponsor's standard can be a define.xml or a workbook. These turn each into the other's rows."""

from trialsql.errors import DataError
from trialsql.formats.define.reader import Define
from trialsql.formats.define.tables import SCHEMAS
from trialsql.formats.metadata import Row, table
from trialsql.formats.standards.cells import role_name
from trialsql.formats.standards.names import ADAM_CLASSES, class_name
from trialsql.formats.standards.reader import Export, domain_name


def export_of(define: Define) -> Export:
    follows = (define.standard, define.standard_version) if define.standard else None
    # Most of these files are called define.xml, so the name inside tells them apart better.
    name = define.tables["define_study"]["study_name"][0].as_py() or define.path.stem
    export = Export(define.path, None, " ".join(filter(None, [name, *(follows or ())])), follows=follows)
    codes = {row["oid"]: row["codelist_code"] for row in define.tables["define_codelists"].to_pylist()}
    datasets = {row["oid"]: row for row in define.tables["define_datasets"].to_pylist() if row["dataset"]}
    variables = [row for row in define.tables["define_variables"].to_pylist() if row["variable"]]
    names = {(row["dataset_oid"], row["variable"]) for row in variables}
    domains = {}
    for oid, dataset in datasets.items():
        name = dataset["dataset"]
        # A split dataset, such as QSMM, has its domain's variables.
        is_split = dataset["known_class"] not in ADAM_CLASSES and (oid, f"{name[:2]}SEQ") in names
        domains[oid] = domain_name(name[:2] if is_split else name)
        label = dataset["label"] if domains[oid] == name else None
        export.datasets.append({"domain": domains[oid], "domain_label": label, "structure": dataset["structure"]})
    export.variables = [
        {
            "class": datasets[row["dataset_oid"]]["known_class"] or datasets[row["dataset_oid"]]["class"],
            "domain": domains[row["dataset_oid"]],
            "variable": row["variable"],
            "label": row["label"],
            "type": row["type"] or "Char",
            "role": role_name(row["role"]),
            "core": "Req" if row["mandatory"] else "Perm",
            "length": row["length"] if row["type"] == "Char" else None,
            "position": row["variable_order"],
            "codelists": codes.get(row["codelist_oid"]),
        }
        for row in variables
        if row["dataset_oid"] in datasets
    ]
    if not export.variables:
        raise DataError("It defines no variables", "Name a define.xml that describes datasets.", file=define.path)
    return export


def define_of(export: Export) -> Define:
    """A standard's workbook as a Define with just datasets and variables, so that the same rules check it."""
    labels = {row["domain"]: row["domain_label"] for row in export.datasets if row.get("domain_label")}
    datasets: dict[object, Row] = {}
    variables: list[Row] = []
    for row in (row for row in export.variables if row["domain"]):
        domain = row["domain"]
        dataset = {"oid": domain, "dataset": domain, "domain": domain, "label": labels.get(domain)}
        classes = {"class": row["class"], "known_class": class_name(str(row["class"]))}
        flags = {"has_no_data": False, "non_standard": False}
        datasets.setdefault(domain, dataset | classes | flags | {"dataset_order": len(datasets) + 1})
        variables.append(
            row
            | flags
            | {"dataset_oid": domain, "dataset": domain, "item_oid": f"{domain}.{row['variable']}"}
            | {"variable_order": row["position"] or len(variables) + 1, "mandatory": row["core"] == "Req"}
        )
    rows = {"define_datasets": list(datasets.values()), "define_variables": variables}
    tables = {name: table(schema, rows.get(name, ())) for name, schema in SCHEMAS.items()}
    standard, version = (export.name, export.version) if export.name else export.follows or (None, None)
    return Define(export.path, None, standard, version, tables)
