"""From copper to a grid and a scene, with no solver. Sizes are in mm."""

import math
from dataclasses import replace
from xml.etree import ElementTree

import klayout.db as kdb
import numpy as np
import pytest
from scipy import sparse
from scipy.sparse.csgraph import connected_components
from scipy.sparse.linalg import spsolve

from stripflow.board.board import Port
from stripflow.draw.artwork import Artwork
from stripflow.em.openems.axis import Axis, Edge, graded
from stripflow.em.openems.dielectric import Dielectric
from stripflow.em.openems.mesh import mesh
from stripflow.em.openems.scene import runs_of
from stripflow.em.openems.structure import Structure
from stripflow.em.problem import Gap, Problem
from stripflow.pdk import layers
from stripflow.pdk.base.errors import InputError
from stripflow.pdk.library.laminates import Substrate
from stripflow.pdk.models import radial
from stripflow.pdk.models.microstrip import LIGHT_SPEED, MU_0, static

MM = 1e-3
THIN = Substrate(3.02, 0.0016, 0.508 * MM, copper=0)
THICK = Substrate(4.4, 0.02, 1.6 * MM, copper=0)
LINE = kdb.DBox(0, -0.6, 10, 0.6)
NEARLY_ALIKE = (1.26, 2.62, 0.61, 3.7, 0.54, 2.87, 0.85)


def structure_of(shapes, ports, substrate=THIN, drills=(), gaps=()):
    layout = kdb.Layout()
    top = layout.create_cell("top")
    for layer, own in ((layers.TOP_COPPER, shapes), (layers.DRILL, drills)):
        for shape in own:
            top.shapes(layout.layer(*layer)).insert(shape * 1e3)
    ports = [Port(x * MM, y * MM, angle, width * MM) for x, y, angle, width in ports]
    return Structure.of(
        Problem(Artwork.of(top, "top"), tuple(ports), substrate, np.ones(1), 1, gaps=tuple(gaps))
    )


def test_an_open_end_grows_less_than_the_sides_of_thick_copper():
    structure = structure_of([LINE], [(0, 0, 180, 1.2)], replace(THIN, copper=35e-6))
    box = structure.copper_box
    assert box.top - 0.6 * MM == pytest.approx(structure.growth)
    assert box.right - 10 * MM == pytest.approx(structure.growth * 2 / (THIN.er + 1), rel=0.02)


def test_a_fan_becomes_whole_cells_that_stop_short_of_its_edge():
    corners = radial.outline(1.2, 6, math.pi / 2)
    fan = kdb.DPolygon([kdb.DPoint(10 + x, y) for x, y in corners])
    grid = mesh(structure_of([LINE, fan], [(0, 0, 180, 1.2)]), 6e9, "fine")
    (ring,) = grid.copper
    stairs = kdb.DPolygon([kdb.DPoint(x / MM, y / MM) for x, y in ring])
    assert not any(edge.dx() and edge.dy() for edge in stairs.each_edge())
    # A sheet acts about 0.4 of a cell past its last line, and the cells are h/4.
    own = kdb.Region(stairs.to_itype(1e-3)) & kdb.Region(fan.bbox().to_itype(1e-3))
    inset = (fan.area() - own.area() / 1e6) / fan.perimeter()
    assert 0.2 < inset / (0.508 / 4) < 0.5


def stepped(widths, substrate=THIN):
    boxes = [kdb.DBox(10 * n, -w / 2, 10 * n + 10, w / 2) for n, w in enumerate(widths)]
    return structure_of(boxes, [(0, 0, 180, widths[0])], substrate)


def is_metal(grid, x, y):
    outlines = (kdb.DPolygon([kdb.DPoint(a * 1e6, b * 1e6) for a, b in r]) for r in grid.copper)
    return any(each.inside(kdb.DPoint(x * 1e6, y * 1e6)) for each in outlines)


def joined(grid, one, other):
    """Whether metal joins two places, by the solver's rule: a link counts if its middle does."""
    x, y = (axis.lines for axis in grid.axes)
    links = sparse.lil_matrix((len(x) * len(y),) * 2)
    for i, j in np.ndindex(len(x) - 1, len(y) - 1):
        for a, b in ((i + 1, j), (i, j + 1)):
            if is_metal(grid, (x[i] + x[a]) / 2, (y[j] + y[b]) / 2):
                links[i * len(y) + j, a * len(y) + b] = 1
    nets = connected_components(links, directed=False)[1].reshape(len(x), len(y))
    first, second = (
        nets[grid.axes[0].nearest(a * MM), grid.axes[1].nearest(b * MM)] for a, b in (one, other)
    )
    return first == second


