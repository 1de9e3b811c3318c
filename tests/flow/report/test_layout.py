from xml.etree import ElementTree

import numpy as np
import pytest
import shapely

from stripflow.check.violations import Violation
from stripflow.report.layout import layout_svg
from stripflow.report.view import PALETTE


def rings(root, name):
    data = root.find(f"{{*}}path[@class='{name}']").get("d")
    return [
        shapely.LinearRing([point.split(",") for point in ring.rstrip("Z").split()])
        for ring in data.split("M")[1:]
    ]


def in_mm(root, x, y):
    left, _, right, bottom = rings(root, "mask")[0].bounds
    return np.array([x - left, bottom - y]) * 40 / (right - left)


def test_coats_are_painted_in_order_with_the_palette(artwork):
    paths = ElementTree.fromstring(layout_svg(artwork, ())).findall("{*}path")
    order = ["mask", "laminate", "masked_copper", "copper", "silk", "drill"]
    assert [path.get("fill") for path in paths] == [PALETTE[name] for name in order]


def test_bare_copper_lies_where_the_mask_is_open(artwork):
    root = ElementTree.fromstring(layout_svg(artwork, ()))
    (ring,) = rings(root, "copper")
    left, top, right, bottom = ring.bounds
    assert in_mm(root, left, bottom) == pytest.approx([0, 14], abs=1e-3)
    assert in_mm(root, right, top) == pytest.approx([20, 16], abs=1e-3)
    assert [text.text for text in root.findall(".//{*}text")] == ["40 mm", "20 mm"]


def test_a_hole_winds_against_its_hull(artwork):
    root = ElementTree.fromstring(layout_svg(artwork, ()))
    *_, hole, hull = sorted(rings(root, "silk"), key=lambda ring: ring.length)
    assert shapely.Polygon(hull).contains(hole) and hull.is_ccw != hole.is_ccw


def test_markers_are_placed_numbered_and_escaped(artwork):
    message = '<b>0.1 mm</b> & "less"'
    violations = [Violation("gap", 0.030, 0.004, message), Violation("track", 0.001, 0.019, "thin")]
    root = ElementTree.fromstring(layout_svg(artwork, violations))
    markers = root.findall(".//{*}g[@class='violation']")
    assert [marker.find("{*}text").text for marker in markers] == ["1", "2"]
    assert markers[0].find("{*}title").text == f"gap: {message}"
    for marker, place in zip(markers, [(30, 4), (1, 19)], strict=True):
        ring = marker.find("{*}circle")
        centre = in_mm(root, float(ring.get("cx")), float(ring.get("cy")))
        assert centre == pytest.approx(place, abs=1e-3)
