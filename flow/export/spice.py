"""The ideal network as a SPICE subcircuit."""

import re

from stripflow.export.escape import escaped
from stripflow.network.elements import Element, Network, Termination

# In ohms. A leak gives a node behind a capacitor its DC voltage, and a trace of resistance at the
# foot of each DC short opens the loops of inductors and lines. The latter always has one end on
# ground: between two nodes, its conductance would swamp the leaks in the solver's matrix.
_LEAK, _FOOT = "1e12", "1e-9"
_DC_OPEN = ("c", "lc_series", "open_stub")


def spice_text(name: str, network: Network) -> str:
    subcircuit = re.sub(r"[^A-Za-z0-9_]", "_", name) or "network"
    lines = [
        _comment(f"Ideal network of {name}"),
        _comment(f"Source at in: {_end(network.source, network.source_model)}"),
        _comment(f"Load at out: {_end(network.load, network.load_model)}"),
        _comment("Neither is included. Rleak and Rfoot are there for the operating point only."),
        f".subckt {subcircuit} in out",
    ]
    node = "in"
    for number, element in enumerate(network.elements, 1):
        after = node if element.is_shunt else f"n{number}"
        lines += [f"* {number}: {element.kind}", *_cards(element, number, node, after)]
        node = after
    return "\n".join([*lines, f"Vout {node} out 0", f".ends {subcircuit}", ""])


def _comment(text: str) -> str:
    # Backslashes would continue the line, and braces and quotes start expressions.
    return "* " + escaped(text, reserved="\\{}'\"$;")


def _end(resistance: float, model: Termination | None) -> str:
    return (
        model.describe().replace("Ω", "ohm").replace("µ", "u") if model else f"{resistance:.9g} ohm"
    )


def _cards(element: Element, n: int, before: str, after: str) -> list[str]:
    if element.kind == "line":
        return [_line(element, n, f"{before} 0 {after} 0")]
    if element.kind == "transformer":
        return [
            f"V{n} {before} m{n} 0",
            f"E{n} m{n} 0 {after} 0 {element.ratio:.15g}",
            f"F{n} 0 {after} V{n} {element.ratio:.15g}",
        ]
    branch = element.kind.partition("_")[2]
    if element.is_series:
        leak = [f"Rleak{n} {after} 0 {_LEAK}"] if branch in _DC_OPEN else []
        return _branch(element, branch, n, before, after) + leak
    if branch in _DC_OPEN:
        return _branch(element, branch, n, before, "0")
    return [*_branch(element, branch, n, before, f"g{n}"), f"Rfoot{n} g{n} 0 {_FOOT}"]


def _branch(element: Element, branch: str, n: int, start: str, end: str) -> list[str]:
    # SPICE's line joins its two ports by their voltages and currents alone, so the far end of a
    # series stub may lie on ground.
    if branch == "short_stub":
        return [_line(element, n, f"{start} {end} 0 0")]
    if branch == "open_stub":
        return [_line(element, n, f"{start} {end} m{n} 0"), f"Rleak{n}m m{n} 0 {_LEAK}"]
    spans = {"l": f"{start} {end}", "c": f"{start} {end}"}
    if branch == "lc_series":
        spans = {"l": f"{start} m{n}", "c": f"m{n} {end}"}
    return [f"{key.upper()}{n} {spans[key]} {value:.15g}" for key, value in element.values.items()]


def _line(element: Element, n: int, nodes: str) -> str:
    return f"T{n} {nodes} Z0={element.z:.15g} TD={element.delay:.15g}"
