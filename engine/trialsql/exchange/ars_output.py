"""Describes a table as an ARS output: its analysis set, subsets, groupings, methods and analyses."""

from collections.abc import Sequence
from dataclasses import replace

from trialsql.analyses.core.results import Grouping, Measure, Method, Operation
from trialsql.exchange.ars_results import Json, operation_result
from trialsql.exchange.common import PURPOSE, REASON, new_id, population_criteria
from trialsql.result import DescribedResult
from trialsql.spec.criteria import Compound, Criteria, Criterion, conditions, read_where
from trialsql.version import VERSION

_PROVISO = ", by the rules in the output's program"
_SIZES = Method("N", "Subjects in the analysis set", "The denominators.", (Operation("n", "Count of subjects", "XX"),))


class OutputWriter:
    """Adds one result to a reporting event. Every id starts with the result's own."""

    def __init__(self, event: Json, result: DescribedResult) -> None:
        self.event = event
        self.result = result
        self.description = result.description
        self.prefix = new_id(result.id, {output["id"] for output in event.get("outputs", [])})
        self.analyses: list[Json] = []
        self._sizes: dict[Grouping | None, Json] = {}

    def add(self) -> None:
        """A listing computes nothing, so it is an output with its program and no analysis."""
        if not self.description.is_listing:
            self._add_analyses()
        self._list()

    def _add_analyses(self) -> None:
        population, adsl = self.description.population, self.description.adsl
        assert population and adsl
        self.analysis_set = self._selection("analysisSets", "Set", [population], *population_criteria(population, adsl))
        for measure in map(self._marked, self.description.measures):
            analysis = self._analysis(measure)
            if "pct" in measure.method.statistics:
                under = analysis if "denom" in measure.method.statistics else self._denominators(measure)
                analysis["referencedAnalysisOperations"] = [
                    {"referencedOperationRelationshipId": f"{analysis['methodId']}.{role}", "analysisId": source["id"]}
                    for role, source in (("NUMERATOR", analysis), ("DENOMINATOR", under))
                ]

    def _marked(self, measure: Measure) -> Measure:
        """The measure, whose method needs the program if ARS's terms would be read as other data or denominators."""
        method = measure.method
        # ARS names datasets without their libraries.
        is_elsewhere = self.description.adsl and self.description.adsl.library != self.description.data.library
        is_misread = is_elsewhere or self._has_other_subjects or self._hides_who_is_compared(measure)
        if method.needs_program or not is_misread:
            return measure
        return replace(measure, method=replace(method, key=f"{method.key}.Ruled", needs_program=True))

    @property
    def _has_other_subjects(self) -> bool:
        return bool(self.description.adsl and self.description.adsl.name.upper() != "ADSL")

    def _hides_who_is_compared(self, measure: Measure) -> bool:
        """A test names no denominators. A reader takes ADSL's conditions and groupings to narrow them.

        In a test on ADSL itself they define the outcome instead, unless they are on the arm.
        """
        if not measure.compared or measure.variable != "USUBJID":
            return False
        parts = (part for where in measure.wheres for part in read_where(where)[0])
        tested = [{condition.variable for condition in conditions(part)} for part in parts]
        data = self.description.data
        if (measure.dataset or data.name.upper()) == "ADSL":
            return bool(measure.subgroup) or set(self.description.treatments) in tested
        is_grouped = any(grouping.dataset == "ADSL" for grouping in measure.groupings)
        return is_grouped or any(all(name not in data for name in names) for names in tested)

    def _denominators(self, measure: Measure) -> Json:
        if measure.subgroup not in self._sizes:
            sizes = {(c["subgroup"], c["column_label"]): {**c, "n": c["denom"], "groups": ()} for c in measure.cells}
            name = "Subjects by Treatment" + (f" and {measure.subgroup.name}" if measure.subgroup else "")
            method = replace(_SIZES, needs_program=self._has_other_subjects)
            counted = Measure(name, method, list(sizes.values()), subgroup=measure.subgroup, dataset="ADSL")
            self._sizes[measure.subgroup] = self._analysis(counted)
        return self._sizes[measure.subgroup]

    def _method(self, method: Method) -> Json:
        identifier = f"{self.prefix}.{method.key}"
        operations: dict[str, Json] = {
            operation.statistic: {
                "id": f"{identifier}.{operation.statistic}",
                "name": operation.name + _PROVISO * method.needs_program,
                "order": order,
                "resultPattern": operation.pattern,
            }
            for order, operation in enumerate(method.operations, 1)
        }
        if "pct" in operations:
            under = f"{identifier}.denom" if "denom" in operations else f"{self.prefix}.{_SIZES.key}.n"
            operations["pct"]["referencedOperationRelationships"] = [
                {
                    "id": f"{identifier}.{role}",
                    "referencedOperationRole": {"controlledTerm": role},
                    "operationId": source,
                }
                for role, source in (("NUMERATOR", f"{identifier}.n"), ("DENOMINATOR", under))
            ]
        about = {"name": method.name, "description": method.description, "operations": list(operations.values())}
        return self._keep("methods", {"id": identifier, **about})

    def _analysis(self, measure: Measure) -> Json:
        arms, method = self._arms(measure.compared or list(self.description.columns)), self._method(measure.method)
        others = [self._driven(grouping) for grouping in (measure.subgroup, *measure.groupings) if grouping]
        arm_ids = {} if measure.compared else {group["name"]: {"groupId": group["id"]} for group in arms["groups"]}
        results = []
        for cell in measure.cells:
            values = [*([cell["subgroup"]] if measure.subgroup else []), *cell["groups"]]
            chosen = [{"groupingId": arms["id"], **arm_ids.get(cell["column_label"], {})}]
            chosen += [{"groupingId": g["id"], "groupValue": value} for g, value in zip(others, values, strict=True)]
            results += [
                operation_result(f"{method['id']}.{each.statistic}", each.pattern, chosen, cell, each.statistic)
                for each in measure.method.operations
            ]
        subset = self._subset(measure)
        analysis = {
            "id": f"{self.prefix}.An{len(self.analyses) + 1}",
            "name": measure.name,
            "reason": {"controlledTerm": REASON},
            "purpose": {"controlledTerm": PURPOSE},
            "methodId": method["id"],
            "dataset": measure.dataset or self.description.data.name.upper(),
            "variable": measure.variable,
            **({"analysisSetId": self.analysis_set} if self.analysis_set else {}),
            **({"dataSubsetId": subset} if subset else {}),
            "orderedGroupings": [
                {"order": order, "groupingId": grouping["id"], "resultsByGroup": order > 1 or not measure.compared}
                for order, grouping in enumerate([arms, *others], 1)
            ],
            "results": results,
        }
        self.analyses.append(analysis)
        return self._keep("analyses", analysis)

    def _arms(self, labels: Sequence[str]) -> Json:
        """A grouping of columns. By period, a subject is in a column if any of the treatments is."""
        identifier = f"{self.prefix}.Arms" + "".join(
            f".{list(self.description.columns).index(label) + 1}" for label in labels
        )
        variables = self.description.treatments
        groups = []
        for order, label in enumerate(labels, 1):
            values = tuple(self.description.columns[label])
            tests = tuple(Criterion(name, "EQ" if len(values) == 1 else "IN", values, "ADSL") for name in variables)
            clause = self._clause(tests[0] if len(tests) == 1 else Compound("OR", tests), 1, order)
            groups.append({"id": f"{identifier}.Group{order}", "name": label, **clause})
        about = {"groupingDataset": "ADSL", "groupingVariable": variables[0], "groups": groups}
        return self._keep("analysisGroupings", {"id": identifier, "name": "Treatment", "dataDriven": False, **about})

    def _driven(self, grouping: Grouping) -> Json:
        dataset, variable = grouping.dataset, grouping.variable.upper()
        about = {"name": grouping.name, "dataDriven": True, "groupingDataset": dataset, "groupingVariable": variable}
        return self._keep("analysisGroupings", {"id": f"{self.prefix}.{dataset}.{variable}", **about})

    def _subset(self, measure: Measure) -> str | None:
        read = list(map(read_where, measure.wheres))
        parts = [part for found, _ in read for part in found]
        complete = not measure.sql_wheres and all(whole for _, whole in read)
        texts = [*measure.wheres, *measure.sql_wheres]
        return self._selection("dataSubsets", f"Subset{measure.subset}", texts, parts, complete)

    def _selection(
        self, section: str, name: str, texts: list[str], parts: list[Criteria], complete: bool
    ) -> str | None:
        """A filter that ARS cannot express is given in words alone, since part of it would mislead."""
        if complete and not parts:
            return None
        text = texts[0] if len(texts) == 1 else " and ".join(f"({text})" for text in texts)
        selection = {"id": f"{self.prefix}.{name}", "name": text, "level": 1, "order": 1}
        if complete:
            whole = parts[0] if len(parts) == 1 else Compound("AND", tuple(parts))
            selection |= self._clause(whole, 1, 1, of_subjects=section == "analysisSets")
        else:
            selection["description"] = f"ARS has no form for this condition: {text}"
        return str(self._keep(section, selection)["id"])

    def _clause(self, criteria: Criteria, level: int, order: int, *, of_subjects: bool = False) -> Json:
        if isinstance(criteria, Compound):
            inner = [self._clause(p, level + 1, n, of_subjects=of_subjects) for n, p in enumerate(criteria.parts, 1)]
            return {
                "level": level,
                "order": order,
                "compoundExpression": {"logicalOperator": criteria.operator, "whereClauses": inner},
            }
        in_events = not of_subjects and criteria.variable in self.description.data
        dataset = criteria.dataset or (self.description.data.name.upper() if in_events else "ADSL")
        condition = {"dataset": dataset, "variable": criteria.variable, "comparator": criteria.comparator}
        return {"level": level, "order": order, "condition": condition | {"value": list(criteria.values)}}

    def _list(self) -> None:
        name = " ".join([self.result.id, *self.result.spec.title[:1]])
        sections = [
            {
                "sectionType": kind,
                "orderedSubSections": [
                    {"order": order, "subSection": {"id": f"{self.prefix}.{kind}{order}", "text": line}}
                    for order, line in enumerate(lines, 1)
                ],
            }
            for kind, lines in (
                ("Title", [self.result.id, *self.result.spec.title]),
                ("Footnote", self.result.spec.footnotes),
            )
            if lines
        ]
        display = {
            "id": f"{self.prefix}.Display",
            "name": self.result.id,
            "displayTitle": name,
            "displaySections": sections,
        }
        code = {"context": f"DuckDB SQL, from trialsql {VERSION}", "code": self.result.sql}
        self._keep(
            "outputs",
            {"id": self.prefix, "name": name, "displays": [{"order": 1, "display": display}], "programmingCode": code},
        )
        listed = [
            {"name": a["name"], "level": 2, "order": n, "analysisId": a["id"]} for n, a in enumerate(self.analyses, 1)
        ]
        contents = self.event.setdefault("mainListOfContents", {"name": "List of analyses"})
        items = contents.setdefault("contentsList", {}).setdefault("listItems", [])
        items.append(
            {
                "name": name,
                "level": 1,
                "order": len(items) + 1,
                "outputId": self.prefix,
                **({"sublist": {"listItems": listed}} if listed else {}),
            }
        )

    def _keep(self, section: str, item: Json) -> Json:
        """The item, in its section of the event, unless one of its id is there already."""
        items: list[Json] = self.event.setdefault(section, [])
        if not (found := next((other for other in items if other["id"] == item["id"]), None)):
            items.append(found := item)
        return found
