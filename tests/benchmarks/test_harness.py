"""A smoke run, and proof that wrong answers and missed targets are noticed. Nothing here asserts a speed."""

import sys
from dataclasses import replace

import pyarrow as pa
import pyarrow.parquet as pq
import pytest
from click.testing import CliRunner
from tests.benchmarks import answers, page
from tests.benchmarks.__main__ import main
from tests.benchmarks.jobs import JOBS, NO_DATA
from tests.benchmarks.measure import Settings, measure
from tests.benchmarks.model import Answer, Command, Faster
from tests.benchmarks.processes import Failed, Worker
from tests.support.outside import ROOT

pytestmark = pytest.mark.slow


def bench(cache, *arguments):
    return CliRunner().invoke(main, ["--cache", str(cache), "--runs", "1", *arguments])


def answer(folder, **columns):
    folder.mkdir()
    pq.write_table(pa.table(columns), folder / "answer.parquet")
    return Answer(folder, folder, 2)


def side(wall, stopped=False):
    return {"wall": wall, "cpu": wall, "peak": 2e8, "walls": [wall] * 3, "stopped": stopped}


def test_a_tiny_run_without_peers(tmp_path):
    ran = bench(tmp_path, "--scale", "0.0001", "--no-peers", "counts", "rtf", "xpt", "help")
    assert ran.exit_code == 0, ran.output
    assert ran.output.count("  trialsql: ") == 4
    assert page.saved(tmp_path) == {}


def test_a_full_size_result_is_kept(tmp_path):
    assert bench(tmp_path, "help").exit_code == 0
    assert len(page.saved(tmp_path)["help"]["sides"]["trialsql"]["walls"]) == 1


def test_an_absent_peer_names_the_remedy(tmp_path):
    ran = bench(tmp_path, "cox")
    assert ran.exit_code == 1
    assert "--install" in ran.output


def test_a_side_that_fails_gives_no_figures(tmp_path):
    job = replace(JOBS["help"], sides=(Command("trialsql", NO_DATA, ("-c", "raise SystemExit('no such table')")),))
    result = measure(job, Settings(tmp_path))
    assert "no such table" in result["failure"]
    assert list(page.target_rows(job, result)) == [("", "under 0.2 s", "failed", "**missed**")]


def test_a_run_is_stopped_at_the_cap(tmp_path):
    worker = Worker([sys.executable, "-uc", "print('@@ {\"ready\": true}'); input(); input()"], tmp_path)
    timing = worker.run(cap=0.1)
    worker.close()
    assert (timing.wall, timing.stopped) == (0.1, True)


@pytest.mark.parametrize(
    ("verify", "ours", "theirs"),
    [
        (answers.same_rows, {"AGE": [1.0, 2.0]}, {"AGE": [1.0, None]}),
        (answers.same_coefficients, {"term": ["X"], "estimate": [1.0], "se": [0.1]}, {"estimate": [1.002]}),
        (answers.same_coefficients, {"term": ["X"], "estimate": [1.0], "se": [0.1]}, {"se": [0.1001]}),
    ],
)
def test_a_difference_fails(tmp_path, verify, ours, theirs):
    first = answer(tmp_path / "ours", **ours)
    verify(first, {"peer": first})
    with pytest.raises(Failed, match="peer"):
        verify(first, {"peer": answer(tmp_path / "peer", **ours | theirs)})


def test_a_different_count_fails(tmp_path):
    cells = {"soc": [None, "Eye"], "term": [None, None], "severity": [None, None], "arm": ["A", "A"]}
    ours = answer(tmp_path / "ours", n=[2, 2], **cells)
    pq.write_table(pa.table({"USUBJID": ["1", "1", "2"], "TRTEMFL": ["Y"] * 3}), ours.data / "adae.parquet")
    answers.same_counts(ours, {"peer": ours})
    with pytest.raises(Failed, match="Eye"):
        answers.same_counts(ours, {"peer": answer(tmp_path / "peer", n=[2, 1], **cells)})


@pytest.mark.parametrize(
    ("peer", "verdict"),
    [
        (side(100), ("100×", True)),
        (side(99), ("99.0×", False)),
        (side(150, stopped=True), ("over 150×", True)),
        (side(50, stopped=True), ("over 50.0×", None)),
    ],
)
def test_a_lower_bound_can_meet_a_target_but_not_miss_it(peer, verdict):
    assert Faster(100, "peer").judge(side(1), peer) == verdict


def test_only_the_results_of_the_page_are_rewritten(tmp_path):
    path = tmp_path / "performance.md"
    original = (ROOT / "docs" / "performance.md").read_text(encoding="utf-8")
    path.write_text(original, encoding="utf-8")
    sides = {"trialsql": side(1), "polars": side(0.25), "cards": side(25)}
    page.rewrite(path, {"counts": {"date": "2025-01-02", "machine": "2 cores", "versions": [], "sides": sides}})
    text = path.read_text(encoding="utf-8")
    assert "Measured on 2025-01-02 with 2 cores." in text
    assert "| at most 2.5× its time | 4.00× | **missed** |" in text
    assert "| at least 12× as fast | 25.0× | met |" in text
    assert text.split(page.START)[0] == original.split(page.START)[0]
    assert text.split(page.END)[1] == original.split(page.END)[1]
