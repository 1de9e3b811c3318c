"""The response of an ideal network."""

from collections.abc import Callable, Iterable

import numpy as np

from stripflow.network.cascade import LEAST_FREQUENCY, Cascade, inverse
from stripflow.network.elements import Element, Network
from stripflow.network.response import Response
from stripflow.pdk.arrays import Real, Value

# The impedance of each branch at an angular frequency, whether it lies in series or in shunt.
_IMPEDANCE: dict[str, Callable[[Element, Value], Value]] = {
    "l": lambda e, omega: 1j * omega * e.l,
    "c": lambda e, omega: inverse(1j * omega * e.c),
    "lc_series": lambda e, omega: 1j * omega * e.l + inverse(1j * omega * e.c),
    "lc_parallel": lambda e, omega: inverse(1j * omega * e.c + inverse(1j * omega * e.l)),
    "open_stub": lambda e, omega: e.z * inverse(1j * np.tan(omega * e.delay)),
    "short_stub": lambda e, omega: 1j * e.z * np.tan(omega * e.delay),
}


def cascade_of(elements: Iterable[Element], frequency: Value) -> Cascade:
    """The elements' ABCD product. Values that are columns, of shape (B, 1), give B networks."""
    omega = 2 * np.pi * np.maximum(frequency, LEAST_FREQUENCY)
    cascade = Cascade()
    for element in elements:
        if element.kind == "line":
            angle = omega * element.delay
            cascade.line(element.z, np.cos(angle), 1j * np.sin(angle))
        elif element.kind == "transformer":
            cascade.two_port(element.ratio, 0.0, 0.0, 1 / element.ratio)
        else:
            impedance = _IMPEDANCE[element.kind.partition("_")[2]](element, omega)
            immittance = impedance if element.is_series else inverse(impedance)
            cascade.branch(immittance, in_series=element.is_series)
    return cascade


def analyse(network: Network, frequency: Real, reference: float = 50.0) -> Response:
    """The gain between the network's own ends, and S-parameters referenced to `reference` ohms."""
    frequency = np.atleast_1d(np.asarray(frequency, dtype=float))
    cascade = cascade_of(network.elements, frequency)
    return cascade.response(frequency, network.source, network.load, reference)
