"""What each depth of terms adds to the step `ranked`, which orders the rows and decides which of them show."""

from dataclasses import dataclass

from trialsql.analyses.occurrence.design import OccurrenceDesign


@dataclass(frozen=True)
class RankedDepth:
    design: OccurrenceDesign
    number: int

    @property
    def term(self) -> str:
        return f"level{self.number}"

    @property
    def has_rows_below(self) -> bool:
        """If so, they take their term's sort key from it, and it takes from them whether it passes."""
        return self.number < len(self.design.term_depths) or bool(self.design.ranked_grade_keys)

    @property
    def sort_key(self) -> str:
        """The column with the number that its terms sort on, if they have one."""
        if self.number not in self.design.sorted_depths:
            return ""
        return f"sort{self.number}" if self.has_rows_below else "sort_key"

    @property
    def labels(self) -> list[tuple[int, str, str]]:
        """The block, value and label of each term that sorts by a label other than its value."""
        levels = (
            (block, level) for block in self.design.blocks for level in block.terms[self.number - 1 : self.number]
        )
        return [
            (block.number, value, label)
            for block, level in levels
            if level.sort != "preloadfmt"
            for value, label in level.relabelled.items()
        ]

    @property
    def is_cut(self) -> bool:
        return any(block.cut_depth >= self.number for block in self.design.blocks)

    @property
    def passes(self) -> str:
        """The column that says whether a term, or one under it, passes the threshold."""
        return f"passing{self.number}" if self.has_rows_below else "passes"

    @property
    def uncut_blocks(self) -> list[int]:
        """Those with terms here that no threshold applies to."""
        return [block.number for block in self.design.blocks if block.cut_depth < self.number <= len(block.terms)]

    @property
    def needs_windows(self) -> bool:
        return bool(self.labels or self.design.sex or (self.has_rows_below and (self.sort_key or self.is_cut)))


def ranked_depths(design: OccurrenceDesign) -> list[RankedDepth]:
    return [RankedDepth(design, number) for number in design.term_depths]
