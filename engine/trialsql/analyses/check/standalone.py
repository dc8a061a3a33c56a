"""Makes a check's steps stand alone, by writing out the metadata that they read."""

import re
from collections.abc import Sequence

from trialsql.backends.engine import Engine
from trialsql.compiler.given_rows import rows_sql
from trialsql.compiler.plan import Step
from trialsql.compiler.steps import Steps


def metadata_steps(
    engine: Engine, names: Sequence[str], steps: Sequence[Step], *, has_datasets: bool, is_whole: bool
) -> list[Step]:
    """Of the engine's tables `names`, those that the steps read, with only the columns that they mention."""
    code = re.sub(r"(?m)^\s*--.*$", "", "\n".join(step.sql for step in steps))
    words = set(re.findall(r"\w+", code))
    written = []
    for name in (name for name in names if name in words):
        rows = Steps(engine, "checks").query("metadata_rows", name=name, has_datasets=has_datasets, is_whole=is_whole)
        rows = rows.select([column for column in rows.column_names if column in words] or [0])
        rows = rows.sort_by([(column, "ascending") for column in rows.column_names])
        head = f"-- Purpose: the metadata table {name}, written out so that the query stands alone."
        written.append(Step(name, f"{head}\n{rows_sql(rows)}"))
    return written
