import io
import json
import subprocess
import zipfile
from dataclasses import replace

import ezdxf
import klayout.db as kdb
import pytest
import shapely
from gerbv import assert_renders_as

import stripflow
from boards import example
from stripflow.draw.artwork import read_gds
from stripflow.export.dxf import dxf_text
from stripflow.export.kicad_project import project_text, rules_text
from stripflow.pdk import layers
from stripflow.pipeline.build import write_folder
from stripflow.pipeline.formats import files_of
from support import EXAMPLES, ROOT, kicad_python

pytestmark = pytest.mark.usefixtures("shared_steps")

ODD_NAME = 'é "x") \\ ${TITLE}\n(y'


def on_four_layers(name, **board):
    return example(name) | {"board": {"laminate": "JLC04161H-7628", "rules": "JLCPCB"} | board}


SPECS = {
    "open stubs": EXAMPLES / "stubs_lowpass.toml",
    "shorted stubs": EXAMPLES / "stubs_bandpass.toml",
    "lumped": EXAMPLES / "lumped_bandpass.toml",
    "meander": EXAMPLES / "rogers_meander.toml",
    "parts and shorted stubs": EXAMPLES / "mixed_stubs_highpass.toml",
    "combline": EXAMPLES / "combline.toml",
    "diplexer": EXAMPLES / "diplexer_stubs.toml",
    "radial stubs": EXAMPLES / "traps_lowpass.toml",
    "no vias": example("stubs_lowpass", board={"connector": "none", "feed": "0 mm"}),
    "bare feeds": example("stubs_bandpass", board={"connector": "none"}),
    "ground with no pad": on_four_layers("stubs_lowpass", connector="none"),
    "four layers": on_four_layers("lumped_lowpass", holes="M2", mask="covered", finish="enig"),
    "one bare port": example("match_lumped", board={"connector": ["none", "sma"], "tune": False}),
    "U.FL": example("lumped_highpass", board={"connector": "U.FL", "holes": "M3"}),
}
KICAD_LAYERS = {
    "F_Cu": layers.TOP_COPPER,
    "In1_Cu": layers.INNER_1,
    "In2_Cu": layers.INNER_2,
    "B_Cu": layers.BOTTOM_COPPER,
    "F_Mask": layers.TOP_MASK,
    "B_Mask": layers.BOTTOM_MASK,
    "F_Paste": layers.PASTE,
    "F_SilkS": layers.SILK,
}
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


def zip_of(result):
    return result.folder / f"{result.name}-fab.zip"


def unplated(artwork):
    """Where KiCad's outlines have a disc, rounder than the polygon in the GDS."""
    return artwork.regions[layers.UNPLATED].sized(10_000)


def region_of(outlines):
    return kdb.Region([kdb.Polygon([kdb.Point(*xy) for xy in each]) for each in outlines])


def outlines_of(document, layer):
    """In nm. Each is closed, and neither crosses nor touches itself."""
    lines = document.modelspace().query(f'POLYLINE[layer=="{layer}"]')
    outlines = [[(round(p.x * 1e6), round(p.y * 1e6)) for p in line.points()] for line in lines]
    assert all(line.is_closed for line in lines)
    assert all(shapely.Polygon(each).is_valid for each in outlines)
    return outlines


def assert_circles(document, layer, holes):
    circles = [each.dxf for each in document.modelspace().query(f'CIRCLE[layer=="{layer}"]')]
    drills = [each.bbox() for each in holes.each()]
    assert len(circles) == len(drills)
    for box in drills:
        centre = box.center().x / 1e6, box.center().y / 1e6
        (circle,) = [each for each in circles if each.center.distance(centre) < 1e-3]
        assert circle.radius == pytest.approx(box.width() / 2e6, abs=1e-3)


