"""The planar solver's results in a folder, each named by a hash of its task."""

import hashlib
import io
from contextlib import suppress
from importlib.metadata import version
from pathlib import Path
from zipfile import BadZipFile

import numpy as np

from stripflow.em.planar.task import Task
from stripflow.em.solution import Solution
from stripflow.pdk.base.files import replace_files

_KEPT = 24  # Enough for a tuning and its corners on both meshes.


def load(folder: Path, task: Task) -> Solution | None:
    """None also for a damaged file, and where currents are wanted, which are not kept."""
    if len(task.shown):
        return None
    try:
        with _file(folder, task).open("rb") as file, np.load(file) as saved:
            s, doubts = saved["s"], tuple(map(str, saved["doubts"]))
        _file(folder, task).touch()  # So that it is not the next to be pruned.
    except (OSError, ValueError, KeyError, EOFError, BadZipFile):
        return None
    return Solution(task.frequency, s, len(task.mesh.areas), 0.0, doubts)


def save(folder: Path, task: Task, solution: Solution) -> None:
    content = io.BytesIO()
    np.savez(content, s=solution.s, doubts=np.array(solution.doubts, str))
    replace_files({_file(folder, task): content.getvalue()})
    # Another command may be pruning too.
    with suppress(FileNotFoundError):
        by_age = sorted(folder.glob("planar/*.npz"), key=lambda file: file.stat().st_mtime_ns)
        for file in by_age[:-_KEPT]:
            file.unlink()


def _file(folder: Path, task: Task) -> Path:
    mesh = task.mesh
    settings = version("stripflow"), task.substrate, task.leads, task.focus
    digest = hashlib.sha256(ascii(settings).encode())
    for array in (task.frequency, mesh.for_current.boxes, mesh.walls, mesh.drives):
        digest.update(np.ascontiguousarray(array).tobytes())
    return folder / "planar" / f"{digest.hexdigest()[:16]}.npz"
