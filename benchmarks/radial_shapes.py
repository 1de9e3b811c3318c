"""Radial stubs on a line, each by the planar solver and by its model. Sizes are in heights."""

import math
from typing import NamedTuple

import klayout.db as kdb
import numpy as np
from em_cases import Curve, layout_with
from junction_shapes import HEIGHT, HIGHEST, LEAD, Sample, laminate, notches

from stripflow.board.board import Port
from stripflow.draw.artwork import Artwork
from stripflow.em.planar.grading import Grading
from stripflow.em.planar.solve import solve
from stripflow.em.planar.task import GRADINGS, Task
from stripflow.em.problem import Problem
from stripflow.network.cascade import Cascade
from stripflow.parts.fan import Fan
from stripflow.parts.junction import Junction
from stripflow.parts.line import Line
from stripflow.parts.model import model
from stripflow.pdk.base.arrays import Real
from stripflow.pdk.models import radial

# εr, the through line's width, the throat's, the side's length, the angle in degrees, the neck.
RANGES = (2.2, 10.2), (0.4, 3.0), (0.8, 5.0), (4.0, 40.0), (20.0, 130.0), (0.4, 1.0)


class Shape(NamedTuple):
    er: float
    line: float
    width: float
    side: float
    degrees: float
    neck: float

    @property
    def fan(self) -> Fan:
        return Fan(self.width * HEIGHT, self.side * HEIGHT, math.radians(self.degrees))

    def modelled(self, frequency: Real) -> Curve:
        """Between the junction's faces."""
        line, arm = self.line * HEIGHT, (Line(self.width * HEIGHT, self.neck * HEIGHT), self.fan)
        cascade = model([Junction(line, line, line, arm)], laminate(self.er), frequency)
        return Curve(frequency, cascade.scattering())

    def solved(self, grading: Grading = GRADINGS["fine"]) -> Curve:
        """The same, up to a little past its notch."""
        substrate, line, width = laminate(self.er), self.line, self.width
        first = notches(self.modelled(np.geomspace(0.01, 3, 2000) * HIGHEST))[0]
        frequency = np.linspace(0.02, 1.3, 1281) * first
        end, root = LEAD + self.fan.span / HEIGHT / 2, line / 2 + self.neck
        corners = radial.outline(width, self.side, self.fan.angle)
        copper = [
            kdb.DBox(-end, -line / 2, end, line / 2),
            kdb.DBox(-width / 2, 0, width / 2, root),
            kdb.DPolygon([kdb.DPoint(y, root + x) for x, y in corners]),
        ]
        layout = layout_with(copper)
        ports = tuple(Port(x * HEIGHT, 0, a, line * HEIGHT) for x, a in ((-end, 180), (end, 0)))
        problem = Problem(Artwork.of(layout.top_cell(), "fit"), ports, substrate, frequency, first)
        s = solve(Task.of(problem, grading=grading)).s
        back = Line(line * HEIGHT, (width / 2 - end) * HEIGHT)
        before, after = (model([back], substrate, frequency) for _ in range(2))
        return Curve(frequency, before.then(Cascade.of_scattering(s)).then(after).scattering())


def notch(curve: Curve) -> float:
    """Where the reactance of the shunt branch passes through zero."""
    return float(np.interp(0, *_reactance(curve)))


def capacitance(curve: Curve) -> float:
    """As it acts at a third of the notch's frequency, where a low-pass has its cutoff."""
    reactance, frequency = _reactance(curve)
    at = notch(curve) / 3
    return float(-1 / (2 * np.pi * at * np.interp(at, frequency, reactance)))


def _reactance(curve: Curve) -> tuple[Real, Real]:
    cascade = Cascade.of_scattering(curve.s)
    return (cascade.scale / cascade.c).imag, curve.frequency


def samples(shape: Shape, solved: Curve) -> tuple[Sample, Sample]:
    """Its notch and its capacitance. Errors count in per cent."""
    frequency = solved.frequency[::16]
    at, farads = notch(solved), capacitance(solved)
    return (
        Sample(at, lambda: notch(shape.modelled(frequency)), at / 100),
        Sample(farads, lambda: capacitance(shape.modelled(frequency)), farads / 100),
    )
