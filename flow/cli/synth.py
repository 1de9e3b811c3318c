"""`stripflow synth`."""

from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from stripflow.cli.outcome import (
    AsJson,
    SpecFile,
    finish,
    print_device,
    print_figures,
    print_match,
    print_notes,
    print_verdicts,
)
from stripflow.cli.terminal import print_json, print_table, say

if TYPE_CHECKING:
    from stripflow.results import Synthesis


def synth(
    spec: SpecFile,
    out: Annotated[
        Path | None, typer.Option(metavar="DIR", help="Write DIR/NAME/NAME-ideal.s2p, or .s3p.")
    ] = None,
    plot: Annotated[
        bool,
        typer.Option(
            "--plot",
            help="Also write NAME-ideal.html, with schematic and plots. DIR defaults to gds_out.",
        ),
    ] = False,
    as_json: AsJson = False,
) -> None:
    """Synthesize the ideal network, without a board."""
    from stripflow.pipeline.synthesize import synthesize

    result = synthesize(spec)
    files: tuple[Path, ...] = ()
    if out or plot:
        from stripflow.pipeline.write_ideal import write_ideal

        files, warnings = write_ideal(result, out or "gds_out", plot=plot)
        result = replace(result, warnings=result.warnings + warnings)
    if as_json:
        print_json(result.to_json())
    else:
        _print_network(result)
        print_notes(tuple(f"Wrote {file}" for file in files))
    finish(result)


def _print_network(result: "Synthesis") -> None:
    from stripflow.network.listing import element_rows

    say(f"{result.name}: {result.summary}\n")
    print_table(("#", "element", "value"), element_rows(result.network))
    print_figures("ideal network", result.figures.rows())
    print_match(result.match)
    print_device(result, of_board=False)
    print_verdicts(result.verdicts)
    print_notes(result.network.notes)
