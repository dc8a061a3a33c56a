"""A define.xml's value-level metadata and where clauses."""

from collections import defaultdict
from collections.abc import Iterator

from trialsql.formats.containers.xml import Element, attributes, children
from trialsql.formats.metadata import Row, whole_number, yes_or_no

Condition = tuple[str, str]

_RESULT_OF = {"QNAM": "QVAL", "TSPARMCD": "TSVAL", "TXPARMCD": "TXVAL", "PARAMCD": "AVAL"}


def referenced_item(reference: Element, items: dict[object, Row]) -> Row:
    """An ItemRef together with its ItemDef, if that exists."""
    given = attributes(reference)
    item = items.get(given.get("ItemOID", ""), {})
    return item | {
        "item_oid": given.get("ItemOID"),
        "mandatory": yes_or_no(given.get("Mandatory")),
        "has_no_data": bool(yes_or_no(given.get("HasNoData"))),
        "method_oid": given.get("MethodOID") or item.get("method_oid"),
        "line": item.get("line", reference.sourceline),
    }


def of_version_2(metadata: Element, rows: dict[str, list[Row]]) -> tuple[list[Row], list[Row]]:
    """The rows of define_values and define_where."""
    items = {item["oid"]: item for item in reversed(rows["define_items"])}
    users = defaultdict(list)
    for variable in rows["define_variables"]:
        users[variable.get("value_list_oid", "")].append(variable)
    values: list[Row] = []
    for value_list in children(metadata, "ValueListDef"):
        oid = attributes(value_list).get("OID", "")
        for reference, member in _members(value_list, items):
            clauses = [attributes(each).get("WhereClauseOID") for each in children(reference, "WhereClauseRef")]
            values += [
                member | {"dataset": user.get("dataset"), "variable": user.get("variable"), "where_oid": clause}
                for user in users.get(oid) or [{}]
                for clause in clauses or [None]
            ]
    datasets = {variable["item_oid"]: variable["dataset"] for variable in reversed(rows["define_variables"])}
    return values, [row for each in children(metadata, "WhereClauseDef") for row in _clause(each, items, datasets)]


def of_version_1(metadata: Element, rows: dict[str, list[Row]]) -> tuple[list[Row], list[Row]]:
    """The same rows for version 1.0, where an item's name is the value that it applies to."""
    items = {item["oid"]: item for item in reversed(rows["define_items"])}
    lists = {
        attributes(each).get("OID"): [member for _, member in _members(each, items)]
        for each in children(metadata, "ValueListDef")
    }
    by_dataset: dict[object, dict[str, Row]] = defaultdict(dict)
    for variable in rows["define_variables"]:
        if variable.get("variable"):
            by_dataset[variable["dataset"]][str(variable["variable"])] = variable
    values: list[Row] = []
    where: list[Row] = []
    for dataset, variables in by_dataset.items():
        for name, variable in variables.items():
            for member, described, conditions in _paths(lists, variable["value_list_oid"], name, variables):
                oid = f"WC.{dataset}.{described}." + ".".join(value for _, value in conditions)
                placed = {"dataset": dataset, "variable": described, "where_oid": oid if conditions else None}
                values.append(member | placed)
                where += [
                    {"where_oid": oid, "condition": number, "item_oid": variables[selector]["item_oid"]}
                    | {"dataset": dataset, "variable": selector, "comparator": "EQ", "value": value or None}
                    | {"line": member["line"]}
                    for number, (selector, value) in enumerate(conditions, 1)
                ]
    return values, where


def _paths(
    lists: dict[str | None, list[Row]], oid: object, holder: str, variables: dict[str, Row]
) -> Iterator[tuple[Row, str, list[Condition]]]:
    """Each item under a variable's list, with the variable that it describes and its conditions.

    A list hangs on the test code, on a category whose items each hold a list of tests, or in ADaM on the
    variable that it describes, with parameter codes as names.
    """
    test_code = next((name for name in variables if name.endswith("TESTCD")), None)
    selector = "PARAMCD" if "PARAMCD" in variables else holder
    for member in lists.get(str(oid), ()):
        name = str(member.get("name") or "")
        nested = lists.get(str(member.get("nested_list_oid")))
        if nested and test_code:
            # These files write NULL for a blank category.
            category = (holder, "" if name == "NULL" else name)
            for test in nested:
                yield test, _result_of(test_code, variables), [category, (test_code, str(test.get("name") or ""))]
        elif name.strip("*").upper() in ("ALL", "DEFAULT") and selector == "PARAMCD":
            yield member, _result_of(holder, variables), []
        else:
            yield member, _result_of(holder, variables), [(selector, name)]


def _result_of(holder: str, variables: dict[str, Row]) -> str:
    result = holder.removesuffix("TESTCD") + "ORRES" if holder.endswith("TESTCD") else _RESULT_OF.get(holder, holder)
    return result if result in variables else holder


def _members(value_list: Element, items: dict[object, Row]) -> Iterator[tuple[Element, Row]]:
    for position, reference in enumerate(children(value_list, "ItemRef"), 1):
        item = referenced_item(reference, items)
        placed = {
            "value_list_oid": attributes(value_list).get("OID"),
            "nested_list_oid": item.get("value_list_oid"),
            "value_order": whole_number(attributes(reference).get("OrderNumber", str(position))),
        }
        yield reference, item | placed


def _clause(clause: Element, items: dict[object, Row], datasets: dict[object, object]) -> Iterator[Row]:
    about = attributes(clause)
    for number, check in enumerate(children(clause, "RangeCheck"), 1):
        given = attributes(check)
        item_oid = given.get("ItemOID", "")
        for value in [(each.text or "").strip() for each in children(check, "CheckValue")] or [""]:
            yield {
                "where_oid": about.get("OID"),
                "condition": number,
                "item_oid": item_oid or None,
                "dataset": datasets.get(item_oid),
                "variable": items.get(item_oid, {}).get("variable"),
                "comparator": given.get("Comparator", "").upper() or None,
                "value": value or None,
                "comment_oid": about.get("CommentOID"),
                "line": check.sourceline,
            }
