"""Runs on the workers of a Dask cluster. A run travels whole, so they need no shared disk."""

import shutil
import time
import uuid
from collections.abc import Generator, Sequence
from concurrent.futures import CancelledError
from functools import partial
from typing import Any

from stripflow.em.process import PROGRAM, Executor, NoSolverError, Progress, run_side_by_side
from stripflow.em.scene import Run
from stripflow.em.signals import Recording
from stripflow.pdk.base.errors import DesignError, InputError

# In seconds. Round figures: short beside a run, and long enough for a worker to join.
_POLL = 0.2
_PATIENCE = 10.0
_KEY = "--cluster"


def executor_for(address: str | None) -> Executor:
    """Local processes, unless a scheduler is named. It is not called until there is work."""
    if address is None:
        return run_side_by_side
    if not address.strip():
        raise InputError("needs a scheduler's address, as in tcp://HOST:8786", key=_KEY)
    return partial(_run_on_cluster, address.strip())


def _run_on_cluster(
    address: str, runs: Sequence[Run], progress: Progress
) -> Generator[tuple[Run, Recording]]:
    """Closing the client cancels its tasks, and a cancelled task ends its solver."""
    with _connect(address) as client:
        from distributed import KilledWorker

        try:
            yield from _gather(client, runs, progress)
        except (KilledWorker, CancelledError, OSError) as error:
            raise InputError(
                f"lost the cluster at {address} ({type(error).__name__}); check its logs and "
                "its workers' memory, then run this again: finished runs are kept",
                key=_KEY,
            ) from None


def _connect(address: str) -> Any:
    try:
        from distributed import Client
    except ImportError:
        raise NoSolverError('needs Dask: pip install "stripflow[cluster]"', key=_KEY) from None
    try:
        return Client(address, timeout=_PATIENCE, set_as_default=False)
    except (OSError, ValueError, RuntimeError):
        raise NoSolverError(
            f"no Dask scheduler answers at {address}; check the address, as in tcp://HOST:8786, "
            "and that `dask scheduler` runs there",
            key=_KEY,
        ) from None


def _gather(
    client: Any, runs: Sequence[Run], progress: Progress
) -> Generator[tuple[Run, Recording]]:
    able, everyone = _able_workers(client)
    topic, shares = f"stripflow-{uuid.uuid4().hex}", dict[int, float]()
    client.subscribe_topic(topic, lambda event: shares.update([event[1]]))
    where = {} if everyone else {"workers": able}
    waiting = {
        number: client.submit(_work, run, number, topic, pure=False, **where)
        for number, run in enumerate(runs)
    }
    staffed = time.monotonic()
    while waiting:
        time.sleep(_POLL)
        for number, future in list(waiting.items()):
            if future.done():
                yield runs[number], waiting.pop(number).result()
            else:
                progress(runs[number], shares.get(number, 0.0))
        if client.status != "running":
            raise ConnectionError
        if any(everyone or worker in able for worker in client.nthreads()):
            staffed = time.monotonic()
        elif waiting and time.monotonic() - staffed > _PATIENCE:
            raise ConnectionError


def _able_workers(client: Any) -> tuple[list[str], bool]:
    """Those that have both stripflow and the solver, and whether all do."""
    try:
        client.wait_for_workers(1, timeout=_PATIENCE)
    except TimeoutError:
        raise NoSolverError(
            "the scheduler has no workers; start some with `dask worker ADDRESS`", key=_KEY
        ) from None
    answers = client.run(_has_solver, on_error="return")
    if not (able := [worker for worker, answer in answers.items() if answer is True]):
        raise NoSolverError(
            f"no worker has both stripflow and {PROGRAM}; install them on the workers "
            "(Debian and Ubuntu: apt-get install openems)",
            key=_KEY,
        )
    return able, len(able) == len(answers)


def _has_solver() -> bool:
    return shutil.which(PROGRAM) is not None


def _work(run: Run, number: int, topic: str) -> Recording:
    from distributed import get_worker

    worker = get_worker()
    task = worker.state.tasks[worker.get_current_task()]

    def report(_: Run, share: float) -> None:
        # Dask cannot stop a thread; it only marks the task.
        if task.state == "cancelled":
            raise DesignError("the run was cancelled")
        worker.log_event(topic, (number, share))

    ((_, recording),) = run_side_by_side([run], report)
    return recording
