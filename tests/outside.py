"""A filter method, a part and an output format, written as someone outside stripflow would.

Together they make an end-coupled band-pass: half-wave lines with gaps between them (Matthaei,
Young and Jones 1964, section 8.05). docs/develop/extending.md walks through this file.
"""

from dataclasses import dataclass
from itertools import pairwise
from math import atan, log, pi, sqrt

import gdsfactory as gf

from stripflow import cells
from stripflow.board.section import Knob, Section
from stripflow.methods import Element, Network, lowpass_prototype
from stripflow.parts.part import Cell, Part
from stripflow.pdk.base.grid import micrometres, rounded
from stripflow.pdk.base.tables import Count
from stripflow.pdk.models.discontinuities import end_at_gap, gap_capacitance
from stripflow.pipeline.formats import Format
from stripflow.spec.filter import FilterTable
from stripflow.spec.methods import Method

# The method.


class EndCoupledTable(FilterTable):
    half_waves: Count = 1
    """The length of each resonator."""


def end_coupled_filter(table, order, etchable):
    prototype = lowpass_prototype(table.response, order, table.ripple)
    (low, high), z = table.edges, table.impedance
    omega, slope = pi * (low + high), table.half_waves * pi * (high - low) / (high + low)
    g = [slope, *(each.l or each.c for each in prototype.elements), slope]
    inverters = [slope / sqrt(a * b) for a, b in pairwise(g)]
    susceptances = [j / (1 - j**2) for j in inverters]
    elements = [Element("series_c", c=susceptances[0] / (omega * z))]
    for before, after in pairwise(susceptances):
        angle = table.half_waves * pi - (atan(2 * before) + atan(2 * after)) / 2
        elements += [
            Element("line", z=z, delay=angle / omega),
            Element("series_c", c=after / (omega * z)),
        ]
    return Network(tuple(elements), z, z, passbands=(table.edges,))


END_COUPLED = Method("outside:end_coupled_filter", EndCoupledTable, bands=("bandpass",))

# The part, and the section that sizes it.

# Of copper on each side of the gap.
LIP = 0.2e-3


def gap_cell(width, gap):
    component, lip = gf.Component(), micrometres(LIP)
    for x in (0, lip + gap):
        component.add_ref(cells.line(width, lip)).dmovex(x)
    return component


@dataclass(frozen=True)
class Gap(Part):
    kind = "gap"

    width: float
    length: float

    @property
    def widths(self):
        return (self.width,)

    def stamp(self, cascade, medium):
        strip, gap = medium.strip(self.width), self.length - 2 * LIP
        lip = LIP + end_at_gap(strip, gap)
        cascade.shunt(medium.jw * strip.capacitance * lip)
        cascade.series(1 / (medium.jw * gap_capacitance(medium.substrate, strip.width, gap)))
        cascade.shunt(medium.jw * strip.capacitance * lip)

    def cell(self, rules):
        gap = self.length - 2 * LIP
        return Cell("outside:gap_cell", (micrometres(self.width), micrometres(gap)))

    def conductors(self):
        return [[(0.0, 0.0)], [(self.length, 0.0)]]


@dataclass(frozen=True)
class PrintedCapacitor(Section):
    width: float
    gap: float

    @property
    def sizes(self):
        return {"width": self.width, "gap": self.gap}

    def parts(self, process, bends=(), number=None):
        return [Gap(self.width, self.gap + 2 * LIP)]

    def knobs(self, process):
        return (Knob("gap", process.shortest, 4 * self.gap),)


def printed_capacitor(slot, process):
    width, substrate = process.width_of(50, slot.name), process.substrate
    # The capacitance falls as exp(-1.86 gap / h).
    gap = substrate.height / 1.86 * log(gap_capacitance(substrate, width, 0) / slot.element.c)
    return PrintedCapacitor(slot.element, width, max(rounded(gap), process.shortest))


# The format.

GAPS = Format(
    "NAME-gaps.txt",
    lambda build: "".join(f"{row.remark}\n" for row in build.board.sizes() if "gap" in row.remark),
)
