"""The whole flow: a spec in, a folder of files out."""

import json
from pathlib import Path

from stripflow.board.advice import board_warnings
from stripflow.board.lot import tolerances_of
from stripflow.board.spread import spread_of, yield_warnings
from stripflow.check.deck import deck_text
from stripflow.check.markers import write_markers
from stripflow.check.run import check
from stripflow.draw.artwork import Artwork, read_gds, write_gds
from stripflow.draw.component import cell_name, draw
from stripflow.export.assembly import assembly_files
from stripflow.export.fab import fab_zip
from stripflow.export.staging import staged, withdraw
from stripflow.export.touchstone import touchstone_text
from stripflow.pdk.errors import DesignError
from stripflow.pipeline.design import board_table, design_board
from stripflow.pipeline.write_ideal import ideal_texts
from stripflow.report.page import report_html
from stripflow.report.picture import board_png
from stripflow.results import Build
from stripflow.spec.spec import SpecSource, load_spec


def build(spec: SpecSource, out: str | Path = "gds_out") -> Build:
    """Writes the board's files into `out`/NAME.

    A board that misses a rule or a requirement gets its report but no fab zip, and `passed` is
    false. Raises DesignError where there is no board at all, and InputError for a bad spec.
    """
    spec = load_spec(spec)
    folder = Path(out) / spec.name
    try:
        synthesis, board, verdicts = design_board(spec)
        tolerances = tolerances_of(board, board_table(spec).laminate)
        spread = spread_of(board, tolerances, verdicts, synthesis.response.frequency)
        component = draw(board, spec.name)
        with staged(folder, spec.name) as stage:
            gds = stage / f"{spec.name}.gds"
            write_gds(Artwork.of(component.kdb_cell, cell_name(spec.name)), gds)
            artwork = read_gds(gds)
            result = Build(
                synthesis=synthesis,
                board=board,
                response=board.response(synthesis.response.frequency, synthesis.response.reference),
                verdicts=verdicts,
                spread=spread,
                violations=check(artwork, board.rules),
                warnings=(
                    *synthesis.warnings,
                    *board_warnings(board, synthesis.network, spec.limits),
                    *yield_warnings(spread, verdicts),
                ),
                component=component,
                folder=folder,
            )
            _write(result, artwork, stage)
    except DesignError:
        withdraw(folder, spec.name)
        raise
    return result


def _write(result: Build, artwork: Artwork, stage: Path) -> None:
    name, board, summary = result.name, result.board, result.synthesis.summary
    texts = {
        f"{name}.s2p": touchstone_text(result.response, f"predicted board\n{summary}"),
        **ideal_texts(result.synthesis, result.folder),
        f"{name}.drc": deck_text(board.rules, artwork.cell),
        **assembly_files(board),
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
