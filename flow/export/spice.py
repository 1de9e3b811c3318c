"""The ideal network as a SPICE subcircuit."""

import re

from stripflow.export.escape import escaped
from stripflow.network.elements import Network, Termination


def spice_text(name: str, network: Network) -> str:
    subcircuit = re.sub(r"[^A-Za-z0-9_]", "_", name) or "network"
    ends = [
        f"Source at in: {_termination(network.source, network.source_model)}",
        f"Load at out: {_termination(network.load, network.load_model)}",
        "Neither is included.",
    ]
    node, last, pins = "in", "out", "in out"
    if network.is_diplexer:
        ends[1:] = f"Loads at low and high: {network.load:.9g} ohm", "None is included."
        node, last, pins = "low", "high", "in low high"
    ends[-1] += " Rleak and Rfoot are there for the operating point only."
    lines = [*map(_comment, [f"Ideal network of {name}", *ends]), f".subckt {subcircuit} {pins}"]
    for number, element in enumerate(network.unpacked().elements, 1):
        after = node if element.is_shunt else f"n{number}"
        names = {"n": number, "before": node, "after": after, **element.values}
        lines.append(f"* {number}: {element.kind}")
        lines += [card.format(**names) for card in element.traits.cards]
        node = after
    return "\n".join([*lines, f"Vout {node} {last} 0", f".ends {subcircuit}", ""])


def _comment(text: str) -> str:
    # Backslashes would continue the line, and braces and quotes start expressions.
    return "* " + escaped(text, reserved="\\{}'\"$;")


def _termination(resistance: float, model: Termination | None) -> str:
    return (
        model.describe().replace("Ω", "ohm").replace("µ", "u") if model else f"{resistance:.9g} ohm"
    )
