"""The index page of an output folder: every output with its files, and why any failed or is stale."""

from collections.abc import Sequence

from trialsql.manifest import ManifestEntry
from trialsql.report.html import fill


def render_index(entries: Sequence[ManifestEntry]) -> bytes:
    return fill("index.html", title="Outputs", entries=entries)
