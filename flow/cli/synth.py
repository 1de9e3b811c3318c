"""`stripflow synth`."""

from stripflow.cli.outcome import AsJson, SpecFile, finish, print_notes, print_verdicts
from stripflow.cli.terminal import print_json, print_table, say


def synth(spec: SpecFile, as_json: AsJson = False) -> None:
    """Synthesize the ideal network, without a board."""
    from stripflow.pdk.units import show
    from stripflow.pipeline.synthesize import synthesize

    result = synthesize(spec)
    network = result.network
    if as_json:
        print_json(result.to_json())
    else:
        say(f"{result.name}: {result.summary}\n")
        rows = [(at, one.kind, one.describe()) for at, one in enumerate(network.elements, 1)]
        source, load = show(network.source, "Ω"), show(network.load, "Ω")
        print_table(("#", "element", "value"), [("", "source", source), *rows, ("", "load", load)])
        print_verdicts(result.verdicts)
        print_notes(network.notes)
    finish(result)
