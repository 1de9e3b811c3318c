"""Other circuits with the same response: Kuroda's identities, duals, and moved transformers."""

from dataclasses import replace
from itertools import pairwise
from math import isclose, sqrt

from stripflow.network.elements import Element, Network
from stripflow.pdk.base.errors import InputError

_SAME = 1e-9  # As a share: far above rounding, far below any meant difference.


def kuroda(first: Element, second: Element) -> tuple[Element, ...]:
    """A stub and a line of the same delay, in either order, as the same two-port in the other.

    A stub that blocks DC keeps its kind, and leaves a transformer, which comes last.
    """
    pair = (first, second)
    if not _commensurate(pair) or [element.kind for element in pair].count("line") != 1:
        raise InputError("a Kuroda identity takes one line and one stub, of the same delay")
    line, stub = (first, second) if first.kind == "line" else (second, first)
    z, s, kind = line.z, stub.z, stub.kind
    if kind == "shunt_open_stub":
        z, s, kind = z * s / (z + s), z * z / (z + s), "series_short_stub"
    elif kind == "series_short_stub":
        z, s, kind = z + s, z * (z + s) / s, "shunt_open_stub"
    moved = (Element("line", z=z, delay=line.delay), Element(kind, z=s, delay=line.delay))
    if first.kind == "line":
        moved = moved[::-1]
    if not stub.traits.blocks_dc:
        return moved
    ratio = 1 + s / z if stub.is_series else 1 / (1 + z / s)
    if first.kind == "line":
        ratio = 1 / ratio
    return (*(element.scaled(ratio) for element in moved), Element("transformer", ratio=ratio))


def absorb_transformers(network: Network) -> Network:
    """Without transformers: what lies behind each is scaled, and so is the load."""
    elements, level = [], 1.0
    for element in network.elements:
        if element.kind == "transformer":
            level *= element.ratio**2
        else:
            elements.append(element if level == 1 else replace(element.scaled(level), size=None))
    return replace(network, elements=tuple(elements), load=network.load * level)


def dual(network: Network) -> Network:
    """Every impedance Z becomes source² / Z. The gain stays, and the reflection changes sign."""
    if not network.source:
        raise InputError("an ideal voltage source has no dual here; give the source a resistance")
    square = network.source**2
    elements = tuple(
        dual_element(element, square) for element in network.two_port().unpacked().elements
    )
    return replace(network, elements=elements, load=square / network.load)


def dual_element(element: Element, square: float = 1.0) -> Element:
    """The element whose impedance is `square` over this one's."""
    if not element.traits.dual:
        raise InputError(f"a {element.traits.label} has no dual; take a straight stub")
    return Element(
        element.traits.dual,
        l=element.c * square,
        c=element.l / square,
        z=square / element.z if element.z else 0.0,
        delay=element.delay,
        ratio=1 / element.ratio if element.ratio else 0.0,
    )


def turned_round(network: Network) -> Network:
    """From the load to the source, and scaled so that the source stays. The gain is the same."""
    plain = absorb_transformers(network)
    turned = replace(plain, elements=plain.elements[::-1], source=plain.load, load=plain.source)
    return replace(turned.scaled(plain.source / plain.load), source=plain.source)


def across_neighbours(network: Network) -> Network:
    """Each series shorted stub beside a line of its own delay, as an open stub on its far side."""
    for index in range(len(network.elements) - 1):
        pair = network.elements[index : index + 2]
        movable = {element.kind for element in pair if not element.size}
        if movable == {"line", "series_short_stub"} and _commensurate(pair):
            network = _spliced(network, index, kuroda(*pair))
    return network


def shunt_only(network: Network) -> Network | None:
    """Lines and shunt stubs with the same gain and terminations; None if there are none.

    Lines that match the ports are added where series stubs need them, and change only the phase.
    """
    plain = absorb_transformers(network.two_port())
    if not _commensurate(plain.elements) or "series_open_stub" in (e.kind for e in plain.elements):
        return None
    if any(element.is_series for element in plain.elements):
        if not plain.source:
            return None
        plain = _without_series_stubs(plain)
    return with_load(plain, network.load)


