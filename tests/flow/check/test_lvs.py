"""Faults planted in the GDS of real boards, for check() and for the deck in KLayout."""

from dataclasses import replace
from functools import cache

import klayout.db as kdb
import pytest

import stripflow
from boards import example, sized
from planted import assert_deck_agrees
from stripflow.check.run import check
from stripflow.draw.artwork import NM, gds_bytes, read_gds
from stripflow.parts.bend import Bend
from stripflow.parts.junction import Junction
from stripflow.parts.line import Feed, Line
from stripflow.parts.mount import Mount
from stripflow.parts.part import placed
from stripflow.parts.short import Short
from stripflow.pdk import layers

pytestmark = pytest.mark.usefixtures("shared_steps")

FOLDED = sized(("shunt_open_stub", 1, 90), ("line", 1, 20), ("shunt_short_stub", 4, 12))
SPECS = {
    "bandpass": example("lumped_bandpass"),
    "bandstop": example("lumped_bandstop"),
    "shorted": example("stubs_bandpass"),
    "folded": FOLDED | {"board": {"laminate": "RO4003C", "style": "meander"}},
}


@pytest.fixture(scope="module")
def built(tmp_path_factory):
    @cache
    def build(name):
        result = stripflow.build(SPECS[name], tmp_path_factory.mktemp(name))
        return result, read_gds(result.folder / f"{result.name}.gds")

    return build


def patch(pose, along, aside, length, width):
    corners = (pose.point(along + way * length / 2, aside + way * width / 2) for way in (-1, 1))
    return kdb.Region(kdb.Box(*(round(value / NM) for corner in corners for value in corner)))


def changed(artwork, layer, region):
    return replace(artwork, regions=artwork.regions | {layer: region.merged()})


def on_line(board, kind):
    return [
        (part, pose) for part, pose in board.parts if type(part) is kind and part in board.chain
    ]


def on_branches(board, kind):
    return [
        (part, pose)
        for junction, at in on_line(board, Junction)
        for arm in junction.arms()
        for part, pose in placed(arm.parts, at.then(arm.start))
        if type(part) is kind
    ]


def missing_vias(board, artwork):
    """Each hole of each short in turn."""
    drills = artwork.regions[layers.DRILL]
    for short, pose in on_branches(board, Short):
        row = drills.interacting(patch(pose, short.length / 2, 0, short.length, short.width))
        assert row.count() == short.vias.count
        for hole in row.each():
            yield changed(artwork, layers.DRILL, drills - kdb.Region(hole))


def bridged(where):
    def plant(board, artwork):
        for mount, pose in where(board, Mount):
            for chip, centre in zip(mount.chips, mount.footprint.centres(), strict=True):
                solder = patch(pose, *centre, chip.land.pitch, 0.2e-3)
                yield changed(
                    artwork, layers.TOP_COPPER, artwork.regions[layers.TOP_COPPER] | solder
                )

    return plant


def cut(where, kind):
    def plant(board, artwork):
        for line, pose in where(board, kind):
            slit = patch(pose, line.length / 2, 0, min(line.length / 2, 0.3e-3), line.width + 2e-6)
            yield changed(artwork, layers.TOP_COPPER, artwork.regions[layers.TOP_COPPER] - slit)

    return plant


FAULTS = {
    "missing via": (missing_vias, "open", SPECS),
    "bridged series pads": (bridged(on_line), "short", ["bandpass", "bandstop"]),
    "bridged shunt pads": (bridged(on_branches), "short", ["bandpass", "bandstop"]),
    "cut line": (cut(on_line, Line), "open", ["shorted", "folded"]),
    "cut stub": (cut(on_branches, Line), "open", ["shorted", "folded"]),
    "cut feed": (cut(on_line, Feed), "open", SPECS),
}
CASES = [(name, fault) for fault, (_, _, names) in FAULTS.items() for name in names]


def test_the_boards_have_what_the_faults_need(built):
    folded, bandstop = built("folded")[0].board, built("bandstop")[0].board
    assert on_branches(folded, Bend)
    assert any(short.vias.count > 1 for short, _ in on_branches(folded, Short))
    assert any(isinstance(part, Mount) and len(part.chips) == 2 for part, _ in bandstop.parts)


@pytest.mark.parametrize("name", SPECS)
def test_clean_as_built(built, name):
    result, artwork = built(name)
    assert check(artwork, result.board.rules) == ()


@pytest.mark.parametrize(("name", "fault"), CASES)
def test_a_fault_is_found_wherever_it_is(built, tmp_path, name, fault):
    result, artwork = built(name)
    plant, rule, _ = FAULTS[fault]
    faulty = list(plant(result.board, artwork))
    assert faulty
    for each in faulty:
        assert rule in {violation.rule for violation in check(each, result.board.rules)}


@pytest.mark.parametrize("name", SPECS)
def test_the_deck_finds_the_same(built, tmp_path, name):
    result, clean = built(name)
    plants = [plant for plant, _, names in FAULTS.values() if name in names]
    artworks = [clean, *(each for plant in plants for each in plant(result.board, clean))]
    files = [tmp_path / f"{number}.gds" for number in range(len(artworks))]
    for artwork, file in zip(artworks, files, strict=True):
        file.write_bytes(gds_bytes(artwork))
    assert_deck_agrees(result.board.rules, files)
