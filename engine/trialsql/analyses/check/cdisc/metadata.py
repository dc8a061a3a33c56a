"""What CDISC's rules can ask about a study beyond its records: the guide, the model, terminology and define.xml."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from functools import cached_property
from typing import Any

from trialsql.analyses.check.cdisc.expressions import subquery
from trialsql.analyses.check.cdisc.scope import class_of
from trialsql.analyses.check.domains import Domain, DomainPart
from trialsql.analyses.check.rule import Need
from trialsql.analyses.check.sources import Sources
from trialsql.analyses.check.study import CheckedStudy, NotRun
from trialsql.backends.engine import Engine
from trialsql.compiler.steps import Steps

Row = dict[str, Any]

# CORE's name for each column of our tables.
_LIBRARY = {"name": "variable", "order_number": "variable_order", "data_type": "type", "ccode": "codelist"}
_LIBRARY |= {name: name for name in ("label", "role", "core")}
_DEFINE = {"name": "variable", "order_number": "variable_order", "size": "length", "format": "display_format"}
_DEFINE |= {"origin_type": "origin", "source_type": "origin_source"}
_DEFINE |= {name: name for name in ("label", "data_type", "role", "length")}
_DEFINE_DATASET = {"name": "dataset", "location": "href"} | {n: n for n in ("label", "class", "domain", "structure")}
# The identifiers that take the place of USUBJID in the records of associated persons.
_ASSOCIATED = (("APID", "Req"), ("RSUBJID", "Exp"), ("RDEVID", "Perm"), ("SREL", "Req"))


class Metadata:
    """`has_values` says whether the study's distinct values have been read, which is not so for a standalone query."""

    def __init__(self, study: CheckedStudy, sources: Sources, engine: Engine, *, has_values: bool) -> None:
        self.study = study
        self._sources = sources
        self._steps = Steps(engine, "checks/cdisc")
        self._has_values = has_values
        self._tables: dict[tuple[str, str], dict[Any, list[Row]]] = {}

    def require(self, need: Need) -> None:
        if need in self._sources.lacking:
            raise NotRun(self._sources.lacking[need])

    def has(self, need: Need) -> bool:
        return need not in self._sources.lacking

    def whole_study(self) -> list[Domain]:
        self.require("study")
        return self.study.domains

    def link_values(self, domain: Domain, variable: str) -> set[str] | None:
        """The values of DOMAIN, RDOMAIN, IDVAR or QNAM, if known. They spare joins that would match nothing."""
        if not self._has_values:
            return None
        rows = self._rows("links", "variable")[variable]
        return {row["value"].strip() for row in rows if any(part.name == row["dataset"] for part in domain.parts)}

    def missing(self, domain: Domain) -> dict[str, bool]:
        """True for each variable that no record has a value of, and False for each that all have."""
        if not self._has_values:
            return {}
        parts = [self._rows("filled", "dataset")[name] for name, _ in domain.readable]
        records = sum(rows[0]["records"] for rows in parts if rows)
        filled: Counter[str] = Counter()
        for row in (row for rows in parts for row in rows):
            filled[row["variable"]] += row["populated"]
        return {name: not number for name, number in filled.items() if number in (0, records)}

    @cached_property
    def parsed_dates(self) -> str | None:
        """A query of every --DTC value of the study, parsed once for all the rules, if they are known."""
        if not self._has_values or self.study.linked_dm:
            return None
        self._steps.store("cdisc_dates", "dates")
        return subquery("stored_dates")

    @cached_property
    def standard_domains(self) -> dict[str, Row]:
        """The guide's own domains, each with its class and label."""
        self.require("standard")
        rows = (row for rows in self._rows("variables", "domain").values() for row in rows)
        return {row["domain"]: row for row in rows if row["listed"] and row["domain"] != "--"}

    def is_custom(self, domain: Domain) -> bool:
        return self._guide_name(domain) not in self.standard_domains

    def domain_label(self, domain: Domain) -> str | None:
        return self.standard_domains.get(self._guide_name(domain), {}).get("domain_label")

    def guide_variables(self, domain: Domain) -> list[Row]:
        """The variables that the guide, or the model behind it, allows in a domain, in order."""
        self.require("standard")
        rows = self._rows("variables", "domain")[self._guide_name(domain)]
        return self._for_associated(domain, rows or self._class_variables(domain))

    def model_variables(self, domain: Domain) -> list[Row]:
        """Those of its class, then any others that the guide gives it."""
        rows = [*self._for_associated(domain, self._class_variables(domain)), *self.guide_variables(domain)]
        if not rows:
            raise NotRun(f"The standard does not describe {domain.name}.")
        return list({row["variable"]: row for row in rows}.values())

    def all_guide_variables(self) -> list[str]:
        rows = self._rows("variables", "domain")
        return [row["variable"] for domain in self.standard_domains for row in rows[domain] if row["listed"]]

    def terms(self, codelist: str) -> list[Row]:
        """The terms of a codelist, named by its submission value or its code."""
        self.require("terminology")
        rows = self._steps.rows("metadata", subject="terms", codelist=codelist)
        if not rows:
            raise NotRun(f"The terminology has no codelist {codelist}.")
        return rows

    def releases(self, packages: Sequence[str]) -> list[str]:
        """The dates of the terminology that was given for these packages."""
        self.require("terminology")
        rows = self._rows("releases", "package")
        return sorted({row["release"] for name in packages for row in rows[name.upper()]})

    def dataset(self, part: DomainPart, domain: Domain) -> Row:
        """A dataset under CORE's names."""
        is_associated = domain.class_name == "Associated Persons"
        variables = tuple(v.name.upper() for v in part.table.variables if not v.companion_of) if part.table else ()
        return {
            "dataset_name": part.name,
            "dataset_label": part.table.label if part.table else None,
            "dataset_location": part.file,
            "dataset_size": part.bytes,
            "dataset_domain": domain.name,
            "dataset_columns": variables,
            "domain": domain.name,
            "filename": part.file,
            "is_ap": is_associated,
            "ap_suffix": domain.prefix if is_associated else None,
        }

    def defined_dataset(self, part: DomainPart, domain: Domain) -> Row:
        described = self._define("define_datasets", "dataset")
        found = next(iter(described[part.name] or described[domain.name]), {})
        variables = self._defined_variables(part, domain)
        keys = sorted((row for row in variables if row["key_sequence"]), key=lambda row: row["key_sequence"])
        row = {name: found.get(ours) for name, ours in _DEFINE_DATASET.items()}
        row |= {"has_no_data": bool(found.get("has_no_data")), "is_non_standard": _yes(found.get("non_standard"))}
        row |= {"key_sequence": _column(keys, "variable"), "variables": _column(variables, "variable")}
        return {f"define_dataset_{name}": value for name, value in row.items()}

    def variables(self, part: DomainPart, domain: Domain, *, as_defined: bool) -> list[Row]:
        """A dataset's variables under CORE's names, with what define.xml and the guide say of them, if given."""
        stored = {v.name.upper(): v for v in part.table.variables if not v.companion_of} if part.table else {}
        defined = {row["variable"]: row for row in self._defined_variables(part, domain)} if self.has("define") else {}
        guide = {row["variable"]: row for row in self.guide_variables(domain)} if self.has("standard") else {}
        rows = []
        for position, name in enumerate(defined if as_defined else stored, 1):
            row: Row = {"variable_name": name, "variable_order_number": position}
            if (variable := stored.get(name)) and not as_defined:
                row |= {"variable_name": variable.name, "variable_label": variable.label}
                row |= {"variable_size": variable.length, "variable_format": variable.format}
                row["variable_data_type"] = "Char" if variable.kind == "text" else "Num"
            if self.has("standard"):
                row |= {f"library_variable_{key}": guide.get(name, {}).get(ours) for key, ours in _LIBRARY.items()}
                row["library_variable_has_codelist"] = bool(row["library_variable_ccode"])
            if self.has("define"):
                row |= self._defined_variable(defined.get(name, {}))
            rows.append(row)
        return rows

    def extended_terms(self) -> list[Row]:
        """The terms that define.xml adds to CDISC's codelists, each with its codelist's name and code."""
        codelists = self._define("define_codelists", "oid")
        terms = self._define("define_terms", "extended")[True]
        return [codelist | term for term in terms for codelist in codelists[term["codelist_oid"]]]

    def _defined_variables(self, part: DomainPart, domain: Domain) -> list[Row]:
        variables = self._define("define_variables", "dataset")
        return variables[part.name] or variables[domain.name]

    def _defined_variable(self, found: Row) -> Row:
        codelist = next(iter(self._define("define_codelists", "oid")[found.get("codelist_oid")]), {})
        terms = self._define("define_terms", "codelist_oid")[found.get("codelist_oid")]
        row = {name: found.get(ours) for name, ours in _DEFINE.items()} | {
            "ccode": codelist.get("codelist_code"),
            "mandatory": _yes(found.get("mandatory")),
            "has_no_data": _yes(found.get("has_no_data")),
            "is_collected": found.get("origin") in ("Collected", "CRF"),
            "has_codelist": bool(found.get("codelist_oid")),
            "has_comment": bool(found.get("comment_oid")),
            "has_method": bool(found.get("method_oid")),
            "allowed_terms": _column(terms, "decode"),
            "codelist_coded_values": _column(terms, "term"),
            "codelist_coded_codes": _column(terms, "code"),
        }
        return {f"define_variable_{name}": value for name, value in row.items()}

    def _guide_name(self, domain: Domain) -> str:
        return domain.prefix if domain.class_name == "Associated Persons" else domain.standard_domain

    def _class_variables(self, domain: Domain) -> list[Row]:
        rows = self._rows("classes", "class")[class_of(domain)]
        return [row | {"variable": row["variable"].replace("--", domain.prefix)} for row in rows]

    def _for_associated(self, domain: Domain, rows: list[Row]) -> list[Row]:
        if domain.class_name != "Associated Persons" or not rows:
            return rows
        added = [{"variable": name, "core": core, "role": "Identifier"} for name, core in _ASSOCIATED]
        own = [row for row in rows if row["variable"] != "USUBJID"]
        after = next((n for n, row in enumerate(own, 1) if row["variable"].endswith("SEQ")), 2)
        return [*own[:2], added[0], *own[2:after], *added[1:], *own[after:]]

    def _rows(self, subject: str, key: str) -> dict[Any, list[Row]]:
        if (subject, key) not in self._tables:
            self._tables[subject, key] = _grouped(self._steps.rows("metadata", subject=subject), key)
        return self._tables[subject, key]

    def _define(self, table: str, key: str) -> dict[Any, list[Row]]:
        self.require("define")
        if (table, key) not in self._tables:
            assert self._sources.define
            self._tables[table, key] = _grouped(self._sources.define.tables[table].to_pylist(), key)
        return self._tables[table, key]


def _grouped(rows: list[Row], key: str) -> dict[Any, list[Row]]:
    groups = defaultdict(list)
    for row in rows:
        if row[key] is not None:
            groups[row[key]].append(row)
    return groups


def _column(rows: list[Row], name: str) -> tuple[Any, ...]:
    return tuple(row[name] for row in rows if row[name] is not None)


def _yes(flag: bool | None) -> str | None:
    return {True: "Yes", False: "No", None: None}[flag]
