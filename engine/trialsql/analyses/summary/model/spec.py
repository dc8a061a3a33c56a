"""The key `model`."""

from trialsql.spec.model import Settings


class ModelSettings(Settings):
    pass
