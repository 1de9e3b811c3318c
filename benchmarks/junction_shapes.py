"""Steps, ends and junctions, each by the planar solver and by its model. Sizes are in heights."""

from collections.abc import Callable, Sequence
from functools import cache, partial
from itertools import combinations, starmap
from typing import NamedTuple

import klayout.db as kdb
import numpy as np
from em_cases import GHZ, MM, Curve, half_power, layout_with
from scipy.signal import find_peaks

from stripflow.board.board import Port
from stripflow.draw.artwork import Artwork
from stripflow.em.planar.grading import Grading
from stripflow.em.planar.solve import solve
from stripflow.em.planar.task import Task
from stripflow.em.problem import Problem
from stripflow.network.cascade import Cascade
from stripflow.parts.junction import Junction
from stripflow.parts.line import Line
from stripflow.parts.model import model
from stripflow.parts.open_end import OpenEnd
from stripflow.parts.short import Short
from stripflow.parts.step import with_steps
from stripflow.pdk.base.arrays import Complex, Real, Value
from stripflow.pdk.library.laminates import Substrate
from stripflow.pdk.library.vias import Vias
from stripflow.pdk.measured.waves import REFERENCE
from stripflow.pdk.models import discontinuities, junctions, microstrip
from stripflow.pdk.models.discontinuities import Strip
from stripflow.pdk.models.microstrip import LIGHT_SPEED

HEIGHT = MM
# Between a discontinuity and each port, for its stray field to die away.
LEAD = 5.0
# A coarse cell at an inner corner adds inductance, so these are under half the fine mesh's.
GRADING = Grading(edge=0.05, corner=0.12, growth=2, longest=1 / 20)
# Statics are read at the first. The second sets the longest cell.
NEAR_DC = np.array([0.02, 2]) * GHZ
# A sweep's many wavelengths need more cells, so they are a little coarser.
SWEPT_GRADING = Grading(edge=0.07, corner=0.17, growth=2.5, longest=1 / 10)
# Here the laminate is λ₀/27 thick. Beyond that, radiation rules, which the model leaves out.
HIGHEST = 11 * GHZ


class Sample(NamedTuple):
    solved: Value
    modelled: Callable[[], Value]
    unit: Value
    """What a residual of 1 stands for."""


class Shape(NamedTuple):
    """A rectangle with a line centred on some of its sides. A width of 0 is no line."""

    er: float
    length: float
    width: float
    lines: tuple[float, ...]
    """Before, after, left and right."""
    stubs: tuple[tuple[float, float], ...] = ()
    """The width and length of a stub on the left, and of one on the right."""
    vias: Vias | None = None
    """Across the middle of a pad that ends a lone stub; otherwise the stubs are open."""


def laminate(er: float) -> Substrate:
    return Substrate(er, 0, HEIGHT, copper=0)


@cache
def strip(er: float, width: float) -> Strip:
    return Strip.alone(laminate(er), width * HEIGHT)