def impedance_on(grid, x, substrate):
    """Of the line that crosses this x, from Laplace's equation on the grid itself."""
    y, z = grid.axes[1].lines, grid.z
    dy, dz, level = np.diff(y), np.diff(z), int(abs(z - substrate.height).argmin())
    factors = np.ones((len(dy), len(z)))
    for axis, box, factor, _ in grid.rims:
        if axis == 1 and box.left < x < box.right:
            factors[grid.axes[1].nearest(box.bottom), level] = factor
    volts = np.full((len(y), len(z)), np.nan)
    volts[:, 0], volts[[is_metal(grid, x, each) for each in y], level] = 0, 1
    volts = volts.ravel()
    free = np.isnan(volts)
    across = sparse.kron(np.diff(np.eye(len(y)), axis=0), sparse.eye(len(z)))
    upward = sparse.kron(sparse.eye(len(y)), np.diff(np.eye(len(z)), axis=0))

    def capacitance(er):
        er = np.where(np.arange(len(dz)) < level, er, 1)
        flat = factors * np.outer(1 / dy, np.convolve(er * dz, [0.5, 0.5]))
        upright = np.outer(np.convolve(dy, [0.5, 0.5]), er / dz)
        matrix = sum(
            step.T @ sparse.diags(weight.ravel()) @ step
            for step, weight in ((across, flat), (upward, upright))
        ).tocsr()
        volts[free] = spsolve(matrix[free][:, free], -matrix[free][:, ~free] @ volts[~free])
        return volts @ matrix @ volts

    return MU_0 * LIGHT_SPEED / math.sqrt(capacitance(substrate.er) * capacitance(1))


def test_an_edge_lies_a_third_of_a_cell_past_the_copper_s_last_line():
    axis = Axis([Edge(0, -1, 0.3, 1), Edge(5, 1, 0.3, 1)], [], [], 2, 1.5)
    assert axis.cell_at(0, -1) == pytest.approx((0.1, -0.2))
    assert axis.cell_at(5, 1) == pytest.approx((4.9, 5.2))


@pytest.mark.parametrize("seed", range(20))
def test_edges_that_nearly_line_up_leave_no_sliver(seed):
    random = np.random.default_rng(seed)
    edges = [Edge(at, random.choice([-1, 1]), 0.3, random.random()) for at in 4 * random.random(30)]
    assert np.diff(Axis(edges, [], [], 2, 1.5).lines).min() > 0.15


def test_cells_grow_gently_up_to_the_largest():
    cells = np.diff(graded(0, 50, 0.1, 0.4, 3, 1.4))
    assert cells.sum() == pytest.approx(50)
    assert abs(np.diff(np.log(cells))).max() < math.log(1.43)
    assert cells[0] < 0.13
    assert cells[-1] < 0.5
    assert 2.7 < cells.max() < 3.1


@pytest.mark.parametrize(("name", "tolerance"), [("quick", 0.02), ("fine", 0.01)])
@pytest.mark.parametrize(("substrate", "widths"), [(THIN, NEARLY_ALIKE), (THICK, (3, 0.6, 12))])
def test_every_line_has_its_impedance_on_the_grid(substrate, widths, name, tolerance):
    grid = mesh(stepped(widths, substrate), 5e9, name)
    found = [impedance_on(grid, (10 * n + 5) * MM, substrate) for n in range(len(widths))]
    assert found == pytest.approx([static(substrate, w * MM)[0] for w in widths], rel=tolerance)


def test_a_narrow_line_between_wide_ones_keeps_lines_of_its_own():
    grid = mesh(stepped((3.05, 1.08, 3.05), THICK), 3e9, "quick")
    inner = grid.axes[1].within(-0.54 * MM, 0.54 * MM)
    assert len(inner) >= 2
    assert inner == pytest.approx(-inner[::-1], abs=1e-7)


def test_a_hair_of_a_line_conducts_and_a_hair_of_a_gap_does_not():
    shapes = [
        LINE,
        kdb.DBox(10, 0.1, 15, 0.15),
        kdb.DBox(15, -1, 20, 1),
        kdb.DBox(20.05, -1, 25, 1),
    ]
    grid = mesh(structure_of(shapes, [(0, 0, 180, 1.2)], THICK), 5e9, "quick")
    assert joined(grid, (5, 0), (17, 0))
    assert not joined(grid, (17, 0), (23, 0))


def test_a_slanted_line_keeps_its_ends_joined():
    bends = [kdb.DPoint(*at) for at in ((0, 0), (3, 0), (13, 8), (16, 8))]
    path = kdb.DPath(bends, 0.5).polygon()
    grid = mesh(structure_of([path], [(0, 0, 180, 0.5), (16, 8, 0, 0.5)], THICK), 3e9, "quick")
    assert joined(grid, (1, 0), (15, 8))


def test_a_ring_keeps_its_hole_and_is_not_slit():
    ring = kdb.DPolygon(kdb.DBox(10, -4, 18, 4))
    ring.insert_hole(kdb.DBox(11, -3, 17, 3))
    grid = mesh(structure_of([LINE, ring], [(0, 0, 180, 1.2)]), 5e9, "quick")
    assert not is_metal(grid, 14 * MM, 0)
    for along in np.linspace(-3.5, 3.5, 141):
        for x, y in ((10.5, along), (17.5, along), (14 + along, 3.5), (14 + along, -3.5)):
            assert is_metal(grid, x * MM, y * MM)


