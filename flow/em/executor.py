"""How a solver's jobs are run, here or elsewhere."""

from collections.abc import Callable, Generator, Sequence
from contextlib import closing
from typing import TypeAlias, TypeVar

from stripflow.pdk.base.errors import InputError

Job = TypeVar("Job")
Result = TypeVar("Result")

Progress: TypeAlias = Callable[[Job, float], None]
"""Is told how far a job has come, from 0 to 1."""
Executor: TypeAlias = Callable[[Sequence[Job], Progress[Job]], Generator[tuple[Job, Result]]]
"""Yields each job as it ends. Closing it ends the others too."""
Watch = Callable[[float], None]
"""Is told how far all of a solver's jobs have come, from 0 to 1."""


class NoSolverError(InputError):
    """There is nowhere to run."""


def as_they_end(
    executor: Executor[Job, Result], jobs: Sequence[Job], watch: Watch
) -> Generator[tuple[Job, Result]]:
    """Each job as it ends, while `watch` hears how far they all have come."""
    shares = dict.fromkeys(jobs, 0.0)

    def progress(job: Job, share: float) -> None:
        shares[job] = share
        watch(sum(shares.values()) / len(shares))

    if shares:
        with closing(executor(list(shares), progress)) as ended:
            for job, result in ended:
                yield job, result
                progress(job, 1.0)
