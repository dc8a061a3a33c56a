"""`kind: listing`, stage by stage."""

from trialsql.analyses.base import CellAddress, Tables, Trace
from trialsql.analyses.core.analysis import TableAnalysis
from trialsql.analyses.core.data_checks import check_adsl, warn_of_records
from trialsql.analyses.core.results import PRINTED, Description
from trialsql.analyses.listing.design import ListingDesign
from trialsql.analyses.listing.document import listing_table
from trialsql.analyses.listing.plan import RESULT, listing_steps
from trialsql.analyses.listing.spec import ListingSpec
from trialsql.analyses.listing.trace import trace
from trialsql.compiler.plan import Plan
from trialsql.data.table import Table
from trialsql.report.document import Document
from trialsql.report.layout.styles import DISPLAY_FONT_SIZE

# Its columns are the spec's variables, so it has none to declare.
ROWS = "rows"


class Listing(TableAnalysis[ListingSpec]):
    model = ListingSpec
    result_tables = (PRINTED,)
    design: ListingDesign

    def validate(self) -> None:
        self.design = ListingDesign(self.spec, self.run)
        self.scope = self.design.scope
        check_adsl(self.scope)

    def analyse(self) -> Tables:
        rows = listing_steps(self.design).result(RESULT)
        warn_of_records(self.scope)
        return {ROWS: rows}

    def document(self, tables: Tables) -> Document:
        page = self.page
        table = listing_table(self.design, tables[ROWS], self.formatter, page.font_size or DISPLAY_FONT_SIZE)
        return Document(self.spec.id, self.spec.title, [table], self.spec.footnotes, page)

    def describe(self, tables: Tables) -> Description:
        scope = self.scope
        return Description(
            scope.data,
            _structure(scope.data),
            [name.upper() for name in self.design.variables if name in scope.data],
            scope.adsl if scope.joins_adsl else None,
            self.spec.population,
            is_listing=True,
        )

    def trace(self, address: CellAddress) -> Trace:
        return trace(self.design, self.formatter, address)

    def plan(self) -> Plan:
        return self.readable_plan(listing_steps(self.design, has_record_numbers=False), RESULT)

    def script(self) -> str:
        return f"{self.readable_plan(listing_steps(self.design), RESULT).sql()};\n"


def _structure(data: Table) -> str:
    """The class of an ADaM dataset, as its variables show it."""
    if "PARAMCD" in data:
        return "BASIC DATA STRUCTURE"
    has_terms = any(variable.name.upper()[2:] in ("TERM", "DECOD", "TRT") for variable in data.variables)
    return "OCCURRENCE DATA STRUCTURE" if has_terms else "ADAM OTHER"


ANALYSIS = Listing
