"""The key figures, as `synth` and `build` print them."""

from collections.abc import Sequence

from stripflow.cli.terminal import print_table, say


def print_figures(of: str, rows: Sequence[tuple[str, str]]) -> None:
    say()
    print_table((of, "value"), rows)
