"""`stripflow serve`."""

from typing import Annotated

import typer

from stripflow.cli.terminal import say


def serve(
    port: Annotated[int, typer.Option(min=0, max=65535, help="0 takes any free one.")] = 8470,
) -> None:
    """Serve the design page, to this machine only."""
    from stripflow.serve.app import LOOPBACK, listening

    server = listening(port)
    say(f"The design page is at http://{LOOPBACK}:{server.effective_port}/ until you press Ctrl-C.")
    server.run()
