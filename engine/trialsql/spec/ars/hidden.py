"""Variables of ADSL that an analysis's dataset hides behind its own, of the same name but with other values."""

from contextlib import suppress

from trialsql.compiler.steps import Steps
from trialsql.data.libraries import Libraries
from trialsql.errors import SpecError
from trialsql.spec.criteria import Criterion
from trialsql.spec.written import DEFAULT_LIBRARY


class HiddenVariables:
    """Variables of ADSL that the dataset's own, of the same names, would hide.

    `names` are those of `wanted` that are hidden. `query` gives them to the records, as ADSL_<name>.
    """

    def __init__(self, libraries: Libraries | None, dataset: str, wanted: set[str]) -> None:
        self.names: list[str] = []
        if not libraries or dataset == "ADSL" or not wanted:
            return
        # The analysis itself reports a dataset or a key that is not there.
        with suppress(SpecError):
            data, adsl = (libraries[DEFAULT_LIBRARY].table(name) for name in (dataset, "ADSL"))
            self._steps = Steps(libraries.engine, "ars", {"data": data, "adsl": adsl})
            for name in sorted(name for name in wanted if name in data and name in adsl):
                for table in (data, adsl):
                    libraries.engine.load(table, [table.variable(each).name for each in ("USUBJID", name)])
                if data.variable(name).kind != adsl.variable(name).kind or self._steps.rows("differing", variable=name):
                    self.names.append(name)

    def name(self, dataset: str, variable: str) -> str:
        is_hidden = dataset.upper() == "ADSL" and variable.upper() in self.names
        return f"ADSL_{variable.upper()}" if is_hidden else variable

    def name_of(self, condition: Criterion) -> str:
        return self.name(condition.dataset, condition.variable)

    def query(self) -> str:
        return self._steps.sql("with_adsl", variables=self.names)
