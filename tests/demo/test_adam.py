import duckdb
import pyarrow.parquet as pq
import pytest

from trialsql.demo import adam, sdtm
from trialsql.demo.trial import Trial


@pytest.fixture(scope="module")
def count():
    connection = duckdb.connect()
    for name, table in adam.datasets(Trial()).items():
        connection.register(name, table)
    return lambda rows: connection.sql(f"SELECT count(*) FROM {rows}").fetchall()[0][0]


def test_a_seed_fixes_the_study():
    assert adam.datasets(Trial(60)) == adam.datasets(Trial(60))
    assert adam.datasets(Trial(60, seed=1))["adae"] != adam.datasets(Trial(60))["adae"]


@pytest.mark.parametrize(
    "impossible",
    [
        "adae.SAFFL = 'N'",
        "ASTDT > TRTEDT OR AENDT > EOSDT OR AENDT < ASTDT",
        "(TRTEMFL IS NOT NULL) <> (ASTDT >= TRTSDT)",
        "(AESER = 'Y') <> ('Y' IN (AESDTH, AESLIFE, AESHOSP, AESDISAB, AESCONG, AESMIE))",
        "AEOUT = 'FATAL' AND AENDT IS DISTINCT FROM DTHDT",
        "AEDECOD = 'Erectile dysfunction' AND SEX = 'F' OR AEDECOD = 'Vaginal haemorrhage' AND SEX = 'M'",
    ],
)
def test_events_fit_their_subjects(count, impossible):
    assert count(f"adae JOIN adsl USING (USUBJID) WHERE {impossible}") == 0


def test_each_death_has_one_fatal_event_and_competes_with_admission(count):
    deaths = count("adsl WHERE DTHFL = 'Y'")
    assert deaths == count("adae WHERE AEOUT = 'FATAL'") == count("adtte WHERE PARAMCD = 'OS' AND CNSR = 0")
    assert 0 < count("adtte WHERE PARAMCD = 'HFHOSP' AND STATUS = 2") < deaths


def test_a_large_study_is_written_in_batches_of_whole_subjects(tmp_path, monkeypatch):
    monkeypatch.setattr("trialsql.demo.trial._EVENTS_PER_BATCH", 20_000)
    adam.write_safety_parquet(Trial(2000, events=70_001, terms=300), tmp_path, ["USUBJID", "AESEQ", "AEDECOD"])
    events = pq.read_table(tmp_path / "adae.parquet")
    assert pq.read_metadata(tmp_path / "adsl.parquet").num_rows == 2000
    assert events.group_by(["USUBJID", "AESEQ"]).aggregate([]).num_rows == events.num_rows == 70_001
    assert len(events["AEDECOD"].unique()) == 300


@pytest.mark.parametrize("domain", ["LB", "VS"])
def test_analysed_results_are_those_of_sdtm(domain):
    trial = Trial(200)
    connection = duckdb.connect()
    connection.register("analysed", adam.datasets(trial)[f"ad{domain.lower()}"])
    connection.register("collected", sdtm.datasets(trial)[domain])
    shared, untraced = connection.sql(f"""
        SELECT count(*), count(*) FILTER (NOT EXISTS (
            FROM collected c
            WHERE (c.USUBJID, {domain}TESTCD, {domain}DY, {domain}STRESN) = (a.USUBJID, PARAMCD, ADY, AVAL)
        ))
        FROM analysed a WHERE ANL01FL = 'Y' AND PARAMCD IN (SELECT {domain}TESTCD FROM collected)
    """).fetchall()[0]
    assert shared > 2000 and untraced == 0
