"""The nearest things that microstrip has to a series stub, or to a stub too thin to etch."""

from collections import Counter
from dataclasses import replace
from math import asin, atan, isclose, isfinite, pi, tan
from typing import Literal

from stripflow.board.process import Process
from stripflow.network.elements import Element, Network
from stripflow.rewrite.refit import open_end

Style = Literal["copper", "part", "resonator"]
STYLES: tuple[Style, ...] = ("copper", "part", "resonator")

# In quarter waves: a longer stub is too near its resonance to pass for one reactance.
_SHORT = 0.8
# Of the highest impedance, which leaves tuning some room.
_THIN = 0.9
# The sine of the longest line that still acts as an inductor.
_INDUCTIVE = 0.7
_NAMES = {
    "line": "a short line of high impedance",
    "l": "an inductor",
    "c": "a capacitor",
    "lc_series": "a series LC",
    "lc_parallel": "a parallel LC",
    "open_stub": "a shorter and wider one",
    "short_stub": "a longer and wider one",
}


def with_equivalents(
    network: Network, style: Style, process: Process, *, every_stub: bool = False
) -> Network:
    """Each stand-in has its stub's reactance where that matters most, or its resonance."""
    highest = process.impedance(process.narrowest)
    omega = 2 * pi * _deciding_frequency(network, process)
    changes: Counter[tuple[str, str]] = Counter()
    elements: list[Element] = []
    follows_change = False
    for element in network.elements:
        thin = element.is_shunt and element.z > highest
        changed = "stub" in element.kind and (element.is_series or thin or every_stub)
        changed = changed and not element.size
        if changed:
            what = element.kind.replace("_", " ").replace("short", "shorted")
            element = _equivalent(element, style, omega, _THIN * highest)
            trouble = f"{what} that is too thin to etch" if thin else what
            changes[trouble, _NAMES[element.kind.split("_", 1)[-1]]] += 1
        if elements and (changed or follows_change) and (both := _merged(elements[-1], element)):
            elements[-1] = both
        else:
            elements.append(element)
        follows_change = changed
    notes = [
        f"A {old} becomes {new}{f' ({n} times)' * (n > 1)}." for (old, new), n in changes.items()
    ]
    if len(elements) < len(network.elements):
        notes.append("Neighbouring parts of one kind are merged.")
    return replace(network, elements=tuple(elements)).noting(*notes)


def _deciding_frequency(network: Network, process: Process) -> float:
    """A high-pass's cutoff, or the design frequency."""
    bands = network.passbands
    return bands[0][0] if len(bands) == 1 and isfinite(open_end(network)) else process.frequency


def _equivalent(stub: Element, style: Style, omega: float, highest: float) -> Element:
    side, end, _ = stub.kind.split("_")
    angle = omega * stub.delay
    if style == "resonator" or angle > _SHORT * pi / 2:
        return _resonator(stub, omega)
    reactance = stub.z * tan(angle) if end == "short" else stub.z / tan(angle)
    if style == "copper" and stub.is_shunt:
        tangent = reactance / highest if end == "short" else highest / reactance
        return replace(stub, z=highest, delay=atan(tangent) / omega)
    if end == "open":
        return Element(f"{side}_c", c=1 / (omega * reactance))
    if style == "copper" and reactance < _INDUCTIVE * highest:
        return Element("line", z=highest, delay=asin(reactance / highest) / omega)
    return Element(f"{side}_l", l=reactance / omega)


def _resonator(stub: Element, omega: float) -> Element:
    """With the stub's nearest resonance, and its slope there or its reactance far below it."""
    side, end, _ = stub.kind.split("_")
    length = omega * stub.delay / (pi / 2)
    quarters = max(round(length), 1)
    resonance = quarters * pi / (2 * stub.delay)
    # The stub's own impedance, over the resonator's √(L/C); the inverse for a parallel one.
    share = 4 / (quarters * pi)
    if length < _SHORT:
        share = tan(length * pi / 2) * (1 - length**2) / length
    if (end == "short") == (quarters % 2 == 1):
        kind, impedance = "parallel", stub.z * share
    else:
        kind, impedance = "series", stub.z / share
    return Element(f"{side}_lc_{kind}", l=impedance / resonance, c=1 / (impedance * resonance))


def _merged(first: Element, second: Element) -> Element | None:
    """Two lumped branches as one, where that is exact."""
    pair = (first, second)
    if first.is_series != second.is_series or not all(each.l or each.c for each in pair):
        return None
    side, adding = ("series", "lc_series") if first.is_series else ("shunt", "lc_parallel")
    if all(each.kind.partition("_")[2] in ("l", "c", adding) for each in pair):
        kind = adding
    elif first.kind == second.kind and isclose(first.l * first.c, second.l * second.c):
        kind = first.kind.partition("_")[2]
    else:
        return None
    inductors, capacitors = [e.l for e in pair if e.l], [e.c for e in pair if e.c]
    if first.is_series:
        l, c = sum(inductors), _reciprocal_sum(capacitors)
    else:
        l, c = _reciprocal_sum(inductors), sum(capacitors)
    return Element(f"{side}_{kind if l and c else 'l' if l else 'c'}", l=l, c=c)


def _reciprocal_sum(values: list[float]) -> float:
    return 1 / sum(1 / value for value in values) if values else 0.0
