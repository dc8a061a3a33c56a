"""The log of one run. It holds no timings, so the same run writes the same bytes."""

import os
from collections.abc import Callable
from dataclasses import dataclass, field
from datetime import UTC, datetime
from typing import Literal

from trialsql.errors import SpecError

Level = Literal["NOTE", "WARNING", "ERROR"]


@dataclass
class Log:
    """A run's notes, warnings and errors, in order."""

    entries: list[tuple[Level, str]] = field(default_factory=list)
    on_progress: Callable[[str], None] | None = None

    def note(self, message: str) -> None:
        self._add("NOTE", message)

    def warning(self, message: str) -> None:
        self._add("WARNING", message)

    def error(self, message: str) -> None:
        self._add("ERROR", message)

    def progress(self, message: str) -> None:
        """Tell a waiting user what is under way. It is not kept."""
        if self.on_progress:
            self.on_progress(message)

    def messages(self, level: Level) -> list[str]:
        return [message for entry_level, message in self.entries if entry_level == level]

    def __str__(self) -> str:
        return "".join(f"{level}: {message}\n" for level, message in self.entries)

    def _add(self, level: Level, message: str) -> None:
        if (level, message) not in self.entries:
            self.entries.append((level, message))


def run_time() -> datetime:
    """The time stamp for outputs, in UTC: SOURCE_DATE_EPOCH if it is set, else now."""
    epoch = os.environ.get("SOURCE_DATE_EPOCH")
    if not epoch:
        return datetime.now(UTC).replace(microsecond=0)
    try:
        return datetime.fromtimestamp(int(epoch), UTC)
    except (ValueError, OverflowError, OSError):
        raise SpecError(f"SOURCE_DATE_EPOCH is {epoch!r}", "Set it to whole seconds since 1970, or unset it.") from None
