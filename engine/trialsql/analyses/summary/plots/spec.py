"""The key `plot`."""

from trialsql.spec.model import Settings


class PlotSettings(Settings):
    pass
