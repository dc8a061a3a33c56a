"""The errors that users see. Each names a file, a place, a cause and a remedy."""

import os
from collections.abc import Iterable
from dataclasses import dataclass, replace
from difflib import get_close_matches
from pathlib import Path

from trialsql.phrases import first_few

_MAX_CHOICES_LISTED = 12


@dataclass(frozen=True)
class Problem:
    """One thing wrong. `place` is a line number, or words such as "row 4, AESEV"."""

    cause: str
    remedy: str = ""
    file: Path | str | None = None
    place: int | str | None = None

    def at(self, file: Path | str | None, place: int | str | None = None) -> "Problem":
        """This problem with a location, unless it already has one."""
        return self if self.file else replace(self, file=file, place=self.place or place)

    def __str__(self) -> str:
        place = f"line {self.place}" if isinstance(self.place, int) else self.place
        location = ", ".join(str(part) for part in (self.file, place) if part)
        cause = self.cause if self.cause.endswith((".", "?")) else f"{self.cause}."
        return f"{location + ': ' if location else ''}{cause} {self.remedy}".rstrip()


class TrialSQLError(Exception):
    """Base of every error that bad input or a bad environment causes."""

    def __init__(
        self,
        cause: str | Iterable[Problem],
        remedy: str = "",
        *,
        file: Path | str | None = None,
        place: int | str | None = None,
    ) -> None:
        self.problems = [Problem(cause, remedy, file, place)] if isinstance(cause, str) else list(cause)
        super().__init__("\n".join(map(str, self.problems)))


class SpecError(TrialSQLError):
    """A spec, study.yaml or argument is wrong."""


class DataError(TrialSQLError):
    """A data or metadata file cannot be read, or cannot be written as asked."""


class EngineError(TrialSQLError):
    """The database refused a statement or cannot be reached."""


class OutputError(TrialSQLError):
    """An output cannot be laid out or saved."""


def problems_of(error: Exception, file: Path | None = None) -> list[Problem]:
    """What the command line says of any error. One that is not ours is raised again if TRIALSQL_TRACEBACK is set."""
    if isinstance(error, TrialSQLError):
        return error.problems
    if isinstance(error, MemoryError):
        return [Problem("There is not enough memory", "Try --memory, or close other programs.", file)]
    if os.environ.get("TRIALSQL_TRACEBACK"):
        raise error
    cause = f"A fault in trialsql stopped this run ({type(error).__name__}: {error})"
    return [Problem(cause, "Please report it; set TRIALSQL_TRACEBACK=1 for the details.", file)]


def did_you_mean(word: str, choices: Iterable[str]) -> str:
    """A remedy for a name that is not among `choices`: the nearest one, else the first few."""
    by_folded = {choice.casefold(): choice for choice in choices}
    words = word.replace(",", " ").split()
    if len(words) > 1 and all(each.casefold() in by_folded for each in words):
        return f"Write several as a list, as in [{', '.join(words)}]."
    if near := get_close_matches(word.casefold(), by_folded, n=1):
        return f"Did you mean {by_folded[near[0]]}?"
    names = list(by_folded.values())
    if not names:
        return "There are none to choose from."
    return f"Choose from {first_few(names, _MAX_CHOICES_LISTED)}."
