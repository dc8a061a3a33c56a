"""A fixed sample of CDISC's test cases. agreement.py runs them all."""

import pytest
from tests.analyses.check.cdisc.agreement import difference, documented
from tests.support.open_rules import cases, index

from trialsql.analyses.check.cdisc.compiler import supported_level
from trialsql.analyses.check.cdisc.reading import cdisc_rules, rule_files
from trialsql.runner import Session

pytestmark = pytest.mark.slow

# Between them, these have each kind of rule, of join and of operator that reads several records.
VARIED = (19, 97, 168, 183, 206, 238, 352, 355, 436, 507, 527, 535, 547, 573, 597, 712, 744, 757, 867, 888, 1034)


def differing(chosen, engine=None):
    with Session(engine=engine) as session:
        return {str(case): found for case in chosen if (found := difference(case, session))}


def test_every_published_rule_is_read_and_has_only_what_trialsql_has():
    rules = cdisc_rules(rule_files(cases("CORE-000100")[0].rule_file.parents[1]))
    assert len(rules) == len(index()) == 534
    assert all(supported_level(rule.definition) for rule in rules)


@pytest.mark.parametrize("start", range(0, 32, 8))
def test_every_eighth_rule_gives_cores_records_unless_the_manual_says_otherwise(start):
    chosen = cases(*sorted({case.rule for case in cases()})[start::32])
    found = differing(chosen)
    assert set(found) == documented() & set(map(str, chosen)), found


def test_postgres_gives_cores_records(postgres):
    chosen = [cases(f"CORE-{number:06}")[0] for number in VARIED]
    found = differing(chosen, postgres)
    assert set(found) == documented() & set(map(str, chosen)), found
