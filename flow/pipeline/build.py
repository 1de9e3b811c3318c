"""The whole flow: a spec in, a folder of files out."""

import json
from collections.abc import Iterator, Mapping
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path
from threading import Lock
from typing import NamedTuple

import gdsfactory

from stripflow.assess.advice import board_warnings
from stripflow.assess.monte_carlo import tolerances_of
from stripflow.assess.yields import spread_of, yield_warnings
from stripflow.board.board import Board
from stripflow.check.deck import deck_text
from stripflow.check.markers import write_markers
from stripflow.check.run import check
from stripflow.draw.artwork import Artwork, gds_bytes, parse_gds
from stripflow.draw.component import cell_name, draw
from stripflow.export.assembly import assembly_files
from stripflow.export.fab import fab_zip
from stripflow.export.handoffs import handoff_files
from stripflow.export.staging import staged, withdraw
from stripflow.export.touchstone import touchstone_text
from stripflow.pdk.base.errors import DesignError
from stripflow.pdk.base.progress import tick
from stripflow.pipeline.design import board_table, design_board
from stripflow.pipeline.write_ideal import ideal_texts
from stripflow.report.page import report_html
from stripflow.report.picture import board_png
from stripflow.results import Build
from stripflow.spec.spec import Spec, SpecSource, load_spec

# gdsfactory keeps all cells in one layout, which the design page's threads share.
_LAYOUT = Lock()


class Drawing(NamedTuple):
    component: gdsfactory.Component
    gds: bytes
    artwork: Artwork
    """Read back from `gds`, so that what is checked and solved is what is written."""

    @classmethod
    def of(cls, board: Board, name: str) -> "Drawing":
        with _LAYOUT:
            component = draw(board, name)
            gds = gds_bytes(Artwork.of(component.kdb_cell, cell_name(name)))
        return cls(component, gds, parse_gds(gds))


def build(spec: SpecSource, out: str | Path = "gds_out") -> Build:
    """Writes the board's files into `out`/NAME.

    A board that misses a rule or a requirement gets its report but no fab zip, and `passed` is
    false. Raises DesignError where there is no board at all, and InputError for a bad spec.
    """
    spec = load_spec(spec)
    folder = Path(out) / spec.name
    with withdrawn_if_impossible(folder, spec.name):
        result, drawing = prepare(spec, folder)
        write_folder(result, drawing, {})
    return result


@contextmanager
def withdrawn_if_impossible(folder: Path, name: str) -> Iterator[None]:
    try:
        yield
    except DesignError:
        withdraw(folder, name)
        raise


def prepare(spec: Spec, folder: Path) -> tuple[Build, Drawing]:
    """Designs, draws and checks the board. `folder` is not touched yet."""
    tick("sizes")
    synthesis, board, verdicts = design_board(spec)
    tick("yield")
    tolerances = tolerances_of(board, board_table(spec).laminate)
    on_the_model = [
        replace(each, limit=replace(each.limit, level=each.limit.level - board.shift(each.limit)))
        for each in verdicts
    ]
    spread = spread_of(board, tolerances, on_the_model, synthesis.response.frequency)
    tick("checks")
    drawing = Drawing.of(board, spec.name)
    result = Build(
        synthesis=synthesis,
        board=board,
        response=board.response(synthesis.response.frequency, synthesis.response.reference),
        verdicts=verdicts,
        spread=spread,
        violations=check(drawing.artwork, board.rules),
        warnings=(
            *synthesis.warnings,
            *board_warnings(board, synthesis.network, verdicts),
            *yield_warnings(spread, verdicts),
        ),
        component=drawing.component,
        folder=folder,
    )
    return result, drawing


def write_folder(result: Build, drawing: Drawing, more: Mapping[str, str]) -> None:
    """All of a build's files at once, with `more` texts by their file names."""
    name, texts = result.name, dict(more)
    solved = f"{name}-em.s2p"
    if result.em:
        comment = f"simulated by openEMS, {result.em.mesh} mesh\n{result.synthesis.summary}"
        texts[solved] = touchstone_text(result.em.response, comment)
    with staged(result.folder, name) as stage:
        (stage / f"{name}.gds").write_bytes(drawing.gds)
        for file, text in texts.items():
            (stage / file).write_bytes(text.encode(errors="replace"))
        _write(result, drawing.artwork, stage)
        if not result.em and not _is_same_board(stage, result.folder, name):
            (result.folder / solved).unlink(missing_ok=True)


def _is_same_board(stage: Path, folder: Path, name: str) -> bool:
    """As that of a finished build: the same copper and prediction, so the same laminate too."""
    return (folder / "results.json").exists() and all(
        (folder / file).is_file() and (folder / file).read_bytes() == (stage / file).read_bytes()
        for file in (f"{name}.gds", f"{name}.s2p")
    )


def _write(result: Build, artwork: Artwork, stage: Path) -> None:
    name, board, summary = result.name, result.board, result.synthesis.summary
    texts = {
        f"{name}.s2p": touchstone_text(result.response, f"predicted board\n{summary}"),
        **ideal_texts(result.synthesis, result.folder),
        f"{name}.drc": deck_text(board.rules, artwork.cell),
        **assembly_files(board),
        **handoff_files(result, artwork),
        "report.html": report_html(result, artwork),
        "results.json": json.dumps(result.to_json(), indent=1, allow_nan=False) + "\n",
    }
    files = {file: text.encode(errors="replace") for file, text in texts.items()}
    files[f"{name}.png"] = board_png(artwork)
    if result.passed:
        launches = [(port.x, port.y) for port in board.ports]
        files[f"{name}-fab.zip"] = fab_zip(name, artwork, board.substrate, board.rules, launches)
    for file, content in files.items():
        (stage / file).write_bytes(content)
    write_markers(result.violations, artwork.cell, stage / f"{name}.lyrdb")
