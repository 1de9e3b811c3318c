"""A network's elements as microstrip and parts of known size, before they are laid out."""

from collections import Counter
from dataclasses import dataclass
from typing import NamedTuple

from stripflow.board.process import Process
from stripflow.network.elements import Element, Network
from stripflow.parts.geometry import on_grid, rounded
from stripflow.pdk.base.errors import DesignError
from stripflow.pdk.base.units import show, show_mm
from stripflow.pdk.library.chips import ChipKind
from stripflow.pdk.library.vias import Vias

# How far tuning may take a size or a value from the ideal network's.
_WIDTH_RANGE = 2.5
_LENGTH_RANGE = (0.25, 1.6)
_VALUE_RANGE = 4.0
_LONGEST_TRIM = 3e-3


class Knob(NamedTuple):
    """A field of a section that tuning may change."""

    name: str
    low: float
    high: float
    stiffness: float = 1.0
    """How much it matters that it stays as it is."""
    trims: bool = False
    """Whether it only makes up for values that are not stocked."""
    chip: ChipKind | None = None


@dataclass(frozen=True)
class Trace:
    """A line in the through path."""

    element: Element
    width: float
    length: float

    def knobs(self, process: Process) -> tuple[Knob, ...]:
        if self.element.size:
            return ()
        narrowest, shortest, widest = self._limits(process)
        least, most = (share * self.length for share in _LENGTH_RANGE)
        return (
            Knob(
                "width",
                max(self.width / _WIDTH_RANGE, narrowest),
                max(min(self.width * _WIDTH_RANGE, widest), self.width),
            ),
            Knob("length", max(least, shortest), max(most, 2 * shortest)),
        )

    def _limits(self, process: Process) -> tuple[float, float, float]:
        return process.narrowest, process.shortest, process.widest


@dataclass(frozen=True)
class Stub(Trace):
    """Its length runs from the through line's edge to its end, or to the middle of its vias."""

    vias: Vias | None = None
    twin: bool = False
    """Whether there are two of this size, facing each other."""

    def _limits(self, process: Process) -> tuple[float, float, float]:
        shortest = process.shortest + (self.vias.pad / 2 if self.vias else 0.0)
        narrowest = self.vias.span if self.vias and self.vias.count > 1 else process.narrowest
        return narrowest, shortest, process.widest_stub


@dataclass(frozen=True)
class Chips:
    """The one or two surface-mount parts of a lumped element."""

    element: Element
    references: tuple[str, ...]
    l: float
    c: float
    tail: float
    """The line behind its last pad, whose inductance trims it."""

    @property
    def values(self) -> dict[ChipKind, float]:
        both: dict[ChipKind, float] = {"l": self.l, "c": self.c}
        return {kind: value for kind, value in both.items() if value}

    def knobs(self, process: Process) -> tuple[Knob, ...]:
        values = []
        for kind, value in self.values.items():
            least, most = process.stock.span(kind)
            low, high = max(value / _VALUE_RANGE, least), min(value * _VALUE_RANGE, most)
            values.append(Knob(kind, low, high, stiffness=0.2, chip=kind))
        return (*values, Knob("tail", self.tail, self.tail + _LONGEST_TRIM, 0.03, trims=True))


Section = Trace | Stub | Chips


def realize(network: Network, process: Process) -> tuple[Section, ...]:
    """The sizes that the line calculator gives, and the parts' exact values."""
    counts: Counter[str] = Counter()
    sections: list[Section] = []
    for number, element in enumerate(network.elements, 1):
        name = f"element {number}, a {element.traits.label}"
        if element.kind == "line":
            sections.append(Trace(element, *_size(element, element.z, name, process)))
        elif element.is_distributed and element.is_shunt:
            sections.append(_stub(element, name, process))
        elif element.l or element.c:
            sections.append(_chips(element, name, process, counts))
        else:
            raise DesignError(f"{name}, has no form in microstrip; take another method")
    return tuple(sections)


def _size(element: Element, impedance: float, name: str, process: Process) -> tuple[float, float]:
    if element.size is None:
        width = process.width_of(impedance, name)
        return width, max(rounded(element.delay * process.velocity(width)), process.shortest)
    width, length = map(on_grid, element.size)
    if width < on_grid(process.rules.track):
        raise DesignError(
            f"{name} {show_mm(width)} wide, is too thin to etch: the least track of the "
            f"{process.rules.name} rules is {show_mm(process.rules.track)}. Widen it, or take "
            "finer rules"
        )
    return width, length


def _stub(element: Element, name: str, process: Process) -> Stub:
    twin = element.size is None and element.z < process.impedance(process.widest_single_stub)
    if twin and 2 * element.z < (lowest := process.impedance(process.widest_stub)):
        raise DesignError(
            f"{name} of {element.z:.3g} Ω is too wide: even as two stubs of "
            f"{show_mm(process.widest_stub)}, the least at {show(process.frequency, 'Hz')} is "
            f"{lowest / 2:.3g} Ω. Take a wider band, less ripple or a thinner laminate"
        )
    twin = twin and 2 * element.z <= process.impedance(process.narrowest)
    width, length = _size(element, element.z * (2 if twin else 1), name, process)
    if element.kind == "shunt_open_stub":
        return Stub(element, width, length, twin=twin)
    vias = Vias.across(width, process.rules)
    return Stub(element, width, max(length, on_grid(vias.pad / 2)), vias, twin)


def _chips(element: Element, name: str, process: Process, counts: Counter[str]) -> Chips:
    chips = Chips(element, (), element.l, element.c, process.rules.neck)
    for kind, value in chips.values.items():
        process.stock.require(kind, value, name)
        counts[kind] += 1
    references = tuple(f"{kind.upper()}{counts[kind]}" for kind in chips.values)
    return Chips(element, references, element.l, element.c, process.rules.neck)
