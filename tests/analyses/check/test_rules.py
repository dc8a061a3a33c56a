"""Every shipped rule catches a planted fault, and passes the same study without it."""

from dataclasses import replace
from functools import cache

import pytest
from tests.analyses.check.scenarios import Scenario, all_scenarios

from trialsql.analyses.check import study
from trialsql.analyses.check.catalogue import shipped_rules
from trialsql.runner import Session

pytestmark = pytest.mark.slow

SCENARIOS = all_scenarios()
PROOFS = [
    pytest.param(scenario, rule, id=f"{scenario.name}-{rule}") for scenario in SCENARIOS for rule in scenario.rules
]


@pytest.fixture(scope="module")
def session():
    """With a limit on memory it has one connection, so the SQL functions are defined once for all the studies.

    On so few records a second thread only adds work.
    """
    with Session(memory="2GB") as session, session.engine.one_thread():
        yield session


@pytest.fixture(scope="module")
def checked(tmp_path_factory, session):
    @cache
    def run(scenario, faulty):
        tables = scenario.run(tmp_path_factory.mktemp("study"), faulty, session)
        return {row["rule"]: row for row in tables["rules"].to_pylist()}, tables["findings"].to_pylist()

    return run


def test_every_rule_has_a_scenario():
    proved = {rule for scenario in SCENARIOS for rule in scenario.rules} | {"dataset-over-5-gb"}
    assert [rule.id for rule in shipped_rules().rules if rule.id not in proved] == []


@pytest.mark.parametrize(("size", "status"), [(5 * 2**30, "pass"), (5 * 2**30 + 1, "fail")])
def test_a_file_over_5_gb_is_reported(tmp_path, monkeypatch, session, size, status):
    part = study.DomainPart
    monkeypatch.setattr(study, "DomainPart", lambda *given, **named: replace(part(*given, **named), bytes=size))
    scenario = Scenario("large", {"dm": "USUBJID\nS1"}, catches={"dataset-over-5-gb": "DM"})
    rules = scenario.run(tmp_path, False, session)["rules"].to_pylist()
    assert [row["status"] for row in rules if row["rule"] == "dataset-over-5-gb"] == [status]


@pytest.mark.parametrize(("scenario", "rule"), PROOFS)
def test_rule_passes_clean_data_and_catches_its_fault(checked, scenario, rule):
    outcomes, findings = checked(scenario, faulty=False)
    assert outcomes[rule]["status"] == "pass", (outcomes[rule]["reason"], [f for f in findings if f["rule"] == rule])

    outcomes, findings = checked(scenario, faulty=True)
    found = [finding for finding in findings if finding["rule"] == rule]
    assert found, outcomes[rule]
    assert outcomes[rule]["status"] == "fail", outcomes[rule]["reason"]
    assert not any("$" in finding["message"] for finding in found)
    expected = scenario.catches.get(rule)
    if isinstance(expected, int):
        assert len(found) == expected, found
    elif expected:
        places = {".".join(filter(None, (finding["dataset"], finding["variable"]))) for finding in found}
        assert places == ({expected} if isinstance(expected, str) else set(expected))
    elif None not in (records := scenario.records()[rule]):
        assert {(finding["dataset"], finding["record"]) for finding in found} == set(records)


# Between them, these have the queries that the broad study of test_engines.py gives nothing to find.
@pytest.mark.parametrize("name", ["sdtm_dictionaries-3", "sdtm_participation-1", "sdtm_qualifiers-5", "send-1"])
def test_postgres_catches_the_same_faults(checked, postgres, tmp_path, name):
    (scenario,) = (scenario for scenario in SCENARIOS if scenario.name == name)
    with Session(engine=postgres) as session:
        findings = scenario.run(tmp_path, True, session)["findings"].to_pylist()
    assert findings == checked(scenario, faulty=True)[1]
