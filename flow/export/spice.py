"""The ideal network as a SPICE subcircuit."""

import re

from stripflow.export.escape import escaped
from stripflow.network.elements import Network, Termination


def spice_text(name: str, network: Network) -> str:
    subcircuit = re.sub(r"[^A-Za-z0-9_]", "_", name) or "network"
    lines = [
        _comment(f"Ideal network of {name}"),
        _comment(f"Source at in: {_termination(network.source, network.source_model)}"),
        _comment(f"Load at out: {_termination(network.load, network.load_model)}"),
        _comment("Neither is included. Rleak and Rfoot are there for the operating point only."),
        f".subckt {subcircuit} in out",
    ]
    node = "in"
    for number, element in enumerate(network.unpacked().elements, 1):
        after = node if element.is_shunt else f"n{number}"
        names = {"n": number, "before": node, "after": after, **element.values}
        lines.append(f"* {number}: {element.kind}")
        lines += [card.format(**names) for card in element.traits.cards]
        node = after
    return "\n".join([*lines, f"Vout {node} out 0", f".ends {subcircuit}", ""])


def _comment(text: str) -> str:
    # Backslashes would continue the line, and braces and quotes start expressions.
    return "* " + escaped(text, reserved="\\{}'\"$;")


def _termination(resistance: float, model: Termination | None) -> str:
    return (
        model.describe().replace("Ω", "ohm").replace("µ", "u") if model else f"{resistance:.9g} ohm"
    )
