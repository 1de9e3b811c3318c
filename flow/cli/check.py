"""`stripflow check`."""

from pathlib import Path
from typing import Annotated

import typer

from stripflow.cli.outcome import AsJson
from stripflow.cli.terminal import print_json, print_table, say
from stripflow.pdk.base.units import MM
from stripflow.pdk.base.wording import plural
from stripflow.pdk.library.rules import load_rules

_VIOLATIONS_SHOWN = 50  # About a screenful.


def check(
    file: Annotated[Path, typer.Argument(help="A GDS file on stripflow's layers.", readable=False)],
    rules: Annotated[
        str, typer.Option(metavar="NAME", help="A name from `list`, or a TOML file.")
    ] = "standard",
    as_json: AsJson = False,
) -> None:
    """Check a layout against a fab's rules."""
    from stripflow.check import run
    from stripflow.draw.artwork import read_gds

    limits = load_rules(rules)
    violations = run.check(read_gds(file), limits)
    count = len(violations)
    if as_json:
        print_json({"violations": [violation.to_json() for violation in violations]})
    else:
        say(f"{file}: {count or 'no'} {plural(count, 'violation')} of the {limits.name} rules")
        rows = [
            (one.rule, f"{one.x / MM:.3f}", f"{one.y / MM:.3f}", one.message)
            for one in violations[:_VIOLATIONS_SHOWN]
        ]
        if rows:
            say()
            print_table(("rule", "x/mm", "y/mm", "fault"), rows)
        if count > len(rows):
            say(f"and {count - len(rows)} more; --json lists them all")
        if count and rules == "standard":
            say("\nFor a board made to a fab's own rules, name them with --rules.")
    if violations:
        raise typer.Exit(1)
