"""Puts ARS's conditions and variables in the words of a spec."""

from collections.abc import Iterable, Sequence
from contextlib import suppress

from trialsql.data.libraries import Libraries
from trialsql.data.variable import Kind
from trialsql.errors import TrialSQLError
from trialsql.spec.ars.event import ArsGrouping
from trialsql.spec.ars.hidden import HiddenVariables
from trialsql.spec.criteria import Criteria, Criterion, conditions, population_text, where_text
from trialsql.spec.written import DEFAULT_LIBRARY


class ArsTranslation:
    """`filters` and `groupings` are all that select or group the records. Without libraries, every value is text."""

    def __init__(
        self, libraries: Libraries | None, dataset: str, filters: Iterable[Criteria], groupings: Iterable[ArsGrouping]
    ) -> None:
        self._libraries, self._dataset = libraries, dataset
        wanted = {each.variable for part in filters for each in conditions(part) if each.dataset == "ADSL"}
        wanted |= {each.grouping_variable.upper() for each in groupings if each.grouping_dataset.upper() == "ADSL"}
        self._hidden = HiddenVariables(libraries, dataset, wanted)

    def source(self) -> dict[str, str | None]:
        """The keys that name the records."""
        if self._hidden.names:
            return {"data": None, "query": self._hidden.query()}
        return {"data": f"{DEFAULT_LIBRARY}.{self._dataset.lower()}"}

    def population(self, parts: Sequence[Criteria]) -> str:
        return population_text(parts, self.kind_of)

    def where(self, parts: Iterable[Criteria]) -> str:
        return where_text(parts, self.kind_of, self._hidden.name_of)

    def name(self, dataset: str, variable: str) -> str:
        """What the records call a variable."""
        return self._hidden.name(dataset, variable)

    def variable_of(self, grouping: ArsGrouping) -> str:
        return self.name(grouping.grouping_dataset, grouping.grouping_variable)

    def kind(self, dataset: str, variable: str) -> Kind:
        with suppress(TrialSQLError):
            if self._libraries:
                return self._libraries[DEFAULT_LIBRARY].table(dataset or self._dataset).variable(variable).kind
        return "text"

    def kind_of(self, condition: Criterion) -> Kind:
        return self.kind(condition.dataset, condition.variable)
