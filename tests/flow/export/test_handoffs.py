import io
import json
import subprocess
from dataclasses import replace

import ezdxf
import klayout.db as kdb
import pytest
import shapely

import stripflow
from boards import example
from stripflow.draw.artwork import read_gds
from stripflow.export.dxf import dxf_text
from stripflow.pdk import layers
from stripflow.pipeline.formats import files_of
from support import EXAMPLES, ROOT, kicad_python

ODD_NAME = 'é "x") \\ ${TITLE}\n(y'
SPECS = {
    "open stubs": EXAMPLES / "stubs_lowpass.toml",
    "shorted stubs": EXAMPLES / "stubs_bandpass.toml",
    "lumped": EXAMPLES / "lumped_bandpass.toml",
    "meander": EXAMPLES / "rogers_meander.toml",
    "parts and shorted stubs": EXAMPLES / "mixed_stubs_highpass.toml",
    "combline": EXAMPLES / "combline.toml",
    "no vias": example("stubs_lowpass", board={"connector": "none", "feed": "0 mm"}),
    "bare feeds": example("stubs_bandpass", board={"connector": "none"}),
}
KICAD_LAYERS = {
    "F_Cu": layers.TOP_COPPER,
    "B_Cu": layers.BOTTOM_COPPER,
    "F_Mask": layers.TOP_MASK,
    "B_Mask": layers.BOTTOM_MASK,
    "F_Paste": layers.PASTE,
    "F_SilkS": layers.SILK,
}
# Launches reach the edge on purpose.
EXPECTED_ON_A_BOARD = {"copper_edge_clearance"}
SHORTS = {"clearance", "shorting_items"}

each_board = pytest.mark.parametrize("case", SPECS)
each_file = pytest.mark.parametrize("file", ["board", "footprint"])


@pytest.fixture(scope="module")
def builds(tmp_path_factory):
    return {
        case: stripflow.build(spec, tmp_path_factory.mktemp("out")) for case, spec in SPECS.items()
    }


@pytest.fixture(scope="module")
def kicad(builds, tmp_path_factory):
    """What KiCad finds in each build, and in one with an odd name."""
    scratch, odd = tmp_path_factory.mktemp("kicad"), tmp_path_factory.mktemp("odd")
    result = builds["lumped"]
    renamed = replace(result, synthesis=replace(result.synthesis, name=ODD_NAME))
    for file, content in files_of(renamed).items():
        (odd / file.replace(ODD_NAME, "odd")).write_bytes(content)
    folders = [*(each.folder for each in builds.values()), odd]
    command = [kicad_python(), ROOT / "tests" / "pcbnew_judge.py", scratch, *folders]
    run = subprocess.run(command, capture_output=True, text=True)
    assert run.returncode == 0, run.stderr
    return dict(zip([*builds, "odd"], json.loads(run.stdout), strict=True))


def artwork_of(result):
    return read_gds(result.folder / f"{result.name}.gds")


def region_of(outlines):
    return kdb.Region([kdb.Polygon([kdb.Point(*xy) for xy in each]) for each in outlines])


def outlines_of(document, layer):
    """In nm. Each is closed, and neither crosses nor touches itself."""
    lines = document.modelspace().query(f'POLYLINE[layer=="{layer}"]')
    outlines = [[(round(p.x * 1e6), round(p.y * 1e6)) for p in line.points()] for line in lines]
    assert all(line.is_closed for line in lines)
    assert all(shapely.Polygon(each).is_valid for each in outlines)
    return outlines


@each_board
@each_file
def test_kicad_has_the_shapes_of_the_gds(builds, kicad, case, file):
    artwork, found = artwork_of(builds[case]), kicad[case][file]
    for name, layer in KICAD_LAYERS.items():
        difference = region_of(found["shapes"][name]) ^ artwork.regions[layer]
        # Holes lie on a grid of 1 µm.
        assert difference.sized(-500).is_empty(), name
    drills = artwork.regions[layers.DRILL].each()
    assert found["holes"] == pytest.approx(sorted(d.bbox().width() for d in drills), abs=500)


@each_board
def test_kicad_finds_no_fault_in_the_board(kicad, case):
    found = kicad[case]["board"]
    assert set(found["faults"]) <= EXPECTED_ON_A_BOARD
    assert set(found["refilled"]) <= EXPECTED_ON_A_BOARD


@each_board
def test_kicad_finds_no_fault_in_a_board_routed_to_the_footprint(kicad, case):
    found = kicad[case]["footprint"]
    assert found["faults"] == []
    assert {"1", "2", "3"} <= set(found["pads"])


