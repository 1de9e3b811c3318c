"""Lines and stubs as printed copper."""

from dataclasses import dataclass
from typing import Any

from stripflow.board.process import Process
from stripflow.board.section import Bends, Knob, Section, Slot
from stripflow.network.elements import Element
from stripflow.parts.line import Line
from stripflow.parts.open_end import OpenEnd
from stripflow.parts.part import Part
from stripflow.parts.short import Short
from stripflow.pdk.base.errors import DesignError
from stripflow.pdk.base.grid import on_grid, rounded
from stripflow.pdk.base.units import show, show_mm
from stripflow.pdk.base.wording import show_count
from stripflow.pdk.library.vias import Vias

# How far tuning may take a size from the ideal network's, as factors. Junctions and steps mostly
# make a line act longer, so there is more room to shorten it.
_WIDTH_RANGE = 2.5
_LENGTH_RANGE = (0.25, 1.6)


@dataclass(frozen=True)
class Trace(Section):
    """A line in the through path."""

    width: float
    length: float

    @property
    def sizes(self) -> dict[str, float]:
        return {"width": self.width, "length": self.length}

    def parts(self, process: Process, bends: Bends = (), number: int | None = None) -> list[Part]:
        return _bent(Line(self.width, self.length, number), bends, process)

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

    def remarks(self, process: Process) -> list[str]:
        return ["as given"] if self.element.size else []

    def _limits(self, process: Process) -> tuple[float, float, float]:
        return process.narrowest, process.shortest, process.widest


@dataclass(frozen=True)
class Stub(Trace):
    """Its length runs from the through line's edge to its end, or to the middle of its vias."""

    vias: Vias | None = None
    twin: bool = False
    """Whether there are two of this size, facing each other."""

    @property
    def copies(self) -> int:
        return 2 if self.twin else 1

    def parts(self, process: Process, bends: Bends = (), number: int | None = None) -> list[Part]:
        if self.vias is None:
            return [*_bent(Line(self.width, self.length), bends, process), OpenEnd(self.width)]
        line = Line(self.width, max(self.length - self.vias.pad / 2, 0.0))
        return [*_bent(line, bends, process), Short(max(self.width, self.vias.span), self.vias)]

    def saved(self) -> dict[str, Any]:
        return super().saved() | ({"twin": True} if self.twin else {})

    def remarks(self, process: Process) -> list[str]:
        twin = ["two, facing"] if self.twin else []
        vias = [show_count(self.vias.count, "via")] if self.vias else []
        return [*super().remarks(process), *twin, *vias]

    def _limits(self, process: Process) -> tuple[float, float, float]:
        shortest = process.shortest
        if self.vias:
            slot = _slot_beside(self.width, self.vias, process)
            shortest = max(shortest, slot) + self.vias.pad / 2
        narrowest = self.vias.span if self.vias and self.vias.count > 1 else process.narrowest
        return narrowest, shortest, process.widest_stub


def trace_for(slot: Slot, process: Process) -> Trace:
    return Trace(slot.element, *_size(slot.element, slot.element.z, slot.name, process))


def stub_for(slot: Slot, process: Process) -> Stub:
    element, name = slot.element, slot.name
    twin = element.size is None and element.z < process.impedance(process.widest_single_stub)
    if twin and 2 * element.z < (lowest := process.stubs.low):
        raise DesignError(
            f"{name} of {element.z:.3g} Ω is too wide: even as two stubs of "
            f"{show_mm(process.widest_stub)}, the least at {show(process.frequency, 'Hz')} is "
            f"{lowest / 2:.3g} Ω. Take a wider band, less ripple or a thinner laminate"
        )
    twin = twin and 2 * element.z <= process.lines.high
    width, length = _size(element, element.z * (2 if twin else 1), name, process)
    if not element.traits.blocks_dc:
        return Stub(element, width, length, twin=twin)
    vias = Vias.across(width, process.rules)
    least = vias.pad / 2 + _slot_beside(width, vias, process)
    return Stub(element, width, max(length, on_grid(least)), vias, twin)


def _slot_beside(width: float, vias: Vias, process: Process) -> float:
    """What a via pad that is wider than its stub keeps from the through line and its chips."""
    return process.rules.pad_spacing if vias.span > width else 0.0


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


def _bent(line: Line, bends: Bends, process: Process) -> list[Part]:
    parts: list[Part] = []
    done = 0.0
    for distance, turn in bends:
        bend, middle = process.bend(line.width, turn), on_grid(distance)
        parts += [Line(line.width, middle - bend.arm - done, line.section), bend]
        done = middle + bend.arm
    return [*parts, Line(line.width, line.length - done, line.section)]
