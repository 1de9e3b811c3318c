"""Ways to make a network without transformers work into another load."""

from dataclasses import replace
from itertools import pairwise
from math import comb, isclose, sqrt

from stripflow.network.elements import Element, Network
from stripflow.network.kuroda import turned_round, with_load

# Reflects under -80 dB.
_SAME_LOAD = 1e-4
_HOLDERS = {"c": ("series_c", "shunt_c"), "l": ("series_l", "shunt_l")}


def exactly_into(network: Network, load: float) -> Network | None:
    """The same gain into `load`, by Kuroda's or Norton's identities; None if neither applies."""
    if isclose(network.load, load, rel_tol=_SAME_LOAD):
        return replace(network, load=load)
    change = f"The load of {network.load:.4g} Ω becomes {load:.4g} Ω"
    if moved := with_load(network, load):
        return moved.noting(f"{change} by Kuroda's identities; the response is the same.")
    if network.load > load:
        moved = _norton(network, load)
    elif moved := _norton(turned_round(network), network.source**2 / load):
        moved = replace(turned_round(moved), load=load)
    note = f"{change} by Norton's identity; the response is the same."
    return moved.noting(note) if moved else None


def _norton(network: Network, load: float) -> Network | None:
    """To a lower load: a series chip and a transformer are a Π, whose first leg is negative."""
    ratio = sqrt(network.load / load)
    for index, (shunt, series) in enumerate(pairwise(network.elements)):
        for field, (in_series, in_shunt) in _HOLDERS.items():
            if shunt.kind not in (in_shunt, "shunt_lc_parallel"):
                continue
            if series.kind not in (in_series, "series_lc_series"):
                continue
            # Admittances go with C, and with 1/L.
            power = 1 if field == "c" else -1
            through = getattr(series, field) ** power
            left = getattr(shunt, field) ** power + (1 - ratio) * through
            if left <= 0:
                continue
            legs = ((in_series, ratio * through), (in_shunt, ratio * (ratio - 1) * through))
            pi = [replace(shunt, **{field: left**power})]
            pi += [Element(kind, **{field: value**power}) for kind, value in legs]
            rest = [
                Element(_HOLDERS[name][0], **{name: value})
                for name, value in series.values.items()
                if name != field
            ]
            behind = [each.scaled(ratio**-2) for each in (*rest, *network.elements[index + 2 :])]
            return replace(network, elements=(*network.elements[:index], *pi, *behind), load=load)
    return None


def graded_into(network: Network, load: float) -> Network:
    """Its impedance level slides toward `load` along its length: a start for a refit."""
    count = len(network.elements)
    elements = tuple(
        element if element.size else element.scaled((load / network.load) ** ((n + 0.5) / count))
        for n, element in enumerate(network.elements)
    )
    return replace(network, elements=elements, load=load).noting(
        f"The load of {network.load:.4g} Ω becomes {load:.4g} Ω."
    )


def with_line_transformers(network: Network, count: int, frequency: float) -> Network:
    """Each ideal transformer as `count` quarter-wave lines, in binomial steps."""
    elements, level = [], network.source
    for element in network.elements:
        if element.kind != "transformer":
            elements.append(element)
            continue
        for step in range(count + 1):
            level /= element.ratio ** (2 * comb(count, step) / 2**count)
            if step < count:
                elements.append(Element("line", z=level, delay=1 / (4 * frequency)))
    lines = "a quarter-wave line" if count == 1 else f"{count} quarter-wave lines"
    return replace(network, elements=tuple(elements)).noting(
        f"A transformer of {lines} changes the impedance level."
    )
