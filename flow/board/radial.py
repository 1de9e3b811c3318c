"""Radial stubs as printed copper."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from stripflow.board.printed import Trace, trace_for
from stripflow.board.process import Process
from stripflow.board.section import Bends, Section, Slot
from stripflow.network.analysis import cascade_of
from stripflow.network.elements import Element
from stripflow.network.kinds import radial_notch
from stripflow.parts.fan import Fan
from stripflow.parts.line import Line
from stripflow.parts.model import model
from stripflow.parts.part import Part
from stripflow.pdk.base.arrays import Real, Value
from stripflow.pdk.base.errors import DesignError
from stripflow.pdk.base.grid import rounded
from stripflow.pdk.base.least_squares import least_squares
from stripflow.pdk.base.units import parse
from stripflow.pdk.models.microstrip import MU_0
from stripflow.pdk.models.radial import ANGLES, wedge_angle, wedge_ratio

# Of the reactance at a third of the notch's frequency. Tuning makes up for less.
_MOST_MISFIT = 0.2


@dataclass(frozen=True)
class RadialStub(Trace):
    """A fan on a short neck. `width` is the neck's, and `length` that of the fan's sides."""

    angle: float

    def parts(self, process: Process, bends: Bends = (), number: int | None = None) -> list[Part]:
        # The neck keeps the fan's sides a gap away from the through line.
        neck = max(process.shortest, rounded(process.substrate.height / 2))
        return [Line(self.width, neck), self.fan]

    @property
    def fan(self) -> Fan:
        return Fan(self.width, self.length, self.angle)

    def saved(self) -> dict[str, Any]:
        return super().saved() | {"angle": self.angle}

    def remarks(self, process: Process) -> list[str]:
        return [f"opens by {math.degrees(self.angle):.4g}°"]

    def to_json(self) -> dict[str, Any]:
        return super().to_json() | {"angle": round(math.degrees(self.angle), 9)}

    def as_element(self, process: Process) -> Element:
        """The ideal one that has its capacitance and its notch."""
        z = process.impedance(self.width)
        delay = self.length / process.velocity(self.fan.span)
        ratio = wedge_ratio(z, delay, self.angle, MU_0 * process.substrate.height)
        frequency = _matched_at(delay, ratio)
        drawn = self.reactance(process, frequency)

        def misfit(points: Value) -> Real:
            ideal = replace(self.element, z=z, delay=delay * points[:, :1], ratio=points[:, 1:])
            return np.asarray((_reactance(ideal, frequency) - drawn) / drawn[0])

        longer, ratio = least_squares(misfit, [1.0, ratio], [0.5, 1.0], np.inf).tolist()
        return Element(self.element.kind, z=z, delay=longer * delay, ratio=ratio)

    def reactance(self, process: Process, frequency: Real) -> Real:
        arm = model(self.parts(process), process.substrate, frequency)
        return np.asarray((arm.a / arm.c).imag)

    def _limits(self, process: Process) -> tuple[float, float, float]:
        return process.narrowest, process.shortest, process.widest_single_stub


def radial_stub_for(slot: Slot, process: Process) -> RadialStub:
    """With the ideal one's throat, capacitance and notch."""
    element = slot.element
    if element.size:
        # Only a saved layout gives a size, and it then sets the angle too.
        drawn = trace_for(slot, process)
        return RadialStub(element, drawn.width, drawn.length, ANGLES[0])
    width = process.width_of(element.z, slot.name)
    frequency = _matched_at(element.delay, element.ratio)
    wanted, length = _reactance(element, frequency), element.delay * process.velocity(width)
    angle = wedge_angle(element.z, element.delay, element.ratio, MU_0 * process.substrate.height)

    def misfit(points: Real) -> Real:
        stubs = (
            RadialStub(element, width, length * share, turn) for share, turn in points.tolist()
        )
        drawn = np.array([each.reactance(process, frequency) for each in stubs])
        return np.asarray((drawn - wanted) / wanted[0])

    found = least_squares(misfit, [0.9, angle], [0.3, ANGLES[0]], [1.5, ANGLES[1]], 6, 1e-3)
    if abs(misfit(found[None])).max() > _MOST_MISFIT:
        least, most = np.degrees(ANGLES)
        raise DesignError(
            f"{slot.name}, needs a fan of about {math.degrees(angle):.0f}° on this laminate, and "
            f"one may open by {least:.0f}° to {most:.0f}°; change its ratio or the laminate"
        )
    side = max(rounded(length * found[0]), process.shortest)
    return RadialStub(element, width, side, _whole_degrees(found[1]))


def overhang(sections: Sequence[Section], process: Process) -> float:
    """How much more line the first section needs before it, to keep fans clear of the launch."""
    before = needed = 0.0
    for section in sections:
        if isinstance(section, RadialStub):
            # A feed keeps its distance from a stub that comes first, but not from a line.
            clear = process.neighbour_spacing if sections[0].element.kind == "line" else 0.0
            # No less than the true reach, and on the grid whenever the fan's own size is.
            reach = section.length if section.angle > math.pi / 3 else section.length / 2
            needed = max(reach + rounded(clear) - before, needed)
        if section.element.kind == "line":
            before += section.sizes["length"]
    return needed


def _whole_degrees(angle: float) -> float:
    """As a spec's "95 deg" is read, so that a saved layout gives the very same board."""
    return parse(f"{math.degrees(angle):.0f} deg", "angle")


def _matched_at(delay: float, ratio: float) -> Real:
    """Where a low-pass has its cutoff, and the notch."""
    return np.asarray(radial_notch(delay, ratio) * np.array([1 / 3, 1]))


def _reactance(element: Element, frequency: Real) -> Real:
    return np.asarray((1 / cascade_of([element], frequency).c).imag)
