"""`stripflow methods`."""

import typer

from stripflow.cli.outcome import AsJson, SpecFile, print_notes
from stripflow.cli.terminal import print_json, print_table


def methods(spec: SpecFile, as_json: AsJson = False) -> None:
    """Design the board by every method, and set them side by side."""
    from stripflow.pipeline.survey import HEADINGS, survey

    entries = survey(spec)
    if as_json:
        print_json({"methods": [entry.to_json() for entry in entries]})
    else:
        print_table(HEADINGS, [entry.cells() for entry in entries])
        refusals = (f"{each.method}: {each.refusal}" for each in entries if each.refusal)
        print_notes((*refusals, "These figures are the circuit model's; a build solves the field."))
    if not any(entry.met for entry in entries):
        raise typer.Exit(1)