@each_board
@each_file
def test_kicad_has_the_shapes_of_the_gds(builds, kicad, case, file):
    artwork, found = artwork_of(builds[case]), kicad[case][file]
    for name, layer in KICAD_LAYERS.items():
        if file == "footprint" and layer in layers.INNER:
            continue  # Those planes are the host board's.
        difference = (region_of(found["shapes"][name]) ^ artwork.regions[layer]) - unplated(artwork)
        # Holes lie on a grid of 1 µm.
        assert difference.sized(-500).is_empty(), name
    drills = (artwork.regions[layers.DRILL] + artwork.regions[layers.UNPLATED]).each()
    assert found["holes"] == pytest.approx(sorted(d.bbox().width() for d in drills), abs=500)


@each_board
def test_kicad_finds_no_fault_in_the_board(kicad, case):
    found = kicad[case]["board"]
    assert found["faults"] == found["refilled"] == []


@each_board
def test_a_refill_adds_no_copper_and_keeps_it_under_the_launches(builds, kicad, case):
    artwork, found = artwork_of(builds[case]), kicad[case]["board"]["refilled_shapes"]
    for name, layer in KICAD_LAYERS.items():
        if layer in artwork.coppers.values():
            drawn, refilled = artwork.regions[layer], region_of(found[name])
            assert (refilled - drawn - unplated(artwork)).sized(-500).is_empty(), name
            # KiCad rounds a zone's corners, by half of the least track.
            assert (drawn - refilled).sized(-20_000).is_empty(), name


def test_planes_and_pour_are_zones(kicad):
    found = {case: kicad[case]["board"] for case in ("open stubs", "lumped", "four layers")}
    assert [(each["coppers"], each["zones"]) for each in found.values()] == [
        (2, ["B.Cu"]),
        (2, ["B.Cu", "F.Cu"]),
        (4, ["B.Cu", "F.Cu", "In1.Cu", "In2.Cu"]),
    ]


@each_board
def test_kicad_finds_no_fault_in_a_board_routed_to_the_footprint(kicad, case):
    found = kicad[case]["footprint"]
    assert found["faults"] == []
    assert {"1", "2", "3"} <= set(found["pads"])


@each_board
def test_kicad_finds_planted_faults(kicad, case):
    assert SHORTS & set(kicad[case]["board"]["with_short"])
    assert SHORTS & set(kicad[case]["footprint"]["with_short"])
    assert {"unconnected_items", "copper_edge_clearance"} <= set(kicad[case]["board"]["with_open"])


def test_parts_and_connectors_lie_on_their_nets(builds, kicad):
    parts = kicad["lumped"]["board"]["parts"]
    for each in builds["lumped"].board.placements():
        first, second = parts[each.reference]
        assert first.startswith("N") and first != second
        assert (second == "GND") == each.in_branch
    assert parts["J1"] == ["N1", *["GND"] * 4]
    assert parts["J2"][0] not in ("N1", "GND", "")
    assert kicad["U.FL"]["board"]["parts"]["J1"] == ["N1", "GND", "GND"]
    assert {"J1", "J2"} & set(kicad["one bare port"]["board"]["parts"]) == {"J2"}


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
        if layer in (*layers.INNER, layers.UNPLATED):
            assert (name in document.layers) != artwork.regions[layer].is_empty()
        if layer in layers.HOLES:
            assert_circles(document, name, artwork.regions[layer])
        else:
            outlines = outlines_of(document, name)
            area = sum(shapely.Polygon(each).area for each in outlines)
            assert area == pytest.approx(artwork.regions[layer].area(), rel=1e-6)
            assert (region_of(outlines) ^ artwork.regions[layer]).sized(-2).is_empty()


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
    thicknesses = [layer["thickness"] for layer in facts["stackup"]]
    assert thicknesses == pytest.approx([35e-6, 730e-6, 35e-6])
    assert facts["materials"]["dielectric"]["model"] == "djordjevic-sarkar"
    assert [(port["angle"], port["reference"]) for port in facts["ports"]] == [(180, 50), (0, 50)]
    for port in facts["ports"]:
        assert copper.boundary.distance(shapely.Point(port["x"] * 1e9, port["y"] * 1e9)) < 2
    assert len(facts["parts"]) == 6
    for part in facts["parts"]:
        gap = shapely.LineString([(x * 1e9, y * 1e9) for x, y in part["ends"]])
        assert all(copper.distance(end) < 2 for end in gap.boundary.geoms)
        assert gap.difference(copper).length == pytest.approx(part["gap"] * 1e9, abs=4)


