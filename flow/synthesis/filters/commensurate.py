"""Exact filters of lines and stubs that are all equally long.

Their response mirrors about the quarter-wave frequency, so the low-pass is also the band-stop, and
the high-pass the band-pass. The high-pass is the low-pass in 1/λ.
"""

from dataclasses import replace
from math import degrees, isclose, pi, radians, sqrt, tan

import numpy as np

from stripflow.network.elements import Element, Network
from stripflow.network.kuroda import dual, shunt_only, with_load
from stripflow.pdk.base.arrays import Real
from stripflow.pdk.base.errors import DesignError
from stripflow.pdk.base.units import show, show_band
from stripflow.pdk.base.wording import plural
from stripflow.pdk.models.line_model import ZRange
from stripflow.spec.filter import CommensurateTable, StubsTable
from stripflow.synthesis.algebra.extraction import SectionKind, extract
from stripflow.synthesis.filters.forecast import Forecast, loss_at
from stripflow.synthesis.responses.characteristic import Characteristic
from stripflow.synthesis.responses.classic import MODIFIED_NOTE
from stripflow.synthesis.responses.shape import ripple_factor
from stripflow.synthesis.responses.verify import verified

# Keeps the impedances of the usual ripples near 0.4 to 2.6 times the port's.
_DEFAULT_ANGLE = radians(45)
_LEVELLING_PASSES = 40  # A round figure; the response is verified afterwards.


def lines_filter(table: CommensurateTable, order: int, etchable: ZRange) -> Network:
    """The cascade of `order` lines. The first is of low impedance if `first` is "shunt"."""
    return _filter(table, 0, order)


def stubs_filter(table: StubsTable, order: int, etchable: ZRange) -> Network:
    """The optimum filter of `order` lines and stubs, with shunt stubs alone where it can be."""
    return _filter(table, *_counts(table, order))


def lines_forecast(table: CommensurateTable, order: int, etchable: ZRange) -> Forecast:
    return _forecast(table, 0, order)


def stubs_forecast(table: StubsTable, order: int, etchable: ZRange) -> Forecast:
    return _forecast(table, *_counts(table, order))


def _counts(table: StubsTable, order: int) -> tuple[int, int]:
    """Of stubs, and of lines."""
    if table.stubs is not None:
        stubs = table.stubs
    elif table.lines is not None:
        stubs = order - table.lines
    else:
        stubs = 1 if _blocks_dc(table) else (order + 1) // 2
    if not 0 <= stubs <= order:
        raise DesignError(f"order {order} is less than the lines or stubs given; raise it")
    if _blocks_dc(table) and not stubs:
        raise DesignError(f"lines alone pass DC; give a {table.band} filter at least one stub")
    return stubs, order - stubs


def _blocks_dc(table: CommensurateTable) -> bool:
    return table.band in ("highpass", "bandpass")


def _edge(table: CommensurateTable) -> tuple[float, float]:
    """The lowest, and the angle of each element there."""
    if table.edges:
        return table.edges[0], pi * table.edges[0] / sum(table.edges)
    return table.cutoff or 0.0, table.angle or _DEFAULT_ANGLE


def _is_even_chebyshev(table: CommensurateTable, order: int) -> bool:
    return table.response == "chebyshev" and order % 2 == 0


def _shape(table: CommensurateTable, stubs: int, lines: int) -> Characteristic:
    _, angle = _edge(table)
    assert table.response == "chebyshev" or table.response == "butterworth"
    return Characteristic(
        table.response,
        ripple_factor(table.ripple),
        stubs,
        lines,
        pi / 2 - angle if _blocks_dc(table) else angle,
        modified=_is_even_chebyshev(table, stubs + lines) and table.terminations == "equal",
    )


def _forecast(table: CommensurateTable, stubs: int, lines: int) -> Forecast:
    (edge, angle), shape = _edge(table), _shape(table, stubs, lines)

    def loss(frequency: Real) -> Real:
        theta = angle * frequency / edge
        x = np.sin(theta), tan(angle) * np.cos(theta)
        return loss_at(shape, *x[:: -1 if _blocks_dc(table) else 1])

    return Forecast(loss, 4 * shape.order)


def _filter(table: CommensurateTable, stubs: int, lines: int) -> Network:
    (edge, angle), shape = _edge(table), _shape(table, stubs, lines)
    delay, high = angle / (2 * pi * edge), _blocks_dc(table)
    equal = shape.modified or not _is_even_chebyshev(table, shape.order)
    network = _extracted(shape, high, delay)
    if high and stubs == 1 and equal:
        network = _at_every_junction(network)
    elif table.terminations == "equal" or isclose(network.load, 1):
        network = _equally_terminated(network)
    if table.first == "series":
        network = dual(network)
    elif not high:
        network = _in_shunt(network)
    if shape.modified:
        network = network.noting(MODIFIED_NOTE)

    def frequency(x: Real) -> Real:
        return np.asarray(np.arctan(tan(angle) * (1 / x if high else x)) / (2 * pi * delay))

    network = _with_bands(network.scaled(table.impedance), table, edge, angle)
    return verified(network, shape.loss, frequency)


