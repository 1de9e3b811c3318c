import math

import klayout.db as kdb
import numpy as np
import pytest

from boards import board_of, example, sized
from stripflow.check.run import check
from stripflow.draw.drawing import Drawing
from stripflow.pdk import layers

FOUR = {"laminate": "JLC04161H-7628", "thickness": None, "height": None}


def drawn(name, **board):
    laid = board_of(example(name, board={"tune": False} | board))
    artwork = Drawing.of(laid, name).artwork
    assert check(artwork, laid.rules) == ()
    return laid, artwork.regions


def centres(region):
    return np.array([(each.bbox().center().x, each.bbox().center().y) for each in region.each()])


def test_a_board_with_parts_is_poured_and_a_printed_one_is_not():
    assert not drawn("lumped_lowpass")[1][layers.POUR].is_empty()
    assert drawn("lumped_lowpass", pour=False)[1][layers.POUR].is_empty()
    assert drawn("stubs_lowpass")[1][layers.POUR].is_empty()


@pytest.mark.parametrize(
    ("name", "board"),
    [
        ("lumped_bandpass", {"rules": "Eurocircuits"}),
        ("lumped_highpass", FOUR | {"connector": "U.FL", "package": "0402"}),
        ("stubs_bandpass", {"connector": "none"}),
        ("rogers_meander", {"holes": "M2"}),
    ],
)
def test_a_pour_adds_only_distant_ground(name, board):
    laid, poured = drawn(name, pour=True, **board)
    _, plain = drawn(name, pour=False, **board)
    lines = plain[layers.TOP_COPPER] - plain[layers.POUR]
    assert ((poured[layers.TOP_COPPER] - poured[layers.POUR]) ^ lines).is_empty()
    # A connector's ground pads are the pour's own.
    at_edge = lines.interacting(plain[layers.BOARD].edges())
    lines -= at_edge.interacting(poured[layers.POUR])
    added = poured[layers.POUR] - plain[layers.POUR]
    assert added.area() > 0.15 * poured[layers.BOARD].area()
    assert added.separation_check(lines, round(2.99e9 * laid.substrate.height)).is_empty()


@pytest.mark.parametrize("top", [2e9, 6e9])
def test_the_fence_follows_the_highest_required_frequency(top):
    require = [{"edges": [f"{top} Hz"] * 2, "min_loss": 1}]
    spec = example("lumped_lowpass", board={"tune": False}, require=require)
    regions = Drawing.of(board_of(spec), "fence").artwork.regions
    vias = centres(regions[layers.DRILL].inside(regions[layers.POUR]))
    along = np.sort(vias[vias[:, 1] == vias[:, 1].min(), 0]) * 1e-9
    twentieth = 3e8 / top / math.sqrt(4.5) / 20
    assert 0.8 * min(twentieth, 3e-3) < np.diff(along).min() <= np.diff(along).max() <= twentieth


def test_a_chip_to_ground_has_two_vias():
    laid, regions = drawn("lumped_lowpass", pour=False, connector="none")
    assert regions[layers.DRILL].count() == 2 * sum(each.in_branch for each in laid.placements())


@pytest.mark.parametrize(("screw", "drill", "head"), [("M2", 2.2, 4.5), ("M3", 3.2, 6)])
def test_a_screw_head_touches_no_copper_on_top(screw, drill, head):
    _, regions = drawn("lumped_lowpass", holes=screw, **FOUR)
    holes = regions[layers.UNPLATED]
    assert [each.bbox().width() for each in holes.each()] == [round(drill * 1e6)] * 4
    heads = holes.sized(round((head - drill) * 5e5))
    assert (heads - regions[layers.BOARD]).is_empty()
    assert (heads & (regions[layers.TOP_COPPER] + regions[layers.SILK])).is_empty()
    for plane in (layers.BOTTOM_COPPER, layers.INNER_1, layers.INNER_2):
        assert (holes.sized(300_000) & regions[plane]).is_empty()


@pytest.mark.parametrize(
    ("board", "has_holes"),
    [({}, False), ({"rules": "OSH Park"}, True), (FOUR, True), (FOUR | {"holes": "M3"}, True)],
)
def test_a_bare_board_gets_vias_only_for_its_fab_or_its_planes(board, has_holes):
    laid = board_of(sized(("line", 1, 30), **{"laminate": "FR-4"} | board))
    artwork = Drawing.of(laid, "line").artwork
    assert check(artwork, laid.rules) == ()
    assert artwork.regions[layers.DRILL].is_empty() != has_holes


def test_covered_lines_leave_only_the_pads_open():
    laid, regions = drawn("stubs_lowpass", mask="covered")
    reach = round(laid.connectors[0].signal_length * 1e9) + 100_000
    assert laid.substrate.mask == 15e-6 and regions[layers.TOP_MASK].count() == 6
    middle = regions[layers.BOARD].bbox().enlarged(-reach, 0)
    assert (regions[layers.TOP_MASK] & kdb.Region(middle)).is_empty()


def test_a_ufl_stands_inside_the_board_with_paste_on_its_three_pads():
    laid, regions = drawn("stubs_lowpass", connector="U.FL")
    assert laid.ports[0].x > laid.connectors[0].ground_behind
    assert laid.ports[1].x == pytest.approx(laid.size[0] - laid.ports[0].x)
    assert regions[layers.PASTE].count() == 6 and regions[layers.BOTTOM_MASK].is_empty()
