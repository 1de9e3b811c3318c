"""`stripflow em`."""

import signal
import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager
from enum import StrEnum
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from stripflow.cli.build import OutFolder, finish_build, print_board, print_files
from stripflow.cli.outcome import AsJson, SpecFile, print_notes
from stripflow.cli.terminal import print_json, print_table, say, showing_stages
from stripflow.pdk.base.errors import InputError
from stripflow.pdk.base.units import show
from stripflow.pdk.base.wording import show_points

if TYPE_CHECKING:
    from stripflow.em.simulation import EmCase, Simulation
    from stripflow.results import Build


_RUNS = 6  # A judgement: each run takes minutes, and gains less than the one before.


class _Mesh(StrEnum):
    quick = "quick"
    fine = "fine"


class _Solver(StrEnum):
    planar = "planar"
    openems = "openems"


def em(
    spec: SpecFile,
    out: OutFolder = Path("gds_out"),
    solver: Annotated[
        _Solver | None,
        typer.Option(case_sensitive=False, help="By default openEMS, if it is installed."),
    ] = None,
    mesh: Annotated[_Mesh, typer.Option(help="Fine takes several times as long.")] = _Mesh.quick,
    no_run: Annotated[
        bool, typer.Option("--no-run", help="Write the solver's input, to run elsewhere.")
    ] = False,
    tune: Annotated[
        bool, typer.Option("--tune", help="Resize the board until its EM response is right.")
    ] = False,
    runs: Annotated[
        int | None,
        typer.Option(metavar="N", help=f"The most EM runs for --tune; {_RUNS} by default."),
    ] = None,
    corners: Annotated[
        bool, typer.Option("--corners", help="Also solve four tolerance corners.")
    ] = False,
    cluster: Annotated[
        str | None, typer.Option(metavar="ADDRESS", help="Run on this Dask scheduler's workers.")
    ] = None,
    as_json: AsJson = False,
) -> None:
    """Build the board, and judge its layout by a run of a field solver."""
    import stripflow

    if runs is not None and not tune:
        raise InputError("counts the runs of --tune; add that, or leave this out", key="--runs")
    solved: set[str] = set()
    with _unwinding_on_sigterm(), _progress_bars(solved) as watch:
        result = stripflow.simulate(
            spec,
            out,
            mesh=mesh.value,
            run=not no_run,
            tune=tune,
            most_runs=_RUNS if runs is None else runs,
            corners=corners,
            cluster=cluster,
            solver=solver.value if solver else None,
            watch=watch,
        )
    if as_json:
        print_json(result.to_json())
    else:
        print_board(result)
        if result.em:
            _print_em(result, result.em)
            is_same = result.em.solver == "planar" and result.em.mesh == "quick" and result.field
            if is_same and not corners:
                say(
                    "EM:      as in the build; for a second opinion, add --mesh fine or use openEMS"
                )
            if not solved:
                say(f"EM:      not run again; the results in {result.folder / 'em'} were reused")
        print_files(result)
        if no_run:
            say(f"EM:      not run; see {result.folder / 'em' / 'README.txt'}")
            if (earlier := result.folder / f"{result.name}-em.{result.response.suffix}").exists():
                say(f"Kept:    {earlier}, from an earlier run of this board")
    finish_build(result)


def _print_em(result: "Build", em: "Simulation") -> None:
    print_notes(em.tuning)
    rows = [("3 dB", show_points(em.predicted_half_power), show_points(em.drawn.half_power), "")]
    rows += [
        (
            str(solved.limit),
            predicted.figure,
            f"{solved.figure} at {show(solved.frequency, 'Hz')}",
            "yes" if solved.met else "NO",
        )
        for predicted, solved in zip(result.verdicts, em.drawn.verdicts, strict=True)
    ]
    say()
    print_table((em.title, "predicted", "EM", "met"), rows)
    if em.corners:
        say()
        print_table(("corner", "3 dB", "least margin", "met"), map(_corner_row, em.corners))
    say(f"\nMesh:    {em.mesh_summary}")


def _corner_row(case: "EmCase") -> tuple[object, ...]:
    where = case.corner, show_points(case.half_power)
    if case.margin is None:
        return *where, "", ""
    return *where, f"{case.margin:+.3f} dB", "yes" if case.met else "NO"


@contextmanager
def _progress_bars(titles: set[str]) -> Iterator[Callable[[str, float], None]]:
    """Adds to `titles` what the solver works on, with or without a terminal to show it."""
    from rich.console import Console
    from rich.progress import Progress, TaskID, TimeElapsedColumn

    bars = Progress(
        *Progress.get_default_columns()[:-1],
        TimeElapsedColumn(),
        console=Console(stderr=True),
        transient=True,
        redirect_stdout=False,
    )
    shown: dict[str, TaskID] = {}
    designing = ExitStack()

    def watch(title: str, share: float) -> None:
        titles.add(title)
        if sys.stderr.isatty():
            if title not in shown:
                designing.close()
                bars.start()
                shown[title] = bars.add_task(title, total=1)
            bars.update(shown[title], completed=share)

    try:
        with designing:
            designing.enter_context(showing_stages())
            yield watch
    finally:
        if shown:
            bars.stop()


@contextmanager
def _unwinding_on_sigterm() -> Iterator[None]:
    """Python's default is to die on the spot, which would leave the solvers running."""
    if threading.current_thread() is not threading.main_thread():
        yield
        return
    before = signal.signal(signal.SIGTERM, lambda number, _: sys.exit(128 + number))
    try:
        yield
    finally:
        signal.signal(signal.SIGTERM, before)
