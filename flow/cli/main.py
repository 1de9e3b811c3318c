"""The `stripflow` command. Each subcommand imports its heavy libraries only when it runs."""

import io
import sys
from collections.abc import Sequence
from typing import Annotated

import typer

import stripflow
from stripflow.cli.build import build
from stripflow.cli.catalog import list_catalog
from stripflow.cli.check import check
from stripflow.cli.compare import compare
from stripflow.cli.em import em
from stripflow.cli.linecalc import linecalc
from stripflow.cli.methods import methods
from stripflow.cli.new import new
from stripflow.cli.serve import serve
from stripflow.cli.synth import synth
from stripflow.cli.terminal import complain, say
from stripflow.pdk.base.errors import DesignError, InputError

app = typer.Typer(
    add_completion=False,
    no_args_is_help=True,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
    context_settings={"help_option_names": ["-h", "--help"]},
)
app.command()(new)
app.command()(build)
app.command()(synth)
app.command()(methods)
app.command()(serve)
app.command()(em)
app.command()(compare)
app.command()(linecalc)
app.command()(check)
app.command("list")(list_catalog)


def _print_version(asked: bool) -> None:
    if asked:
        say(f"stripflow {stripflow.__version__}")
        raise typer.Exit


@app.callback()
def _options(
    version: Annotated[
        bool,
        typer.Option("--version", callback=_print_version, is_eager=True, help="Show the version."),
    ] = False,
) -> None:
    """From a filter spec to a checked microstrip board.

    Exit status: 0, all checks pass; 1, a rule or a requirement is missed; 2, bad input.
    """


def main(args: Sequence[str] | None = None) -> None:
    """Runs one command, and exits with its status."""
    # The help does not pass through `say`, and has Greek letters.
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="replace")
    try:
        app(args, prog_name="stripflow")
    except (InputError, DesignError) as error:
        complain(str(error))
        sys.exit(2 if isinstance(error, InputError) else 1)
    except KeyboardInterrupt:
        sys.exit(130)