def _extracted(shape: Characteristic, high: bool, delay: float) -> Network:
    """On a 1 Ω source, with its first stub in shunt."""
    h, g = shape.polynomials()
    if high:
        h, g = h[::-1], g[::-1]
    sections = _sections(shape.stubs, shape.lines, high)
    try:
        network = extract(h, g, sections, delay)
    except ZeroDivisionError:
        raise DesignError("the extraction breaks down; lower the order") from None
    first_stub = next((e for e in network.elements if e.kind != "line"), network.elements[0])
    return dual(network) if first_stub.is_series else network


def _sections(stubs: int, lines: int, high: bool) -> list[SectionKind]:
    """Stubs and lines in turn. The spare ones go to the two ends, the odd one to the load's."""
    stub: SectionKind = "dc_stub" if high else "stub"
    pairs = max(min(stubs - 1, lines), 0)
    pair: list[SectionKind] = ["line", stub]
    core = [stub, *pair * pairs] if stubs else []
    spare: list[SectionKind] = ["line" if lines > pairs else stub]
    count = stubs + lines - len(core)
    return spare * (count // 2) + core + spare * (count - count // 2)


def _equally_terminated(network: Network) -> Network:
    if moved := with_load(network, 1.0):
        split = len(moved.elements) > len(network.elements)
        return moved.noting("One stub is split in two, to make the ends equal.") if split else moved
    transformer = Element("transformer", ratio=sqrt(network.load))
    return replace(network, elements=(*network.elements, transformer), load=1.0).noting(
        "These counts need a transformer between equal ends; stubs = 1 needs none."
    )


def _in_shunt(network: Network) -> Network:
    """A low-pass with too few lines to part its stubs gets more, from the ports."""
    forms = [form for form in map(shunt_only, (network, dual(network))) if form]
    best = min(forms, key=lambda form: len(form.elements))
    if added := len(best.elements) - len(network.elements):
        return best.noting(
            f"Kuroda's identities put every stub in shunt, with {added} more "
            f"{plural(added, 'line')} than the response needs."
        )
    return best


def _at_every_junction(network: Network) -> Network:
    """Its one shorted stub as equal ones at every junction, between equal terminations.

    Kuroda's third identity only rescales the nodes of the admittance matrix. That leaves the
    coupling between neighbours and the first node's total, and the last mirrors the first.
    """
    delay, lines, stubs = network.elements[0].delay, [], [0.0]
    for element in network.elements:
        if element.kind == "line":
            lines.append(1 / element.z)
            stubs.append(0.0)
        else:
            stubs[-1] = 1 / element.z
    level = np.sqrt(np.add([0.0, *lines], [*lines, 0.0]) + stubs)
    coupling = np.array(lines) / (level[:-1] * level[1:])
    matrix = np.eye(len(level)) - np.diag(coupling, 1) - np.diag(coupling, -1)
    scale = np.ones(len(level))
    for _ in range(_LEVELLING_PASSES):
        scale = np.sqrt(scale * np.linalg.solve(matrix, 1 / scale))
    scale *= level[0] / scale[0]
    stub = Element("shunt_short_stub", z=float(1 / (scale * (matrix @ scale))[0]), delay=delay)
    elements = [stub]
    for admittance in coupling * scale[:-1] * scale[1:]:
        elements += [Element("line", z=float(1 / admittance), delay=delay), stub]
    note = "The response counts one stub. It is spread over all junctions, to make the ends equal."
    return Network(tuple(elements), 1.0, 1.0, notes=(note,) if lines else ())


def _with_bands(network: Network, table: CommensurateTable, edge: float, angle: float) -> Network:
    period = edge * pi / angle
    mirror = table.edges[1] if table.edges else period - edge
    upper = (mirror, period + edge)
    passbands, again = {
        "lowpass": (((0.0, edge),), upper),
        "bandstop": (((0.0, edge), upper), (period + mirror, 2 * period + edge)),
    }.get(table.band, (((edge, mirror),), (period + edge, period + mirror)))
    return replace(network, passbands=passbands).noting(
        f"Every element is {degrees(angle):.4g}° long at {show(edge, 'Hz')}, and a quarter wave at "
        f"{show(period / 2, 'Hz')}. The response repeats: it passes up to "
        f"{show(passbands[-1][1], 'Hz')}, and again over {show_band(*again)}."
    )
