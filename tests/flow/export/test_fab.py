import io
import json
import re
import zipfile

import klayout.db as kdb
import pytest
from gerbonara import GerberFile
from gerbv import assert_renders_as

from stripflow.draw.artwork import Artwork
from stripflow.export import fab
from stripflow.pdk import layers
from stripflow.pdk.base.errors import DesignError
from stripflow.pdk.library.laminates import Substrate
from stripflow.pdk.library.rules import Rules

SUBSTRATE = Substrate(er=3.55, tand=0.0027, height=0.508e-3, copper=17e-6, name="RO4003C")
LAUNCHES = [(0.0, 0.0), (0.02, 0.0)]


def box(*corners):
    return kdb.Region(kdb.Box(*(round(mm * 1e6) for mm in corners)))


def polygon(*points):
    return kdb.Region(kdb.Polygon([kdb.Point(round(x * 1e6), round(y * 1e6)) for x, y in points]))


def hole(x, y, diameter, sides=32):
    bounds = kdb.Box(round(diameter * 1e6)).moved(round(x * 1e6), round(y * 1e6))
    return kdb.Region(kdb.Polygon.ellipse(bounds, sides))


def board(**changes):
    """Negative and odd coordinates, slanted edges, letters, and an island in a hole."""
    line = box(0, -0.55, 20, 0.55) + polygon((5, 0), (8.000001, 3.000001), (9, 2), (7, 0))
    target = (box(11, 1, 15, 4) - hole(13, 2.5, 2.4, 8)) + (hole(13, 2.5, 1.6) - hole(13, 2.5, 0.8))
    letters = kdb.TextGenerator.default_generator().text("AB80 Q", 0.001, 2000)
    drawn = {
        "BOARD": polygon((0, -5), (0, 5), (19, 5), (20, 4), (20, -5)),
        "TOP_COPPER": line + target + box(2, 2, 3, 3) + box(3, 3, 4, 4),
        "BOTTOM_COPPER": box(0.3, -4.7, 19.7, 4) + box(0, -2, 1, 2),
        "TOP_MASK": line.sized(50_000),
        "BOTTOM_MASK": box(0, -2, 1, 2),
        "SILK": letters.moved(3_000_000, -4_000_000),
        "PASTE": box(9, -0.3, 9.6, 0.3),
        "DRILL": hole(2.5, 2.5, 0.3) + hole(3.5004, 3.5, 0.3, 33) + hole(17, -3, 2.2, 48),
    } | changes
    return Artwork(
        "demo", {layers.DRAWN[key]: shapes.merged() for key, shapes in drawn.items()}, {}
    )


def zipped(name="demo", artwork=None):
    return fab.fab_zip(name, artwork or board(), SUBSTRATE, Rules(), LAUNCHES, ["Passes."])


def texts(zip_bytes):
    archive = zipfile.ZipFile(io.BytesIO(zip_bytes))
    return {name: archive.read(name).decode() for name in archive.namelist()}


def test_gerbv_draws_the_artwork(tmp_path):
    assert_renders_as(zipped(), board(), tmp_path)


@pytest.mark.parametrize("layer", ["TOP_COPPER", "DRILL", "BOARD"])
def test_gerbv_comparison_sees_a_small_shift(layer, tmp_path):
    moved = board(**{layer: board().regions[layers.DRAWN[layer]].moved(60_000, 0)})
    with pytest.raises(AssertionError, match="pixels differ"):
        assert_renders_as(zipped(), moved, tmp_path)


def test_board_without_holes_or_paste(tmp_path):
    bare = board(DRILL=kdb.Region(), PASTE=kdb.Region(), BOTTOM_MASK=kdb.Region())
    files = texts(zipped(artwork=bare))
    assert "no holes" in files["demo-note.txt"]
    assert ".drl" not in files["demo-note.txt"]
    assert "%ADD10" in files["demo.gtp"]
    assert_renders_as(zipped(artwork=bare), bare, tmp_path)


def test_board_longer_than_a_metre():
    long = board(BOARD=box(0, -5, 1900, 5), DRILL=hole(1850, 0, 0.3))
    files = texts(zipped(artwork=long))
    assert "%FSLAX46Y46*%" in files["demo.gm1"]
    assert "X1850.000Y0.000" in files["demo.drl"]


def test_attributes_are_commands_and_agree_with_the_job_file():
    files = texts(zipped())
    job = json.loads(files["demo.gbrjob"])
    assert job["GeneralSpecs"]["Size"] == {"X": 20, "Y": 10}
    assert [sheet["Thickness"] for sheet in job["MaterialStackup"]] == [0.017, 0.508, 0.017]
    assert len(job["FilesAttributes"]) == 7
    for entry in job["FilesAttributes"]:
        text = files[entry["Path"]]
        assert f"%TF.FileFunction,{entry['FileFunction']}*%" in text
        assert f"%TF.FilePolarity,{entry['FilePolarity']}*%" in text
        assert text.count("G04") == 1
    assert GerberFile.from_string(files["demo.gts"]).file_attrs[".FilePolarity"] == ("Negative",)


