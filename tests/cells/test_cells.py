import subprocess
import sys

import klayout.db as kdb
import pytest

from stripflow import cells
from stripflow.pdk import layers, load_connector


def copper(component):
    return kdb.Region(component.begin_shapes_rec(component.kcl.layer(*layers.TOP_COPPER))).merged()


@pytest.mark.parametrize("name", cells.__all__)
def test_each_cell_draws_with_its_defaults_and_has_its_ports_on_copper(name):
    component = getattr(cells, name)()
    assert not component.dbbox().empty()
    for port in component.ports:
        point = port.trans.disp.to_p()
        assert any(polygon.inside(point) for polygon in copper(component).each())


def test_cells_are_named_by_their_content():
    assert cells.line(500, 2000).name == cells.line(500, 2000).name != cells.line(500, 2001).name


@pytest.mark.parametrize("mitre", [0.0, 0.3, 0.5, 0.75])
def test_a_mitre_cuts_its_share_of_the_diagonal(mitre):
    bend = cells.bend(1000, mitre, turn=-1)
    area = bend.info["length"] * 1000 - (2 * mitre * 1000) ** 2 / 2
    assert copper(bend).area() == pytest.approx(area * 1e6)
    assert bend.ports["e2"].orientation == 270


def test_a_meander_is_one_line_of_the_length_asked_for():
    drawn = copper(cells.meander(600, 90_000, rows=4, spacing=4000, mitre=0))
    assert drawn.count() == 1
    assert drawn.area() == pytest.approx(600 * 90_000 * 1e6, rel=1e-6)
    assert drawn.bbox().height() == (4 * 600 + 3 * 4000) * 1000


def test_a_meander_with_too_many_rows_says_so():
    with pytest.raises(ValueError, match="fewer rows"):
        cells.meander(length=5000, rows=4)


def test_the_sma_has_the_makers_pads():
    boxes = sorted((each.bbox() for each in copper(cells.sma("Molex")).each()), key=lambda b: b.top)
    assert [box.center().y for box in boxes] == [-4_380_000, 0, 4_380_000]
    assert [box.height() for box in boxes] == [2_420_000, 2_290_000, 2_420_000]


def test_a_callers_pdk_stays_active_and_ours_draws_lines():
    script = """
import gdsfactory as gf, stripflow.cells as cells
from stripflow.pdk import load_laminate
from stripflow.pdk.technology import make_pdk
gf.gpdk.PDK.activate()
design = gf.Component()
first, second = design << cells.line(), design << cells.bend()
second.connect("e1", first.ports["e2"])
assert gf.get_active_pdk().name == "generic"
make_pdk(load_laminate("RO3203").substrate(), {"line": cells.line}).activate()
assert gf.get_component("line", length=2000).dxsize == 2000
straight = gf.path.straight(5000).extrude("microstrip")
assert abs(straight.dysize - 1248) < 3 and set(straight.layers) == {(1, 0), (4, 0)}
"""
    subprocess.run([sys.executable, "-c", script], check=True)


def test_records_of_one_name_and_other_content_give_other_cells():
    samtec = load_connector("Samtec")
    narrowed = samtec.model_copy(update={"signal_width": 0.5e-3})
    assert [cells.sma(each).ports["e1"].width for each in (samtec, narrowed, samtec)] == [
        1270,
        500,
        1270,
    ]


def test_resonators_are_separate_and_take_the_feed_that_is_given():
    assert copper(cells.edge_coupled()).count() == copper(cells.hairpin(feed_gap=200)).count() == 5
    assert copper(cells.edge_coupled(tap=3000)).count() == copper(cells.hairpin()).count() == 3
    with pytest.raises(ValueError, match="not both"):
        cells.interdigital(tap=3000, feed_gap=200)
