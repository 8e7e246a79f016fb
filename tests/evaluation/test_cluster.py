"""A real Dask scheduler and workers, each a process on the loopback address.

The commands run as processes too, as Dask's client leaves threads behind.
"""

import json
import socket
import subprocess
import sys
import time

import pytest

pytest.importorskip("distributed")
pytestmark = pytest.mark.not_under_wine(
    "Dask waits for ever for the clock to tick as coarsely as on Windows"
)

LOCAL = "--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"


@pytest.fixture
def start(tmp_path):
    """`start(module, *arguments)` runs a program, which is ended after the test."""
    processes = []

    def start(module, *arguments, folder=tmp_path, errors=subprocess.PIPE):
        command = [sys.executable, "-m", module, *map(str, arguments)]
        processes.append(
            subprocess.Popen(command, cwd=folder, stdout=subprocess.PIPE, stderr=errors, text=True)
        )
        return processes[-1]

    yield start
    for process in processes:
        with process:
            process.kill()


def test_a_cluster_gives_the_same_results_though_a_worker_dies(corpus, tmp_path, start, xtrace):
    away = tmp_path / "away"  # where the corpus's relative path leads nowhere
    away.mkdir()

    def dask(program, *arguments):
        module = f"distributed.cli.dask_{program}"
        return start(module, *arguments, *LOCAL, folder=away, errors=subprocess.DEVNULL)

    dask("scheduler", "--port", 0, "--scheduler-file", "address.json")
    deadline, address = time.monotonic() + 60, None
    while address is None:
        assert time.monotonic() < deadline
        try:
            address = json.loads((away / "address.json").read_text())["address"]
        except (OSError, ValueError):
            time.sleep(0.1)
    options = address, "--no-nanny", "--nthreads", 1, "--local-directory", away
    grid = "--grid", "word_decay=0.05:0.5:10", "--grid", "feedback=0:0.2:8"

    # The first worker is alone until it has made a row, so it dies holding work and the estimates.
    doomed = dask("worker", *options)
    sweep = start("xtrace", "sweep", "corpus", *grid, "--scheduler", address)
    table = sweep.stdout.readline() + sweep.stdout.readline()
    doomed.kill()
    dask("worker", *options)
    dask("worker", *options)
    assert sweep.poll() is None
    table += sweep.stdout.read()
    assert sweep.wait() == 0, sweep.stderr.read()
    assert table == xtrace("sweep", corpus, *grid)[1]
    assert len(table.splitlines()) == 81

    (corpus / "call-sign.flac").write_text("not sound")
    for command in ("evaluate",), ("tune", "--trials", 6, "--out", tmp_path / "p.toml"):
        process = start("xtrace", *command, "corpus", "--scheduler", address)
        out, err = process.communicate(timeout=120)
        assert (process.returncode, out) == xtrace(*command, corpus)[:2]
        assert "corpus/call-sign.flac: is not audio" in err


def test_a_scheduler_that_does_not_answer_gets_one_line(corpus):
    impatient = (
        "import sys, xtrace.cli, xtrace.evaluation.cluster as cluster;"
        "cluster.CONNECT_SECONDS = 0.5; sys.exit(xtrace.cli.main())"
    )
    with socket.socket() as ours:
        ours.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{ours.getsockname()[1]}"
        command = [sys.executable, "-c", impatient, "evaluate", corpus, "--scheduler", address]
        done = subprocess.run(command, capture_output=True, text=True, timeout=120)
    assert done.returncode == 1
    assert done.stderr == f"xtrace: {address}: no Dask scheduler answers at this address\n"


TIMING_OUT = """
from distributed import LocalCluster
from xtrace.evaluation.workers import open_workers
def time_out(_shared, _item):
    raise TimeoutError("the task's own")
local = {"host": "127.0.0.1", "dashboard_address": None, "protocol": "tcp"}
with LocalCluster(n_workers=1, processes=False, **local) as cluster:
    with open_workers(cluster.scheduler_address) as workers:
        list(workers.map(time_out, None, [1]))
"""


def test_a_tasks_own_timeout_is_raised():
    command = [sys.executable, "-c", TIMING_OUT]
    done = subprocess.run(command, capture_output=True, text=True, timeout=120)
    assert done.returncode == 1 and "TimeoutError: the task's own" in done.stderr
