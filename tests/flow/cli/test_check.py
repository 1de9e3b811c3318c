import klayout.db as kdb
import pytest

from stripflow.pdk import layers
from support import run


def board(folder, track_um, tracks=1):
    """Tracks from x = 1 to 9 mm, the first at y = 1 mm and the others 1 mm apart."""
    layout = kdb.Layout()
    top = layout.create_cell("board")
    top.shapes(layout.layer(*layers.BOARD)).insert(kdb.DBox(0, 0, 10_000, 1000 * tracks + 1000))
    for y in range(1000, 1000 * tracks + 1, 1000):
        track = kdb.DBox(1000, y - track_um / 2, 9000, y + track_um / 2)
        top.shapes(layout.layer(*layers.TOP_COPPER)).insert(track)
    layout.write(str(folder / "board.gds"))
    return folder / "board.gds"


def test_a_clean_layout_passes(tmp_path):
    result = run("check", board(tmp_path, 150))
    assert result.code == 0
    assert "no violations" in result.out


def test_a_fault_is_placed_in_metres(tmp_path):
    result = run("check", board(tmp_path, 140), "--json")
    (fault,) = result.json["violations"]
    assert (result.code, fault["rule"]) == (1, "track")
    assert fault["y"] == pytest.approx(1e-3, abs=0.1e-3)


def test_the_rules_decide(tmp_path):
    (tmp_path / "mill.toml").write_text('track = "0.3 mm"')
    assert run("check", board(tmp_path, 140), "--rules", "jlcpcb").code == 0
    assert run("check", board(tmp_path, 200), "--rules", tmp_path / "mill.toml").code == 1


def test_a_long_table_is_cut_but_the_json_is_whole(tmp_path):
    path = board(tmp_path, 100, tracks=60)
    assert "and 10 more" in run("check", path).out
    assert len(run("check", path, "--json").json["violations"]) == 60


def test_bad_input_is_named(tmp_path):
    (tmp_path / "notes.gds").write_text("not a layout")
    for args, message in [
        ([tmp_path / "absent.gds"], "absent.gds: cannot be read"),
        ([tmp_path / "notes.gds"], "notes.gds: is not a GDS file"),
        ([board(tmp_path, 150), "--rules", "jlpcb"], "did you mean 'JLCPCB'"),
    ]:
        result = run("check", *args)
        assert result.code == 2
        assert message in result.err