def test_note_tells_the_fab_what_it_needs():
    note = texts(zipped())["demo-note.txt"]
    for fact in (
        "20 x 10 mm",
        "RO4003C, 0.508 mm",
        "17 um",
        "2 x 0.3 mm",
        "ENIG",
        "Launch at x = 20.000 mm, y = 0.000 mm",
        "Top copper at the edge: x = 19.700 to 20.000 mm, y = -0.550 to 0.550 mm",
        "Bottom copper at the edge: x = 0.000 to 0.300 mm, y = -2.000 to 2.000 mm",
    ):
        assert fact in note


def test_same_bytes_on_any_day_and_platform(monkeypatch):
    first = zipped()
    monkeypatch.setattr("sys.platform", "win32")
    assert zipped() == first
    entries = zipfile.ZipFile(io.BytesIO(first)).infolist()
    assert {(e.date_time[0], e.compress_type) for e in entries} == {(1980, zipfile.ZIP_STORED)}
    assert not re.search(r"Date|Version|gerber_writer", "".join(texts(first).values()))


@pytest.mark.parametrize(
    ("name", "stem"),
    [
        ('Émile\'s "50%" *v2*, final\nM02*\r\n%LPC*%', "Emile_s_50_v2_final_M02_LPC"),
        ("../滤波器 📡\udcff" + "é" * 200, "e" * 77),
        ("滤波器", "board"),
    ],
    ids=["punctuation", "long", "chinese"],
)
def test_awkward_name_stays_text(name, stem, tmp_path):
    plain, files = texts(zipped()), texts(zipped(name))
    assert list(files) == [file.replace("demo", stem) for file in plain]
    for extension in ("gtl", "gm1", "drl"):
        text = files[f"{stem}.{extension}"]
        assert text.isascii()
        pairs = zip(text.splitlines(), plain[f"demo.{extension}"].splitlines(), strict=True)
        (changed,) = (ours for ours, usual in pairs if ours != usual)
        comment = re.fullmatch(r"(?:G04|;) Board ([^*%,]*)\*?", changed)[1]
        assert comment.encode().decode("unicode_escape") == name[:80]
    assert json.loads(files[f"{stem}.gbrjob"])["GeneralSpecs"]["ProjectId"]["Name"] == name
    assert_renders_as(zipped(name), board(), tmp_path)


@pytest.mark.parametrize(
    ("writer", "old", "new", "message"),
    [
        ("gerber_text", "X9600000Y300000", "X9600010Y300000", r"gtp differs .* x = 9\.600 mm"),
        ("gerber_text", "%LPC*%", "%LPD*%", r"gtl differs .* x = 13\.000 mm, y = 2\.500 mm"),
        ("gerber_text", "M02*", "", "gtl cannot be read back"),
        ("gerber_text", "G75*", "Q75*", "gtl cannot be read back"),
        ("gerber_text", "M02*", "X0Y0D03*\nM02*", "gtl has a stray shape"),
        ("gerber_text", "X0Y-5000000D01*\n", "", "gm1 has an outline that is open"),
        ("excellon_text", "X2.500", "X2.510", r"drl differs .* x = 2\.\d+ mm"),
        ("excellon_text", "C0.300", "C0.310", "drl differs"),
        ("excellon_text", "X17.000Y-3.000\n", "", r"drl differs .* x = 17\.000 mm"),
        ("excellon_text", "METRIC", "INCH,LZ,00.0000", "drl differs"),
    ],
)
def test_read_back_catches_corruption(writer, old, new, message, monkeypatch):
    sound = getattr(fab, writer)
    monkeypatch.setattr(fab, writer, lambda *args: sound(*args).replace(old, new))
    with pytest.raises(DesignError, match=rf"demo\.{message}"):
        zipped()


def test_slot_is_not_drilled_as_a_round_hole():
    with pytest.raises(DesignError, match=r"demo\.drl differs"):
        zipped(artwork=board(DRILL=box(2, 2, 3, 2.4)))


@pytest.mark.parametrize(
    "area", [kdb.Region(), box(0, 0, 1, 1) + box(2, 0, 3, 1), box(0, 0, 3, 3) - box(1, 1, 2, 2)]
)
def test_outline_must_be_one_contour(area):
    with pytest.raises(DesignError, match="no single closed outline"):
        zipped(artwork=board(BOARD=area))
