"""A summary in the terms of ARM and ARS."""

from collections.abc import Sequence

from trialsql.analyses.base import Tables
from trialsql.analyses.core.results import Description
from trialsql.analyses.summary.design import Design
from trialsql.analyses.summary.part import Part


def describe(design: Design, tables: Tables, parts: Sequence[Part]) -> Description:
    scope = design.scope
    measures = [measure for part in parts for measure in part.measures(tables)]
    return Description(scope.data, "BASIC DATA STRUCTURE", ["USUBJID"], scope.adsl, measures=measures)
