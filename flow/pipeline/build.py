"""The whole flow: a spec in, a folder of files out."""

from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path

from stripflow.assess.advice import board_warnings
from stripflow.assess.monte_carlo import tolerances_of
from stripflow.assess.yields import analyse_yield, yield_warnings
from stripflow.check.run import check
from stripflow.draw.drawing import Drawing
from stripflow.export.folder import held, publish, withdraw
from stripflow.pdk.base.errors import DesignError
from stripflow.pdk.base.progress import tick
from stripflow.pipeline.design import Designed, design_board
from stripflow.pipeline.formats import files_of
from stripflow.results import Build
from stripflow.spec.filter import FilterTable
from stripflow.spec.methods import by_each_method, use
from stripflow.spec.spec import Spec, SpecSource, load_spec


def build(spec: SpecSource, out: str | Path = "gds_out") -> Build:
    """Writes the board's files into `out`/NAME.

    A board that misses a rule or a requirement gets its report but no fab zip, and `passed` is
    false. Raises DesignError where there is no board at all, and InputError for a bad spec.
    """
    spec = load_spec(spec)
    folder = Path(out) / spec.name
    with withdrawn_if_impossible(spec, folder):
        tick("sizes")
        result = examine(spec, design_board(spec), folder)
        write_folder(result)
    return result


@contextmanager
def withdrawn_if_impossible(spec: Spec, folder: Path) -> Iterator[None]:
    """Where there is no board, an earlier one's zip goes, and the message names other methods."""
    try:
        yield
    except DesignError as error:
        withdraw(folder, spec.name)
        raise DesignError(f"{error}{_other_methods(spec)}") from None


def examine(spec: Spec, designed: Designed, folder: Path) -> Build:
    """Finds the board's yield, and draws and checks it. `folder` is not touched yet."""
    synthesis, board, verdicts = designed
    tick("yield")
    sweep = synthesis.response.frequency
    tolerances = tolerances_of(board, spec.board_table.laminate)
    analysis = analyse_yield(board, tolerances, verdicts, sweep)
    tick("checks")
    drawing = Drawing.of(board, spec.name)
    return Build(
        synthesis=synthesis,
        board=board,
        response=board.response(sweep, synthesis.response.reference),
        verdicts=verdicts,
        spread=analysis,
        violations=check(drawing.artwork, board.rules),
        warnings=(
            *synthesis.warnings,
            *board_warnings(board, synthesis.network, verdicts),
            *yield_warnings(analysis, verdicts),
        ),
        drawing=drawing,
        folder=folder,
    )


def write_folder(result: Build) -> None:
    """All of a build's files at once."""
    name, folder = result.name, result.folder
    with held(folder):
        files = files_of(result)
        if not result.em and not _is_same_board(files, folder, name):
            (folder / f"{name}-em.s2p").unlink(missing_ok=True)
        publish(folder, files, withdrawing=name)


def _is_same_board(files: Mapping[str, bytes], folder: Path, name: str) -> bool:
    """As that of a finished build: the same copper and prediction, so the same laminate too."""
    return (folder / "results.json").exists() and all(
        (folder / file).is_file() and (folder / file).read_bytes() == files[file]
        for file in (f"{name}.gds", f"{name}.s2p")
    )


def _other_methods(spec: Spec) -> str:
    if not isinstance(spec.job, FilterTable) or spec.board_table.layout:
        return ""
    others = [name for name in by_each_method(spec.job) if name != spec.job.method]
    if not others:
        return ""
    return f". Or {use(others)}; `stripflow methods` shows which of them give a board"
