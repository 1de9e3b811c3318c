"""openEMS as a process, ended as soon as its ports have settled."""

import math
import os
import shutil
import subprocess
import sys
import time
from collections import deque
from collections.abc import Generator, Sequence
from pathlib import Path
from tempfile import TemporaryDirectory
from threading import Thread

from stripflow.em.executor import NoSolverError, Progress
from stripflow.em.openems.scene import Run
from stripflow.em.openems.signals import SETTLED, Recording, Signals, read_recording
from stripflow.pdk.base.errors import DesignError

PROGRAM = "openEMS"
MODEL = "model.xml"
# A second thread gains nothing; a second process does.
ONE_THREAD = "--numThreads=1"

_POLL = 0.3  # In seconds: short beside a run, yet the probes' files are not read all the time.
_LINES_KEPT = 6  # Of the solver's output, for the message if it fails.


def _find_solver() -> str:
    if found := shutil.which(PROGRAM):
        return str(Path(found).absolute())
    raise NoSolverError(
        f"{PROGRAM} is not on the PATH. Install it (Debian and Ubuntu: apt-get install openems; "
        "elsewhere see openems.de), use --solver planar, or use --no-run and run the em folder on "
        "another machine"
    )


def run_side_by_side(
    runs: Sequence[Run], progress: Progress[Run]
) -> Generator[tuple[Run, Recording]]:
    """The executor of this machine: a process for each core."""
    at_once = len(os.sched_getaffinity(0)) if sys.platform == "linux" else os.cpu_count() or 1
    waiting, running = deque(runs), list[_Process]()
    try:
        while waiting or running:
            while waiting and len(running) < at_once:
                running.append(_Process(waiting.popleft()))
            time.sleep(_POLL)
            for process in list(running):
                if (recording := process.poll(progress)) is not None:
                    running.remove(process)
                    process.close()
                    yield process.run, recording
    finally:
        for process in running:
            process.close()


class _Process:
    def __init__(self, run: Run) -> None:
        self.run = run
        self._checkpoints = deque(run.timing.checkpoints()[1:])
        self._output: deque[str] = deque(maxlen=_LINES_KEPT)
        self._share = 0.0
        program = _find_solver()
        self._temporary = TemporaryDirectory(prefix="stripflow-", ignore_cleanup_errors=True)
        self._folder = Path(self._temporary.name)
        (self._folder / MODEL).write_text(run.xml, encoding="utf-8")
        # Through a pipe, so that the solver dies at its next line if we are killed.
        try:
            self._solver = subprocess.Popen(
                [program, MODEL, ONE_THREAD],
                cwd=self._folder,
                stdin=subprocess.DEVNULL,
                stdout=subprocess.PIPE,
                stderr=subprocess.STDOUT,
                text=True,
                errors="replace",
            )
        except OSError as error:
            self._temporary.cleanup()
            raise NoSolverError(
                f"cannot be started ({error.strerror}); install it again", file=program
            ) from None
        self._reader = Thread(target=self._output.extend, args=(self._solver.stdout,), daemon=True)
        self._reader.start()

    def poll(self, progress: Progress[Run]) -> Recording | None:
        """The recording, once it is complete."""
        run, has_ended = self.run, self._solver.poll() is not None
        recording = read_recording(self._folder, run.key, run.ports)
        if has_ended and (self._solver.returncode or recording is None):
            self._reader.join()
            said = " ".join(line.strip() for line in self._output)[-300:]
            raise DesignError(f"{PROGRAM} failed with status {self._solver.returncode}: {said}")
        if has_ended:
            return recording
        if recording is None:
            progress(run, 0.0)
            return None
        try:
            signals = Signals(recording, run.ports, run.port, run.timing)
        except ValueError as error:
            raise DesignError(f"{PROGRAM} failed: {error}; try the other mesh") from None
        # Half of the way is to the first checkpoint, and half is the decay, in decibels.
        share = 0.5 * min(signals.duration / run.timing.checkpoints()[1], 1)
        if self._checkpoints and signals.duration >= self._checkpoints[0]:
            self._checkpoints.popleft()
            until, change = signals.settling()
            if change <= SETTLED and until < signals.duration:
                return recording
            share += 0.45 * min(max(math.log(change) / math.log(SETTLED), 0), 1)
        self._share = max(self._share, float(share))
        progress(run, self._share)
        return None

    def close(self) -> None:
        self._solver.kill()
        self._solver.wait()
        self._reader.join()
        if self._solver.stdout:
            self._solver.stdout.close()
        self._temporary.cleanup()