@pytest.mark.parametrize("drill", [0.3, 0.6, 1.0])
def test_a_via_stands_on_grid_lines_under_its_hole(drill):
    hole = kdb.DBox(9 - drill / 2, -drill / 2, 9 + drill / 2, drill / 2)
    grid = mesh(structure_of([LINE], [(0, 0, 180, 1.2)], drills=[hole]), 5e9, "quick")
    ((post, _, _),) = grid.posts
    assert all(side in grid.axes[n % 2].lines for n, side in enumerate(post))
    assert post == pytest.approx(
        np.array([hole.left, hole.bottom, hole.right, hole.top]) * MM, abs=0.25 * MM
    )


def corners_of(element):
    """Low and high, in mm."""
    return (
        np.sort([[float(element.find(f".//{p}").get(c)) for c in "XYZ"] for p in ("P1", "P2")], 0)
        / 1e3
    )


def test_ports_on_all_four_sides_face_inward():
    ports = [(10, 0, 0, 1.2), (0, 10, 90, 1.2), (-10, 0, 180, 1.2), (0, -10, 270, 1.2)]
    cross = structure_of([kdb.DBox(-10, -0.6, 10, 0.6), kdb.DBox(-0.6, -10, 0.6, 10)], ports)
    grid = mesh(cross, 5e9, "quick")
    runs = runs_of(cross, grid, 5e9, 2e9, 5e9)
    assert len(runs) == 4
    for run, port in zip(runs, ports, strict=True):
        axis, scene = port[2] // 90 % 2, ElementTree.fromstring(run.xml)
        source = corners_of(scene.find(".//Properties/Excitation"))
        assert source[0, axis] / port[axis] > 1.2
        assert all(is_metal(grid, x * MM, y * MM) for x, y, _ in source)
        voltage, current = (
            scene.find(f".//ProbeBox[@Name='{run.key}-{name}']")
            for name in (f"v{run.port}", f"i{run.port}a")
        )
        assert corners_of(voltage)[0, axis] == pytest.approx(port[axis])
        assert int(current.get("NormDir")) == axis
        assert int(current.get("Weight")) == -np.sign(port[axis])


def test_a_gap_s_port_reaches_from_pad_to_pad():
    gap = Gap(10.25 * MM, 0, 0, 0.5 * MM, 1.2 * MM)
    pads = structure_of([LINE, LINE.moved(10.5, 0)], [(0, 0, 180, 1.2)], gaps=[gap])
    grid = mesh(pads, 5e9, "quick")
    scene = ElementTree.fromstring(runs_of(pads, grid, 5e9, 2e9, 5e9)[1].xml)
    low, high = corners_of(scene.find(".//Properties/Excitation"))
    assert 9.7 < low[0] < 10 < 10.5 < high[0] < 10.8
    assert all(is_metal(grid, x * MM, y * MM) for x, y, _ in (low, high))


@pytest.mark.parametrize(
    ("ports", "message"),
    [
        ([], "at least one port"),
        ([(0, 0, 45, 1.2)], "an angle of 0, 90"),
        ([(0, 0, 180, 0)], "needs a width"),
        ([(0, 0, 180, math.nan)], "in metres"),
        ([(10_000, 0, 0, 1200)], "in metres"),
        ([(0, 0, 0, 1.2)], "not at the end of a line"),
        ([(5, 0, 180, 1.2)], "not at the end of a line"),
        ([(0, 3, 180, 1.2)], "not at the end of a line"),
        ([(0, 0, 180, 2)], "wider than its line"),
        ([(0, 0, 180, 1.2)] * 2, "lies on port 1"),
    ],
)
def test_a_bad_port_is_named(ports, message):
    with pytest.raises(InputError, match=message):
        structure_of([LINE], ports)


@pytest.mark.parametrize("name", ["quick", "fine"])
def test_no_large_cell_lies_beside_a_narrow_line(name):
    alumina = Substrate(9.8, 0, 0.635 * MM, copper=0)
    lines = mesh(stepped((0.61, 1.54, 0.13, 1.17), alumina), 6e9, name).axes[1].lines
    cells = np.diff(lines[abs(lines) < MM])
    assert abs(np.diff(np.log(cells))).max() < math.log(3)


def test_thick_copper_becomes_a_sheet_with_the_narrow_line_s_inductance():
    thick = Substrate(1.0, 0, 1.6 * MM, copper=70e-6)
    wider = 2 * stepped((3, 0.15, 3), thick).growth
    sheet = replace(thick, copper=0)
    assert static(sheet, 0.15 * MM + wider)[0] == pytest.approx(static(thick, 0.15 * MM)[0], 1e-3)


def test_a_wideband_laminate_keeps_its_loss_around_the_design_frequency():
    laminate = replace(THICK, wideband_at=1e9)
    er, conductivity, drop, times = Dielectric.of(laminate, 2e9)
    frequency = np.array([0.8e9, 2e9, 5e9])
    stepped_er = er + sum(drop / (1 + 2j * math.pi * frequency * time) for time in times)
    real, tand = laminate.dielectric(frequency)
    assert conductivity == 0 and stepped_er.real == pytest.approx(real, 2e-3)
    assert -stepped_er.imag / stepped_er.real == pytest.approx(tand, 0.04)
