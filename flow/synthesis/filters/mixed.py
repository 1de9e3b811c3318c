"""What the two ways of mixing lumped elements with lines have in common."""

from collections.abc import Callable, Iterable
from math import log, sqrt

from stripflow.network.elements import Element, Network
from stripflow.network.spurious import STOPPED_DB, spurious_bands
from stripflow.pdk.base.units import show
from stripflow.pdk.models.line_model import ZRange

_BISECTIONS = 60  # More than a float has bits.


def comfortable(etchable: ZRange, impedance: float) -> ZRange:
    """For lines that meet chips' pads, normalized. Past 20 and 130 Ω the steps at them dominate."""
    return etchable.preferring(20.0, 130.0).over(impedance)


def off_centre(elements: Iterable[Element], lines: ZRange) -> float:
    """The log of how far the farthest line is from the middle of the range."""
    middle = sqrt(lines.low * lines.high)
    return max(abs(log(element.z / middle)) for element in elements if element.is_distributed)


def threshold(holds: Callable[[float], bool], low: float, high: float) -> float:
    """The point between `low` and `high` from which on `holds` is true."""
    for _ in range(_BISECTIONS):
        middle = (low + high) / 2
        low, high = (low, middle) if holds(middle) else (middle, high)
    return high


def noting_spurious_bands(network: Network, quarter_waves: int) -> Network:
    """Searches up to where the lines are that many quarter waves long."""
    top = quarter_waves / (4 * max(element.delay for element in network.elements))
    bands = spurious_bands(network, top)
    if not bands:
        return network.noting(
            f"No spurious pass band dips under {STOPPED_DB:g} dB up to {show(top, 'Hz')}."
        )
    return network.noting(*map(str, bands), f"More may lie above {show(top, 'Hz')}.")
