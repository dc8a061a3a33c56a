"""What the summary asks of this package."""

from trialsql.analyses.summary.part import Part


class Plots(Part):
    pass
