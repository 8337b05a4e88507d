import os
import re
import signal
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pandas as pd
import pytest
from distributed import Client, LocalCluster

import ctmf

ROOT = Path(__file__).parents[3]
STORM = ROOT / "examples/storm"
CHANGES = pd.DataFrame(
    [(f"s{i}", "arc", f"L{1 + i % 7}", i / 10) for i in range(300)]
    + [("s0", "requirement", "mall", 1), ("bad", "arc", "L9", 0)],
    columns=["scenario", "change", "id", "value"],
)


def storm(**keywords):
    files = STORM / "lines.csv", STORM / "loads.csv"
    return ctmf.batch(
        "shortfall", *files, sources=STORM / "plants.csv", undirected=True, **keywords
    )


@pytest.fixture(scope="module")
def client():
    options = {"threads_per_worker": 1, "host": "127.0.0.1", "dashboard_address": None}
    with LocalCluster(n_workers=2, processes=True, **options) as cluster, Client(cluster) as client:
        yield client


def test_each_outcome_equals_a_solve_of_its_own():
    summary = storm(each_arc_out=True, outcomes=True)
    for position, outcome in enumerate(summary.outcomes):
        lines = pd.read_csv(STORM / "lines.csv")
        lines.loc[position, "capacity"] = 0
        alone = ctmf.shortfall(
            lines, STORM / "loads.csv", sources=STORM / "plants.csv", undirected=True
        )
        assert (outcome["objective"], outcome["flows"]) == (alone.objective, alone.flows)
    assert (summary.solved, summary.worst[0]) == (7, ("L5", 831))
    assert summary.commodities["worst"].tolist() == [4, 6.5, 0, 9, 18, 16]


def test_a_bad_scenario_fails_alone():
    with pytest.warns(ctmf.InputWarning, match='1 of 301 scenarios failed.*no arc "L9"'):
        summary = storm(scenarios=CHANGES, explain=True)
    assert (summary.solved, summary.failed) == (300, 1)
    assert summary.outcomes[0]["commodities"][5]["requirement"] == 1
    assert summary.outcomes[0]["bottlenecks"]


@pytest.mark.filterwarnings("ignore:1 of 301")
def test_a_cluster_gives_the_local_result(client):
    for keywords in [
        {"sample": 20_000, "seed": 3},
        {"sample": 500, "ties": "proportional", "outcomes": True},
        {"sample": 0},
        {"each_arc_out": True},
        {"scenarios": CHANGES, "outcomes": True},
    ]:
        local = storm(threads=1, **keywords)
        assert storm(client=client, **keywords) == local == storm(threads=3, **keywords)
    assert storm(sample=100, seed=1) != storm(sample=100, seed=2)
    plugins = client.run(lambda dask_worker: list(dask_worker.plugins))
    assert "ctmf" not in str(plugins)


def test_a_worker_killed_mid_run_loses_nothing(client):
    count = 6_000_000
    with ThreadPoolExecutor() as pool:
        running = pool.submit(storm, sample=count, client=client)
        victim, pid = next(iter(client.run(os.getpid).items()))

        def is_at_work(dask_worker):
            return (
                dask_worker.state.executing_count > 0 and dask_worker.state.executed_count > before
            )

        before = client.run(lambda dask_worker: dask_worker.state.executed_count)[victim] + 4
        while not running.done() and not client.run(is_at_work, workers=[victim])[victim]:
            time.sleep(0.01)
        assert not running.done()
        os.kill(pid, signal.SIGKILL)
        summary = running.result(timeout=300)
    assert summary.solved == count
    assert summary == storm(sample=count)


def test_ctrl_c_stops_a_batch_and_its_threads():
    script = f"""
import os, signal, threading, time, ctmf
# A process that is started in the background ignores SIGINT.
signal.signal(signal.SIGINT, signal.default_int_handler)
threading.Timer(0.5, os.kill, [os.getpid(), signal.SIGINT]).start()
try:
    ctmf.batch("shortfall", "{STORM}/lines.csv", "{STORM}/loads.csv", source="dam", sample=10**15)
except KeyboardInterrupt:
    while len(os.listdir("/proc/self/task")) > 1:
        time.sleep(0.01)
    print("stopped")
"""
    if not Path("/proc/self/task").exists():
        pytest.skip("counts threads as Linux lists them")
    assert (
        subprocess.check_output([sys.executable, "-c", script], text=True, timeout=60)
        == "stopped\n"
    )


@pytest.mark.parametrize("page", ["docs/python.md", "crates/ctmf-python/README.md"])
def test_the_manual_runs(page, tmp_path):
    blocks = re.findall(r"```python\n(.*?)```", (ROOT / page).read_text(), re.DOTALL)
    assert blocks
    script = tmp_path / "study.py"
    script.write_text("\n".join(blocks))
    subprocess.run([sys.executable, script], cwd=ROOT, check=True, timeout=300)