@each_board
def test_kicad_finds_planted_faults(kicad, case):
    assert SHORTS & set(kicad[case]["board"]["with_short"])
    assert SHORTS & set(kicad[case]["footprint"]["with_short"])
    assert "unconnected_items" in kicad[case]["board"]["with_open"]


def test_parts_and_connectors_lie_on_their_nets(builds, kicad):
    parts = kicad["lumped"]["board"]["parts"]
    for each in builds["lumped"].board.placements():
        first, second = parts[each.reference]
        assert first.startswith("N") and first != second
        assert (second == "GND") == each.in_branch
    assert parts["J1"] == ["N1", *["GND"] * 4]
    assert parts["J2"][0] not in ("N1", "GND", "")


def test_a_shorted_stub_leaves_the_signal_its_own_net(kicad):
    parts = kicad["shorted stubs"]["board"]["parts"]
    assert parts["J1"][0] == parts["J2"][0] == "N1"


def test_a_name_stays_text_in_kicad(kicad):
    assert kicad["odd"]["board"]["title"] == 'é "x") \\ $ {TITLE} (y'
    assert kicad["odd"]["footprint"] == kicad["lumped"]["footprint"]


@each_board
def test_the_dxf_is_the_gds(builds, case):
    result = builds[case]
    artwork, document = artwork_of(result), ezdxf.readfile(result.folder / f"{result.name}.dxf")
    audit = document.audit()
    assert not audit.has_errors and not audit.has_fixes
    assert document.units == ezdxf.units.MM
    for name, layer in layers.DRAWN.items():
        if layer != layers.DRILL:
            outlines = outlines_of(document, name)
            area = sum(shapely.Polygon(each).area for each in outlines)
            assert area == pytest.approx(artwork.regions[layer].area(), rel=1e-6)
            assert (region_of(outlines) ^ artwork.regions[layer]).sized(-2).is_empty()
    circles = [each.dxf for each in document.modelspace().query('CIRCLE[layer=="DRILL"]')]
    drills = [each.bbox() for each in artwork.regions[layers.DRILL].each()]
    assert len(circles) == len(drills)
    for box in drills:
        centre = box.center().x / 1e6, box.center().y / 1e6
        (circle,) = [each for each in circles if each.center.distance(centre) < 1e-3]
        assert circle.radius == pytest.approx(box.width() / 2e6, abs=1e-3)


def test_copper_with_holes_becomes_plain_outlines(builds):
    copper = kdb.Region(kdb.Box(0, 0, 9000, 5000)) - kdb.Region(kdb.Box(1000, 1000, 3000, 4000))
    copper -= kdb.Region(kdb.Box(5000, 1000, 8000, 2000))
    artwork = artwork_of(builds["lumped"])
    artwork = replace(artwork, regions=artwork.regions | {layers.TOP_COPPER: copper})
    outlines = outlines_of(ezdxf.read(io.StringIO(dxf_text(artwork))), "TOP_COPPER")
    assert sum(shapely.Polygon(each).area for each in outlines) == 36e6
    assert (region_of(outlines) ^ copper).is_empty()


def test_the_stackup_puts_ports_on_the_copper_and_parts_in_its_gaps(builds):
    result = builds["lumped"]
    facts = json.loads((result.folder / f"{result.name}-stackup.json").read_text())
    outlines = outlines_of(ezdxf.readfile(result.folder / f"{result.name}.dxf"), "TOP_COPPER")
    copper = shapely.union_all([shapely.Polygon(each) for each in outlines])
    assert [layer["thickness"] for layer in facts["stackup"]] == pytest.approx([35e-6, 8e-4, 35e-6])
    assert facts["materials"]["dielectric"]["model"] == "djordjevic-sarkar"
    assert [(port["angle"], port["reference"]) for port in facts["ports"]] == [(180, 50), (0, 50)]
    for port in facts["ports"]:
        assert copper.boundary.distance(shapely.Point(port["x"] * 1e9, port["y"] * 1e9)) < 2
    assert len(facts["parts"]) == 6
    for part in facts["parts"]:
        gap = shapely.LineString([(x * 1e9, y * 1e9) for x, y in part["ends"]])
        assert all(copper.distance(end) < 2 for end in gap.boundary.geoms)
        assert gap.difference(copper).length == pytest.approx(part["gap"] * 1e9, abs=4)


def test_the_same_design_gives_the_same_bytes(builds, tmp_path):
    first, again = builds["shorted stubs"], stripflow.build(SPECS["shorted stubs"], tmp_path)
    for file in files_of(first):
        assert (first.folder / file).read_bytes() == (again.folder / file).read_bytes()
