"""The network that a [network] table lists."""

import math
from dataclasses import replace

from stripflow.network.elements import Band, Element, Network, Termination
from stripflow.network.limits import reach
from stripflow.network.span import design_frequency
from stripflow.pdk.base.errors import InputError
from stripflow.pdk.library.laminates import Substrate
from stripflow.pdk.models.microstrip import mode
from stripflow.spec.network import NetworkTable
from stripflow.spec.spec import Spec
from stripflow.spec.terminations import GivenTermination, termination, warnings_of

# The design frequency may follow from the delays, which barely depend on this first guess.
_FIRST_GUESS = 1e9


def given_network(table: NetworkTable, spec: Spec) -> Network:
    """Lines given by width and length get their impedance and delay at the design frequency."""
    elements = tuple(entry.element() for entry in table.elements)
    band = reach([limit.edges for limit in spec.limits])
    (source, source_model), (load, load_model) = (
        _resistance_and_model(given, f"network.{key}", table.port, band)
        for key, given in zip(("source", "load"), table.terminations, strict=True)
    )
    network = Network(
        elements,
        source,
        load,
        warnings=warnings_of(source_model, load_model),
        at=max(entry.at or 0.0 for entry in table.elements),
        source_model=source_model,
        load_model=load_model,
    )
    sized = [number for number, element in enumerate(elements, 1) if element.size]
    if not sized:
        return network
    if spec.board is None:
        raise InputError(
            "needs a laminate; add a [board], or give z and delay instead",
            key=f"network.elements[{sized[0]}].width",
        )
    substrate = spec.board.substrate
    frequency = design_frequency(_etched(network, substrate, _FIRST_GUESS), spec.limits)
    return replace(_etched(network, substrate, frequency), at=frequency)


def _resistance_and_model(
    given: GivenTermination, key: str, port: int, band: Band | None
) -> tuple[float, Termination | None]:
    if isinstance(given, float) and (given or key == "network.source"):
        return given, None
    model = termination(given, key, port, band)
    return model.resistance, model


def _etched(network: Network, substrate: Substrate, frequency: float) -> Network:
    elements = tuple(_electrical(element, substrate, frequency) for element in network.elements)
    return replace(network, elements=elements)


def _electrical(element: Element, substrate: Substrate, frequency: float) -> Element:
    if element.size is None:
        return element
    width, length = element.size
    line = mode(substrate, width, frequency)
    delay = length * line.gamma.imag / (2 * math.pi * frequency)
    return replace(element, z=float(line.z0.real), delay=float(delay))
