"""`stripflow compare`."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from stripflow.cli.outcome import AsJson, SpecFile, print_notes, print_verdicts
from stripflow.cli.terminal import complain, print_json, print_table, say, warn
from stripflow.pdk.base.units import show_band

if TYPE_CHECKING:
    from stripflow.measure.comparison import Comparison


def compare(
    spec: SpecFile,
    measured: Annotated[
        Path,
        typer.Argument(help="The board's two-port Touchstone, CITI or CSV file.", readable=False),
    ],
    out: Annotated[Path, typer.Option(metavar="DIR", help="Write into DIR/NAME/.")] = Path(
        "gds_out"
    ),
    edges: Annotated[
        tuple[str, str] | None,
        typer.Option(metavar="F1 F2", help="The band to fit, like 0.1GHz 4GHz."),
    ] = None,
    as_json: AsJson = False,
) -> None:
    """Judge a measured board, and fit its laminate for the next one."""
    from stripflow.pipeline.compare import compare as compare_board

    result = compare_board(spec, measured, out, edges=edges)
    if as_json:
        print_json(result.to_json())
    else:
        _print_comparison(result)
    warn(result.warnings)
    for verdict in result.missed:
        complain(f"missed {verdict}")
    if result.missed:
        raise typer.Exit(1)


def _print_comparison(result: "Comparison") -> None:

    say(f"{result.name}: {result.file}, fitted from {show_band(*result.band)}\n")
    print_table(("value", "nominal", "fitted", "standard error"), result.rows())
    say(f"\nrms error in S: {result.fit.rms:.4f} ({result.fit.rms_before:.4f} before the fit)")
    print_verdicts(result.verdicts)
    print_notes((*result.notes, *(f"Wrote {file}" for file in result.files)))
