"""Runs on the workers of a Dask cluster. A run travels whole, so they need no shared disk."""

import shutil
import time
import uuid
from collections.abc import Generator, Sequence
from concurrent.futures import CancelledError
from functools import partial
from typing import Any

from stripflow.em.executor import Executor, Job, NoSolverError, Progress, Result
from stripflow.pdk.base.errors import DesignError, InputError

# In seconds. Round figures: short beside a run, and long enough for a worker to join.
_POLL = 0.2
_PATIENCE = 10.0
_KEY = "--cluster"


def executor_for(
    address: str | None, local: Executor[Job, Result], program: str | None = None
) -> Executor[Job, Result]:
    """`local` itself, unless a scheduler is named. Its workers then need `program` too.

    The scheduler is not called until there is work.
    """
    if address is None:
        return local
    if not address.strip():
        raise InputError("needs a scheduler's address, as in tcp://HOST:8786", key=_KEY)
    return partial(_run_on_cluster, address.strip(), local, program)


def _run_on_cluster(
    address: str,
    local: Executor[Job, Result],
    program: str | None,
    runs: Sequence[Job],
    progress: Progress[Job],
) -> Generator[tuple[Job, Result]]:
    """Closing the client cancels its tasks, and a cancelled task ends its solver."""
    with _connect(address) as client:
        from distributed import KilledWorker

        try:
            yield from _gather(client, local, program, runs, progress)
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
    client: Any,
    local: Executor[Job, Result],
    program: str | None,
    runs: Sequence[Job],
    progress: Progress[Job],
) -> Generator[tuple[Job, Result]]:
    able, everyone = _able_workers(client, program)
    topic, shares = f"stripflow-{uuid.uuid4().hex}", dict[int, float]()
    client.subscribe_topic(topic, lambda event: shares.update([event[1]]))
    where = {} if everyone else {"workers": able}
    waiting = {
        number: client.submit(_work, local, run, number, topic, pure=False, **where)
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


def _able_workers(client: Any, program: str | None) -> tuple[list[str], bool]:
    """Those that have both stripflow and the solver, and whether all do."""
    try:
        client.wait_for_workers(1, timeout=_PATIENCE)
    except TimeoutError:
        raise NoSolverError(
            "the scheduler has no workers; start some with `dask worker ADDRESS`", key=_KEY
        ) from None
    answers = client.run(_has_solver, program, on_error="return")
    if not (able := [worker for worker, answer in answers.items() if answer is True]):
        needed = f"both stripflow and {program}" if program else "stripflow"
        raise NoSolverError(f"no worker has {needed}; install that on the workers", key=_KEY)
    return able, len(able) == len(answers)


def _has_solver(program: str | None) -> bool:
    return program is None or shutil.which(program) is not None


def _work(local: Executor[Job, Result], run: Job, number: int, topic: str) -> Result:
    from distributed import get_worker

    worker = get_worker()
    task = worker.state.tasks[worker.get_current_task()]

    def report(_: Job, share: float) -> None:
        # Dask cannot stop a thread; it only marks the task.
        if task.state == "cancelled":
            raise DesignError("the run was cancelled")
        worker.log_event(topic, (number, share))

    ((_, result),) = local([run], report)
    return result
