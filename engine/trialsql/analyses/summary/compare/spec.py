"""The key `compare`."""

from trialsql.spec.model import Settings


class CompareSettings(Settings):
    pass


class ComparedVariable(Settings):
    """The keys of a variable that ask for a test or for limits."""
