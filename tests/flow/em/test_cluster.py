"""A scheduler and its workers on loopback, each a process of its own."""

import os
import socket
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing

import pytest
from distributed import Client, LocalCluster

from em_support import fake_solver, solvers_of, wait_until
from stripflow import InputError
from stripflow.em import cluster
from stripflow.em.openems.process import PROGRAM, run_side_by_side
from stripflow.em.openems.solve import solve
from support import tool

_WORKER = """
import asyncio, sys, distributed
async def work():
    local = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0"}
    async with distributed.Worker(sys.argv[1], nthreads=1, **local) as worker:
        await worker.finished()
asyncio.run(work())
"""


@pytest.fixture
def scheduler():
    options = {"host": "127.0.0.1", "protocol": "tcp://", "dashboard_address": "127.0.0.1:0"}
    quiet = {"dashboard": False}
    with LocalCluster(n_workers=0, processes=False, scheduler_kwargs=quiet, **options) as started:
        yield started.scheduler_address


@pytest.fixture
def hire(scheduler, tmp_path):
    """Starts a worker for each PATH, in a folder of its own."""
    workers = []

    def start(*paths):
        for path in paths:
            (home := tmp_path / f"worker-{len(workers)}").mkdir()
            workers.append(
                subprocess.Popen(
                    [sys.executable, "-c", _WORKER, scheduler],
                    cwd=home,
                    env=os.environ | {"PATH": path, "TMPDIR": str(home)},
                    stderr=subprocess.DEVNULL,
                )
            )
        with Client(scheduler, set_as_default=False) as client:
            client.wait_for_workers(len(workers), timeout=90)
        return workers

    yield start
    for worker in workers:
        worker.kill()
        worker.wait()


def test_two_workers_give_the_local_result_even_if_one_is_killed(
    line, scheduler, hire, monkeypatch
):
    tool("openEMS")
    (local,) = solve([line.task])
    workers = hire(os.environ["PATH"], os.environ["PATH"])
    monkeypatch.setenv("PATH", "")
    (whole,) = solve([line.task], executor=executor_for(scheduler))
    assert whole.s == pytest.approx(local.s, abs=1e-6)
    with ThreadPoolExecutor(1) as pool:
        solving = pool.submit(solve, [line.task], executor=executor_for(scheduler))
        wait_until(lambda: [each for each in workers if solvers_of(each.pid)])[0].kill()
        assert solving.result()[0].s == pytest.approx(local.s, abs=1e-6)


def test_an_interrupt_ends_the_solver_and_losing_every_worker_ends_the_wait(
    line, scheduler, hire, tmp_path, monkeypatch
):
    (worker,) = hire(fake_solver(tmp_path / "bin", "exec sleep 100"))

    def interrupt(*_):
        if solvers_of(worker.pid):
            raise KeyboardInterrupt

    runs = executor_for(scheduler)(line.task.runs, interrupt)
    with closing(runs), pytest.raises(KeyboardInterrupt):
        next(runs)
    wait_until(lambda: not solvers_of(worker.pid), 30)

    def kill(*_):
        if worker.poll() is None and (solvers := solvers_of(worker.pid)):
            for process in (worker, *solvers):
                process.kill()
            monkeypatch.setattr(cluster, "_PATIENCE", 0.5)

    with pytest.raises(InputError, match="lost the cluster"):
        next(executor_for(scheduler)(line.task.runs, kill))


def test_a_cluster_that_cannot_solve_says_why(line, scheduler, hire, monkeypatch):
    monkeypatch.setattr(cluster, "_PATIENCE", 1.0)
    with pytest.raises(InputError, match="no workers"):
        solve([line.task], executor=executor_for(scheduler))
    hire("")
    with pytest.raises(InputError, match="no worker has both stripflow and openEMS"):
        solve([line.task], executor=executor_for(scheduler))


def test_a_scheduler_that_does_not_answer(line, monkeypatch):
    monkeypatch.setattr(cluster, "_PATIENCE", 0.3)
    with socket.socket() as deaf:
        deaf.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{deaf.getsockname()[1]}"
        with pytest.raises(InputError, match=f"no Dask scheduler answers at {address}"):
            solve([line.task], executor=executor_for(address))


def test_the_missing_extra_is_named(line, monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    with pytest.raises(InputError, match=r"stripflow\[cluster\]"):
        solve([line.task], executor=executor_for("unused"))


def executor_for(address):
    return cluster.executor_for(address, run_side_by_side, PROGRAM)