def with_load(network: Network, load: float) -> Network | None:
    """The same gain into another load, by moving stubs that block DC across lines, or None."""
    while not isclose(network.load, load, rel_tol=_SAME):
        needed = sqrt(load / network.load)
        for index, pair in enumerate(pairwise(network.elements)):
            if moved := _toward(needed, *pair):
                network = _spliced(network, index, moved)
                break
        else:
            return None
    return replace(network, load=load)


def _toward(needed: float, first: Element, second: Element) -> tuple[Element, ...]:
    """The pair, with as much of its stub moved as brings its transformer toward `needed`."""
    line, stub = (first, second) if first.kind == "line" else (second, first)
    if line.kind != "line" or not stub.traits.blocks_dc or not _commensurate((line, stub)):
        return ()
    whole = kuroda(first, second)
    if (whole[-1].ratio > 1) != (needed > 1):
        return ()
    share = (max(needed, 1 / needed) - 1) / (max(whole[-1].ratio, 1 / whole[-1].ratio) - 1)
    if share >= 1 - _SAME:
        return whole
    power = 1 if stub.is_series else -1
    going, staying = (stub.scaled(portion**power) for portion in (share, 1 - share))
    return (*kuroda(line, going), staying) if line is first else (staying, *kuroda(going, line))


def _commensurate(elements: tuple[Element, ...]) -> bool:
    return all(
        (element.kind == "line" or element.traits.is_stub)
        and isclose(element.delay, elements[0].delay, rel_tol=_SAME)
        for element in elements
    )


def _spliced(network: Network, index: int, pair: tuple[Element, ...]) -> Network:
    elements = network.elements[:index] + pair + network.elements[index + 2 :]
    return absorb_transformers(replace(network, elements=elements))


def _without_series_stubs(network: Network) -> Network:
    stubs = [(i, element) for i, element in enumerate(network.elements) if element.kind != "line"]
    lines = len(network.elements) - len(stubs)
    # A stub's slot is the number of lines before it.
    slots = [(index - number, stub) for number, (index, stub) in enumerate(stubs)]

    def cost(plan: list[int]) -> tuple[int, int]:
        moves = (abs(to - slot) for to, (slot, _) in zip(plan, slots, strict=True))
        return max(-plan[0], 0) + max(plan[-1] - lines, 0), sum(moves)

    starts = range(slots[0][0] - len(stubs) - 1, slots[0][0] + 2)
    plan = min((_plan(slots, start) for start in starts), key=cost)
    front, back = max(-plan[0], 0), max(plan[-1] - lines, 0)
    delay = network.elements[0].delay
    source, load = (Element("line", z=z, delay=delay) for z in (network.source, network.load))
    network = replace(network, elements=(source,) * front + network.elements + (load,) * back)
    journeys = [
        (index + front, plan[number] + number + front) for number, (index, _) in enumerate(stubs)
    ]
    # In this order no stub meets another on its way.
    steps = [index for start, end in journeys for index in range(start - 1, end - 1, -1)]
    steps += [index for start, end in journeys[::-1] for index in range(start, end)]
    for index in steps:
        network = _spliced(network, index, kuroda(*network.elements[index : index + 2]))
    return network


def _plan(slots: list[tuple[int, Element]], start: int) -> list[int]:
    """A slot for each stub, from `start` on, where it is in shunt: each line crossed flips it."""
    plan: list[int] = []
    for slot, stub in slots:
        to = max(plan[-1], slot - 1) if plan else start
        is_flipped = (to - slot) % 2 == 1
        lands_in_series = stub.is_series != is_flipped and not stub.traits.blocks_dc
        plan.append(to + 1 if lands_in_series else to)
    return plan
