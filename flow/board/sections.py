"""A network's elements as microstrip of known size, before it is laid out."""

from dataclasses import dataclass

from stripflow.board.geometry import on_grid, rounded
from stripflow.board.process import Process
from stripflow.network.elements import Element, Network
from stripflow.pdk.errors import DesignError
from stripflow.pdk.units import show_mm

# How far tuning may take a size from the line calculator's.
_WIDTH_RANGE = 2.5
_LENGTH_RANGE = (0.25, 1.6)

Knobs = dict[str, tuple[float, float]]
"""The fields that tuning may change, with their bounds."""


@dataclass(frozen=True)
class Section:
    element: Element
    width: float
    length: float

    def knobs(self, process: Process) -> Knobs:
        if self.element.size:
            return {}
        shortest, longest = (share * self.length for share in _LENGTH_RANGE)
        return {
            "width": (
                max(self.width / _WIDTH_RANGE, process.narrowest),
                min(self.width * _WIDTH_RANGE, max(self.width, process.widest)),
            ),
            "length": (max(shortest, process.shortest), max(longest, 2 * process.shortest)),
        }


def realize(network: Network, process: Process) -> tuple[Section, ...]:
    """The sizes that the line calculator gives."""
    return tuple(
        _section(element, f"element {number}, a {element.kind.replace('_', ' ')}", process)
        for number, element in enumerate(network.elements, 1)
    )


def _section(element: Element, name: str, process: Process) -> Section:
    if element.kind != "line":
        raise DesignError(f"{name}, cannot be drawn: boards take lines only")
    if element.size is None:
        width = process.width_of(element.z, name)
        length = rounded(element.delay * process.velocity(width))
        return Section(element, width, max(length, rounded(2e-6)))
    width, length = map(on_grid, element.size)
    if width < on_grid(process.rules.track):
        raise DesignError(
            f"{name} {show_mm(width)} wide, is too thin to etch: the least track of the "
            f"{process.rules.name} rules is {show_mm(process.rules.track)}. Widen it, or take "
            "finer rules"
        )
    return Section(element, width, length)
