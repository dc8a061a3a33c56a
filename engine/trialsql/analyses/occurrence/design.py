"""A spec with its names resolved against the datasets: all that the templates need, and nothing observed."""

from dataclasses import dataclass, field
from decimal import Decimal
from itertools import product

from trialsql.analyses.core.comparisons.proportions import Proportions
from trialsql.analyses.core.design import TableDesign
from trialsql.analyses.core.scope import BoundVariable
from trialsql.analyses.occurrence.blocks import BoundBlock, Branch
from trialsql.analyses.occurrence.levels import BoundLevel
from trialsql.analyses.occurrence.spec import OccurrenceSpec
from trialsql.data.table import Table


@dataclass
class BoundLookup:
    table: Table
    term: BoundVariable
    event_term: BoundVariable
    conditions: list[str]
    sex: BoundVariable | None


@dataclass(frozen=True)
class OwnDenominator:
    """The denominator of some `rows`, which is only some `subjects`. Both are SQL conditions."""

    name: str
    rows: str
    subjects: str


@dataclass
class OccurrenceDesign(TableDesign):
    """`event_period` is SQL for what an event has of its period, and `period_keys` for what ADSL has of each."""

    spec: OccurrenceSpec
    across: BoundLevel | None = None
    blocks: list[BoundBlock] = field(default_factory=list)
    event_period: str = ""
    period_keys: list[str] = field(default_factory=list)
    lookup: BoundLookup | None = None
    sex: BoundVariable | None = None
    exposures: list[BoundVariable] = field(default_factory=list)
    onset: BoundVariable | None = None
    comparisons: Proportions = field(default_factory=Proportions)
    strata_note: str = ""

    @property
    def levels(self) -> list[BoundLevel]:
        return list(dict.fromkeys(level for block in self.blocks for level in block.levels))

    @property
    def has_blocks(self) -> bool:
        return len(self.blocks) > 1

    @property
    def term_depths(self) -> range:
        return range(1, max(len(block.terms) for block in self.blocks) + 1)

    @property
    def level_numbers(self) -> range:
        """Those of the columns level1, level2 and so on in the result."""
        return self.term_depths if self.across else range(1, max(len(block.levels) for block in self.blocks) + 1)

    @property
    def has_subgroup_pages(self) -> bool:
        return bool(self.columns.subgroups) and self.spec.subgroup_layout == "pages"

    @property
    def counts_by_column(self) -> bool:
        """A subject with several periods can be in several arms, so that a pooled column is not their sum."""
        return bool(self.event_period) and self.columns.arms_step != "arms"

    # The columns on which the steps are grouped and joined.

    @property
    def page_keys(self) -> list[str]:
        """What has rows of its own."""
        return self.group_keys if self.has_subgroup_pages else self.by_keys

    @property
    def row_keys(self) -> list[str]:
        return [*(["block"] if self.has_blocks else []), "depth", *(f"level{depth}" for depth in self.term_depths)]

    @property
    def grade_keys(self) -> list[str]:
        return ["grade_row"] if any(block.grade for block in self.blocks) else []

    @property
    def ranked_grade_keys(self) -> list[str]:
        """With `across`, grades are columns and not rows."""
        return [] if self.across else self.grade_keys

    @property
    def ranked_keys(self) -> list[str]:
        """What tells a row of the table."""
        return [*self.page_keys, *self.row_keys, *self.ranked_grade_keys]

    @property
    def fact_keys(self) -> list[str]:
        """The same with the page's place, as the step `row_facts` has them."""
        page_order = ["subgroup_order"] if self.has_subgroup_pages else []
        return [*self.page_keys, *page_order, *self.row_keys, *self.ranked_grade_keys]

    @property
    def unit_keys(self) -> list[str]:
        """The parts of the population whose counts add up to a cell."""
        return ["column_order" if self.counts_by_column else "arm", *self.subject_keys]

    @property
    def unit_noun(self) -> str:
        """Such a part, for a comment."""
        return " and one ".join(["column" if self.counts_by_column else "arm", *self.subject_keys])

    @property
    def subject_keys(self) -> list[str]:
        """What divides an arm's subjects."""
        return [*(["sex"] if self.sex else []), *(["stratum"] if self.comparisons.strata else [])]

    def family_keys(self, depth: int) -> list[str]:
        """What a term at a depth shares with all the rows under it."""
        levels = [f"level{above}" for above in range(1, depth + 1)]
        return [*self.page_keys, *(["block"] if self.has_blocks else []), *levels]

    # The branches of the step `counts`.

    @property
    def branches(self) -> list[Branch]:
        return [branch for block in self.blocks for branch in block.branches]

    def row_values(self, branch: Branch) -> dict[str, str]:
        """SQL for each of `row_keys`."""
        values = [level.column for level in branch.terms] + ["''"] * (len(self.term_depths) - branch.depth)
        block = [str(branch.block.number)] if self.has_blocks else []
        return dict(zip(self.row_keys, [*block, str(branch.depth), *values], strict=True))

    def branch_keys(self, branch: Branch) -> dict[str, str]:
        """SQL for each key of the step `counts`."""
        grade = dict.fromkeys(self.grade_keys, "grade_row" if branch.is_graded else "0")
        groups, units = ({key: key for key in keys} for keys in (self.group_keys, self.unit_keys))
        return groups | self.row_values(branch) | grade | units

    def row_and_unit(self, branch: Branch) -> dict[str, str]:
        """The same without the grade."""
        return {key: sql for key, sql in self.branch_keys(branch).items() if key not in self.grade_keys}

    @property
    def blocks_at_worst(self) -> list[BoundBlock]:
        return [block for block in self.blocks if block.grade and block.grade.counts_worst]

    def counted_by(self, branch: Branch) -> list[str]:
        return [*self.group_keys, *(level.column for level in branch.terms), *self.unit_keys]

    def lookup_sex(self, branch: Branch) -> str | None:
        """The column of `lookup_terms` that says whether a branch's terms are of one sex."""
        if not (self.lookup and self.lookup.sex and branch.level and branch.block.lookup_depths):
            return None
        if branch.depth == branch.block.lookup_depths[-1]:
            return "grouping_sex"
        return "term_sex" if branch.level.factor.variable == self.lookup.event_term else None

    # Sorting and thresholds.

    @property
    def has_sort_values(self) -> bool:
        return any(level.has_sort_value for block in self.blocks for level in block.terms)

    @property
    def terms_need_merging(self) -> bool:
        """Whether rows have more than their keys, so that a UNION alone leaves repeats."""
        return self.has_sort_values or bool(self.sex)

    @property
    def sorted_depths(self) -> set[int]:
        """The depths at which some level sorts on a number."""
        at_depths = (pair for block in self.blocks for pair in enumerate(block.terms, 1))
        return {depth for depth, level in at_depths if level.has_sort_value or level.sort in ("freq", "difference")}

    @property
    def section_order(self) -> list[str]:
        """What the rows sort on before their terms."""
        used = {"subgroup_order": self.has_subgroup_pages, "by_order": self.by, "block": self.has_blocks}
        return [key for key, is_used in used.items() if is_used]

    @property
    def sorted_levels(self) -> list[tuple[BoundBlock, int, BoundLevel]]:
        """Each level at one of `sorted_depths`, after its block and its depth."""
        placed = ((block, *pair) for block in self.blocks for pair in enumerate(block.terms, 1))
        return [(block, depth, level) for block, depth, level in placed if depth in self.sorted_depths]

    @property
    def sorts_on_summed_subgroups(self) -> bool:
        """Subgroups that share their rows sort on the difference over all of them."""
        shares_rows = bool(self.columns.subgroups) and not self.has_subgroup_pages
        return shares_rows and any(level.sort == "difference" for level in self.levels)

    @property
    def hides_empty_rows(self) -> bool:
        """A grade outside the order, or a term of the other sex, has a row only where it has events."""
        return bool(self.ranked_grade_keys or self.sex)

    @property
    def has_threshold(self) -> bool:
        return any(block.cuts for block in self.blocks)

    @property
    def has_several_cuts(self) -> bool:
        return any(len(block.cuts) > 1 for block in self.blocks)

    @property
    def difference_threshold(self) -> Decimal | None:
        return self.spec.compare.threshold if self.spec.compare else None

    def blocks_graded_at(self, number: int) -> list[int]:
        graded = (block for block in self.blocks if block.grade and not self.across)
        return [block.number for block in graded if len(block.levels) == number]

    # Denominators, rates and comparisons.

    @property
    def one_sex_terms(self) -> dict[str, list[str]]:
        given = self.spec.one_sex
        return {sex: terms for sex, terms in (("M", given.male), ("F", given.female)) if terms} if given else {}

    @property
    def own_denominators(self) -> list[OwnDenominator]:
        """The most particular come first."""
        of_blocks = [
            OwnDenominator(f"block{b.number}", f"block = {b.number}" if self.has_blocks else "TRUE", b.population_flag)
            for b in self.blocks
            if b.population_flag
        ]
        sexes = {"men": "M", "women": "F"} if self.sex else {}
        of_sexes = [OwnDenominator(name, f"row_sex = '{sex}'", f"sex = '{sex}'") for name, sex in sexes.items()]
        of_both = [
            OwnDenominator(f"{a.name}_{b.name}", f"{a.rows} AND {b.rows}", f"{a.subjects} AND {b.subjects}")
            for a, b in product(of_blocks, of_sexes)
        ]
        return [*of_both, *of_blocks, *of_sexes]

    @property
    def cases(self) -> str:
        """The column that a rate counts."""
        return "events" if self.spec.rates and self.spec.rates.count == "events" else "n"

    @property
    def tests(self) -> list[str]:
        return self.comparisons.tests

    @property
    def differences(self) -> list[str]:
        return [measure for measure in ("risk", "rate") if f"{measure}_difference" in self.tests]

    @property
    def confidence(self) -> float:
        return (self.spec.compare and self.spec.compare.confidence) or self.spec.confidence