def test_the_stackup_of_four_layers_has_its_ground_under_the_prepreg(builds):
    result = builds["four layers"]
    facts = json.loads((result.folder / f"{result.name}-stackup.json").read_text())
    rows = [(each["layer"], each["material"], each["z"] * 1e3) for each in facts["stackup"]]
    assert rows == [
        ("TOP_COPPER", "copper", pytest.approx(0.2104)),
        ("BOARD", "dielectric", 0),
        ("INNER_1", "copper", pytest.approx(-0.0152)),
        ("BOARD", "core", pytest.approx(-1.0802)),
        ("INNER_2", "copper", pytest.approx(-1.0954)),
        ("BOARD", "dielectric", pytest.approx(-1.3058)),
        ("BOTTOM_COPPER", "copper", pytest.approx(-1.3408)),
    ]
    assert {port["ground"] for port in facts["ports"]} == {"INNER_1"}
    permittivities = [facts["materials"][each]["er"] for each in ("dielectric", "core", "mask")]
    assert permittivities == [4.4, 4.43, 3.8]


def test_kicad_reads_the_stackup(kicad):
    saved = kicad["four layers"]["board"]["stackup"]
    for fact in (
        '(type "Top Solder Mask") (thickness 0.015) (material "Liquid Ink") (epsilon_r 3.8)',
        '(type "prepreg") (thickness 0.2104) (material "JLC04161H-7628") (epsilon_r 4.4)',
        '(layer "In1.Cu" (type "copper") (thickness 0.0152))',
        '(copper_finish "ENIG")',
    ):
        assert fact in saved


def test_gerbv_draws_a_build_of_four_layers(builds, tmp_path):
    result = builds["four layers"]
    assert_renders_as(zip_of(result).read_bytes(), artwork_of(result), tmp_path)


def test_the_note_names_launches_only_on_the_edge(builds):
    for case, has_launches in (("lumped", True), ("U.FL", False)):
        note = zipfile.Path(zip_of(builds[case]), f"{builds[case].name}-note.txt")
        assert ("Edge launches" in note.read_text(encoding="utf-8")) == has_launches


def test_a_rebuild_keeps_a_users_part_of_the_kicad_project(builds, tmp_path):
    result = replace(builds["no vias"], folder=tmp_path)
    project, rules = (tmp_path / f"{result.name}.kicad_{end}" for end in ("pro", "dru"))
    own = '# Müller\r\n(rule "mine" (constraint clearance (min 1mm)))\n'.encode("cp1252")
    rules.write_bytes(b"(version 1)\n" + own)
    settings = {"rules": {"min_clearance": 0.01, "max_error": 0.002}}
    project.write_text(json.dumps({"board": {"design_settings": settings}, "sheets": ["mine"]}))
    for _ in range(2):
        write_folder(result)
        assert rules.read_bytes() == rules_text().encode() + own
        merged = json.loads(project.read_text())
        least = merged["board"]["design_settings"]["rules"]
        assert (merged["sheets"], least["max_error"], least["min_clearance"]) == (
            ["mine"],
            0.002,
            0.15,
        )
    for damaged in ("{", "[]", '{"board": 1}'):
        project.write_text(damaged)
        write_folder(result)
        assert project.read_text() == project_text(result.name, result.board)


def test_the_same_design_gives_the_same_bytes(builds, tmp_path, unshared_steps):
    first, again = builds["shorted stubs"], stripflow.build(SPECS["shorted stubs"], tmp_path)
    for file in files_of(first):
        assert (first.folder / file).read_bytes() == (again.folder / file).read_bytes()
