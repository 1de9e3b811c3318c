"""What the two ways of mixing lumped parts with lines have in common."""

from collections.abc import Callable, Iterable
from math import log, sqrt

from stripflow.network.elements import Element, Network
from stripflow.network.spurious import STOPPED_DB, spurious_bands
from stripflow.pdk.base.units import show

# What microstrip on a usual laminate reaches, in ohms.
LOWEST_Z, HIGHEST_Z = 20.0, 130.0
_BISECTIONS = 60

ETCHABLE_SPREAD = log(HIGHEST_Z / LOWEST_Z) / 2


def spread(elements: Iterable[Element], impedance: float) -> float:
    """The log of how far the farthest normalized line is from the middle of microstrip's range."""
    middle = sqrt(LOWEST_Z * HIGHEST_Z) / impedance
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
