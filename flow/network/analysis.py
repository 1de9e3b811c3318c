"""The response of an ideal network."""

from collections.abc import Iterable
from dataclasses import replace

import numpy as np

from stripflow.network.cascade import LEAST_FREQUENCY, Cascade, inverse
from stripflow.network.elements import Element, Network
from stripflow.network.response import Response
from stripflow.network.span import design_frequency
from stripflow.network.star import Multiport, Star
from stripflow.pdk.base.arrays import Complex, Real, Value

# As shares: of the design frequency, which stands in for DC, and of each frequency, to either side.
_NEAR_DC = 1e-7
_PHASE_STEP = 1e-7
# Delays are commensurate when each is this close to a whole number of the shortest.
_COMMENSURATE = 1e-3


def cascade_of(elements: Iterable[Element], frequency: Value) -> Cascade:
    """The elements' ABCD product. Values that are columns, of shape (B, 1), give B networks."""
    omega = 2 * np.pi * np.maximum(frequency, LEAST_FREQUENCY)
    cascade = Cascade()
    for element in elements:
        element.traits.stamp(cascade, omega, **element.values)
    return cascade


def multiport_of(network: Network, frequency: Value) -> Multiport:
    if not network.arms:
        return cascade_of(network.elements, frequency)
    return Star.of([cascade_of(arm, frequency) for arm in ((), *network.arms)])


def analyse(network: Network, frequency: Real, reference: float | None = None) -> Response:
    """The gain between its own terminations, and S-parameters referenced to `reference` ohms."""
    frequency = _sweep(frequency)
    return multiport_of(network, frequency).response(
        frequency, *network.terminations(frequency), reference or network.source or network.load
    )


def characteristic_of(network: Network, frequency: Real) -> Complex:
    """Reflection over transmission; behind an ideal voltage source, one over the transmission."""
    cascade = cascade_of(network.elements, frequency)
    reflection, transmission = cascade.waves(*network.terminations(frequency))
    has_source = network.source or network.source_model
    return np.asarray((reflection if has_source else 1) * inverse(transmission))


def input_impedance(network: Network, frequency: Real) -> Complex:
    """What the source sees with the load in place, in ohms. An open circuit is huge but finite."""
    frequency = _sweep(frequency)
    impedance = _to_port_2(network, frequency).input_impedance(network.terminations(frequency)[1])
    return np.broadcast_to(impedance, frequency.shape).astype(complex)


def group_delay(network: Network, frequency: Real) -> Real:
    """−dφ/dω of the transmission between the network's own terminations, in seconds.

    At a transmission zero the phase jumps by 180°; the delay there is its limit from either side.
    """
    frequency = np.maximum(_sweep(frequency), _NEAR_DC * design_frequency(network))
    below, above = frequency * (1 - _PHASE_STEP), frequency * (1 + _PHASE_STEP)
    turn = _drive(network, above) * inverse(_drive(network, below))
    # Squaring hides the jump.
    return np.asarray(np.angle(turn**2) / 2 / (2 * np.pi * (above - below)))


def unit_delay(network: Network) -> float | None:
    """The shortest line's or stub's delay, if all the others are whole multiples of it."""
    delays = np.array([element.delay for element in network.elements if element.delay])
    if not delays.size:
        return None
    multiples = delays / delays.min()
    return float(delays.min()) if abs(multiples - multiples.round()).max() < _COMMENSURATE else None


def gain_surface(network: Network, frequency: Real, angle: Real) -> Real:
    """The gain, angle × frequency, with the lumped elements and the lines varied apart.

    The lumped elements are at `frequency`, while the shortest line or stub is `angle` radians long.
    """
    frequency = np.maximum(_sweep(frequency), LEAST_FREQUENCY)
    shortest = min((element.delay for element in network.elements if element.delay), default=1.0)
    stretch: Value = _sweep(angle)[:, None] / (2 * np.pi * frequency * shortest)
    elements = (replace(element, delay=element.delay * stretch) for element in network.elements)
    _, transmission = cascade_of(elements, frequency).waves(*network.terminations(frequency))
    return np.asarray(np.abs(np.broadcast_to(transmission, stretch.shape)) ** 2)


def _drive(network: Network, frequency: Real) -> Value:
    """The source's voltage for a load current of phase zero.

    Unlike the transmission, it keeps its phase where nothing gets through.
    """
    m = _to_port_2(network, frequency)
    source, load = network.terminations(frequency)
    return m.a * load + m.b + source * (m.c * load + m.d)


def _to_port_2(network: Network, frequency: Real) -> Cascade:
    if not network.arms:
        return cascade_of(network.elements, frequency)
    lower, upper = (cascade_of(arm, frequency) for arm in network.arms)
    loaded = Cascade()
    loaded.shunt(inverse(upper.input_impedance(network.load)))
    return loaded.then(lower)


def _sweep(values: Real) -> Real:
    return np.atleast_1d(np.asarray(values, dtype=float))
