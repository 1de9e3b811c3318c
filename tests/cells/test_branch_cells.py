"""Junctions, vias, stubs and pads."""

import subprocess
import sys

import gdsfactory as gf
import klayout.db as kdb
import pytest

from stripflow import cells
from stripflow.check.run import check
from stripflow.draw.artwork import Artwork, read_gds
from stripflow.pdk import layers
from stripflow.pdk.library.rules import Rules, shipped_rules
from support import ROOT

PACKAGES = ["0201", "0402", "0603", "0805"]
KINDS = [("l",), ("c",), ("l", "c")]
EACH_RULES = pytest.mark.parametrize("rules", shipped_rules(), ids=lambda rules: rules.name)


def on_board(cell):
    design = gf.Component()
    design.add_ref(cells.board((60_000, 60_000), 1000))
    design.add_ref(cell).dmove((20_000, 20_000))
    return Artwork.of(design.kdb_cell, "design")


def drawn(cell, layer):
    return Artwork.of(cell.kdb_cell, "cell").regions[layer]


@pytest.mark.parametrize(
    "name", ["tee", "via", "open_stub", "short_stub", "series_pads", "shunt_pads"]
)
def test_each_passes_the_checks_on_a_bare_board(name):
    assert check(on_board(getattr(cells, name)()), Rules()) == ()


@EACH_RULES
@pytest.mark.parametrize("width", [300, 1260, 5000])
def test_a_shorted_stub_has_its_vias_at_its_length(rules, width):
    stub = cells.short_stub(width, 12_000, 1000, rules)
    assert {hole.bbox().center().y for hole in drawn(stub, layers.DRILL).each()} == {12_500_000}
    assert drawn(stub, layers.TOP_COPPER).count() == 1
    assert check(on_board(stub), rules) == ()


def test_an_open_stub_is_measured_from_the_edge_of_the_line():
    copper = drawn(cells.open_stub(800, 12_000, 1000), layers.TOP_COPPER)
    assert (copper ^ kdb.Region(kdb.Box(0, -500_000, 800_000, 12_500_000))).is_empty()


def test_a_cross_has_a_port_on_each_edge():
    ports = {p.name: (*p.center, p.orientation, p.width) for p in cells.tee(1000, 600, 2000).ports}
    assert ports == {
        "e1": (0, 0, 180, 1000),
        "e2": (2000, 0, 0, 1000),
        "left": (1000, 500, 90, 600),
        "right": (1000, -500, 270, 2000),
    }


def test_a_via_pad_grows_to_hold_its_row():
    via = cells.via(width=500, count=3)
    assert drawn(via, layers.DRILL).count() == 3
    assert via.ports["e1"].width == 3300


@EACH_RULES
@pytest.mark.parametrize("package", PACKAGES)
@pytest.mark.parametrize("pads", [cells.series_pads, cells.shunt_pads], ids=["series", "shunt"])
def test_pads_are_clean_with_paste_on_copper_inside_its_own_opening(pads, package, rules):
    for kinds in KINDS:
        artwork = on_board(pads(package, kinds, rules=rules))
        paste, mask, copper, drill = (
            artwork.regions[layer]
            for layer in (layers.PASTE, layers.TOP_MASK, layers.TOP_COPPER, layers.DRILL)
        )
        assert paste.count() == mask.count() == 2 * len(kinds)
        assert (paste - (mask & copper)).is_empty()
        assert (mask & drill).is_empty()
        assert copper.count() == 2
        assert check(artwork, rules) == ()


def test_the_manuals_example_runs_and_is_clean(tmp_path):
    page = (ROOT / "docs" / "reference" / "cells.md").read_text(encoding="utf-8")
    script = "".join(block.split("```")[0] for block in page.split("```python\n")[1:])
    subprocess.run([sys.executable, "-c", script], cwd=tmp_path, check=True)
    artwork = read_gds(tmp_path / "bias_tee.gds")
    assert artwork.regions[layers.PASTE].count() == 4
    assert check(artwork, Rules()) == ()