def scattering(shape: Shape, frequency: Real, grading: Grading) -> Complex:
    """At the ends of the leads."""
    x, y = shape.length / 2, shape.width / 2
    copper, ports = [(-x, -y, x, y)], []
    for width, angle in zip(shape.lines, (180, 0, 90, 270), strict=False):
        if width:
            way = 1j ** (angle // 90)
            end = way * (LEAD + (y if angle % 180 else x))
            one, other = end + 0.5j * way * width, end - way * (LEAD + 0.5j * width)
            copper.append((one.real, one.imag, other.real, other.imag))
            ports.append(Port(end.real * HEIGHT, end.imag * HEIGHT, angle, width * HEIGHT))
    for (width, length), side in zip(shape.stubs, (1, -1), strict=False):
        copper.append((-width / 2, 0, width / 2, side * (y + length)))
    drills = []
    if row := shape.vias:
        (width, length), pad = shape.stubs[0], row.pad / HEIGHT
        copper.append((-width / 2, 0, width / 2, y + length + pad))
        middle = y + length + pad / 2
        across = (np.arange(row.count) - (row.count - 1) / 2) * row.pitch / HEIGHT
        drills = [(at, middle, row.drill / HEIGHT) for at in across]
    layout = layout_with(starmap(kdb.DBox, copper), drills)
    artwork = Artwork.of(layout.top_cell(), "fit")
    problem = Problem(artwork, tuple(ports), laminate(shape.er), frequency, frequency[-1])
    return solve(Task.of(problem, grading=grading)).s


def with_leads(shape: Shape) -> tuple[Real, float]:
    """The inductance from each port to each later one, and the capacitance of all the copper."""
    s, omega = scattering(shape, NEAR_DC, GRADING)[0], 2 * np.pi * NEAR_DC[0]
    one = np.eye(len(s))
    z = REFERENCE * (one + s) @ np.linalg.inv(one - s)
    loops = [z[i, i] + z[j, j] - z[i, j] - z[j, i] for i, j in combinations(range(len(s)), 2)]
    return np.imag(loops) / omega, np.linalg.inv(z).sum().imag / omega


@cache
def lead(er: float, width: float) -> tuple[float, float]:
    """Its inductance and capacitance by the solver, so that the line model's error stays out."""
    (inductance,), capacitance = with_leads(Shape(er, 0, width, (width, width)))
    return inductance / 2, capacitance / 2


@cache
def statics(shape: Shape) -> tuple[Real, float]:
    """Between the rectangle's faces."""
    loops, capacitance = with_leads(shape)
    inductances, capacitances = zip(*(lead(shape.er, w) for w in shape.lines if w), strict=True)
    return loops - paths(inductances), capacitance - sum(capacitances)


def paths(legs: Sequence[Value]) -> Real:
    return np.array([one + other for one, other in combinations(legs, 2)])


def inductances(shape: Shape, modelled: Callable[[], Value]) -> Sample:
    """An error counts as the length, in heights, of the path's own lines that would make it up."""
    unit = paths([strip(shape.er, width).inductance * HEIGHT / 2 for width in shape.lines])
    return Sample(statics(shape)[0], modelled, unit)


def step(er: float, width: float, share: float) -> tuple[Sample, Sample]:
    """Its inductance and its capacitance."""
    line = round(width * share, 2)
    shape, wide, narrow = Shape(er, 0, line, (width, line)), strip(er, width), strip(er, line)
    return (
        inductances(shape, lambda: discontinuities.step_inductance(HEIGHT, wide, narrow)),
        Sample(statics(shape)[1], partial(ledges_of, wide, narrow), wide.capacitance * HEIGHT),
    )


def ledges_of(wide: Strip, narrow: Strip) -> Value:
    return discontinuities.step_end(wide, narrow) * (wide.capacitance - narrow.capacitance)


def short_section(er: float, line: float, ledges: float, length: float) -> tuple[Sample, Sample]:
    """Its inductance, and the capacitance of its two ends."""
    width = line + ledges
    shape, wide, narrow = Shape(er, length, width, (line, line)), strip(er, width), strip(er, line)
    each = partial(discontinuities.short_section, HEIGHT, wide, narrow, length * HEIGHT)
    ends = statics(shape)[1] - length / LEAD * lead(er, width)[1]
    return (
        inductances(shape, lambda: length * HEIGHT * wide.inductance + 2 * each()[0]),
        Sample(ends, lambda: 2 * each()[1] * ledges_of(wide, narrow), wide.capacitance * HEIGHT),
    )


def open_end(er: float, width: float) -> Sample:
    line = strip(er, width)
    _, capacitance = statics(Shape(er, 0, width, (width,)))
    return Sample(capacitance / line.capacitance, lambda: discontinuities.open_end(line), HEIGHT)


def row_of(width: float, drill: float) -> Vias:
    """As many as fit, two drills apart."""
    count = int((width - 1.5 * drill) / (2 * drill)) + 1
    return Vias(drill * HEIGHT, count, 2 * drill * HEIGHT, 1.5 * drill * HEIGHT)


def via_row(er: float, drill: float, room: float) -> Sample:
    """The phase of a shorted line's reflection. The line is by `room` wider than one via's pad."""
    width = round(1.5 * drill + room, 2)
    row, substrate = row_of(width, drill), laminate(er)
    frequency = np.array([0.02, 2, 4, 6]) * GHZ
    shape = Shape(er, width, 0, (0, 0, 0, width), ((width, 0),), row)
    s = scattering(shape, frequency, GRADING)[:, 0, 0]
    mode = microstrip.mode(substrate, width * HEIGHT, frequency)

    def reflection(impedance: Value) -> Value:
        return (impedance - mode.z0) / (impedance + mode.z0)

    def modelled() -> Real:
        parts = [Line(width * HEIGHT, LEAD * HEIGHT), Short(width * HEIGHT, row)]
        cascade = model(parts, substrate, frequency)
        return np.angle(
            reflection(REFERENCE * (1 + s) / (1 - s)) / reflection(cascade.a / cascade.c)
        )

    return Sample(0.0, modelled, 2 * mode.gamma.imag * HEIGHT)


def free_edges(er: float, line: float, *arms: float) -> Sample:
    """The capacitance of a tee, or of a cross of equal arms."""
    substrate, through, sides = laminate(er), strip(er, line), [strip(er, arm) for arm in arms]
    _, capacitance = statics(Shape(er, arms[0], line, (line, line, *arms)))
    return Sample(
        capacitance - junctions.plate(substrate, through.width, sides[0].width),
        lambda: junctions.fringe(substrate, through, sides),
        sides[0].capacitance * HEIGHT,
    )


def junction(er: float, before: float, after: float, *arms: float) -> Sample:
    """A tee or a cross, as wide as the line before it."""
    arms = tuple(sorted(arms, reverse=True))
    line, narrow, *sides = (strip(er, width) for width in (before, after, *arms))

    def modelled() -> Real:
        star = (junctions.tee if len(arms) == 1 else junctions.cross)(HEIGHT, line, *sides)
        face, detours = zip(
            *(junctions.narrowing(HEIGHT, line, narrow, side) for side in sides), strict=True
        )
        legs = np.add(star.arms, detours)
        loops = paths([star.through / 2, star.through / 2 + face[0], *(legs + star.shared)])
        if len(arms) == 2:
            loops[-1] = legs.sum()
        return loops

    return inductances(Shape(er, arms[0], before, (before, after, *arms)), modelled)


class Swept:
    """A symmetric two-port between its faces, up to about its first notch."""

    def __init__(self, shape: Shape, reach: float) -> None:
        """`reach` is the length that resonates as a quarter wave."""
        quarter_wave = LIGHT_SPEED / np.sqrt(shape.er) / (4 * reach * HEIGHT)
        frequency = np.linspace(0.02, 1, 981) * min(1.8 * quarter_wave, HIGHEST)
        back = Line(shape.lines[0] * HEIGHT, -LEAD * HEIGHT)
        before, after = (model([back], laminate(shape.er), frequency) for _ in range(2))
        solved = Cascade.of_scattering(scattering(shape, frequency, SWEPT_GRADING))
        self.shape, self.solved = (
            shape,
            Curve(frequency, before.then(solved).then(after).scattering()),
        )

    def modelled(self, frequency: Real) -> Complex:
        er, length, width, (line, _), stubs, vias = self.shape
        length, width, line = length * HEIGHT, width * HEIGHT, line * HEIGHT
        end = partial(Short, vias=vias) if vias else OpenEnd
        arms = [(Line(w * HEIGHT, n * HEIGHT), end(w * HEIGHT)) for w, n in stubs]
        middle = Junction(line, line, line, *arms) if arms else Line(width, length)
        parts = with_steps([Line(line, 0), middle, Line(line, 0)])
        return model(parts, laminate(er), frequency).scattering()

    def sample(self) -> Sample:
        """The phases of its even and odd reflection, which radiation moves least.

        An error counts as the shift in frequency, in per cent, that would make it up.
        """
        frequency, s = self.solved
        solved = s[:, 0] @ [[1, 1], [1, -1]]
        slopes = np.gradient(np.unwrap(np.angle(solved), axis=0), np.log(frequency), axis=0)
        top = min([frequency[-1], *(1.1 * notches(self.solved))])
        at = np.searchsorted(frequency, np.linspace(0.05, 1, 20) * top)

        def modelled() -> Real:
            both = self.modelled(frequency[at])[:, 0] @ [[1, 1], [1, -1]]
            return np.angle(both / solved[at]).ravel()

        return Sample(0.0, modelled, abs(slopes[at]).sum(axis=1).repeat(2) / 100)

    def figures(self) -> tuple[list[Sample], list[Sample]]:
        """Its 3 dB point and its first notch, each if it has a clear one."""
        frequency, s = self.solved
        curve, first, edge = Curve(frequency, self.modelled(frequency)), notches(self.solved), []
        cutoff = half_power(self.solved)
        # A curve that only grazes 3 dB has no sharp edge.
        below, above = np.interp([0.9 * cutoff, 1.1 * cutoff], frequency, abs(s[:, 1, 0]) ** 2)
        if (below - 0.5) * (above - 0.5) < -(0.03**2):
            edge = [Sample(cutoff, lambda: half_power(curve), cutoff / 100)]
        if not first.size:
            return edge, []
        nearest = min(notches(curve), key=lambda f: abs(f - first[0]), default=np.inf)
        return edge, [Sample(first[0], lambda: nearest, first[0] / 100)]


def notches(curve: Curve) -> Real:
    """Where |S21| has a minimum below -14 dB."""
    return curve.frequency[find_peaks(-abs(curve.s[:, 1, 0]), height=-0.2)[0]]


def swept_section(er: float, line: float, ledges: float, length: float) -> Swept:
    return Swept(Shape(er, length, line + ledges, (line, line)), line + ledges)


def swept_stubs(er: float, line: float, width: float, *aspects: float) -> Swept:
    """One open stub or two that face, each so many times as long as wide."""
    stubs = tuple((width, round(max(aspect * width, 3), 2)) for aspect in aspects)
    return Swept(Shape(er, width, line, (line, line), stubs), max(n for _, n in stubs))


def swept_short(er: float, line: float, width: float, aspect: float) -> Swept:
    vias = row_of(width, 0.4)
    length = round(max(aspect * width, 3), 2)
    return Swept(Shape(er, width, line, (line, line), ((width, length),), vias), length)
