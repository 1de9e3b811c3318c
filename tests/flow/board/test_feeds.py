import numpy as np
import pytest

from boards import board_of, example, sized
from stripflow.board.feed_model import feed_model
from stripflow.check.run import check
from stripflow.draw.drawing import Drawing
from stripflow.pdk.base.units import show_mm

LINE, STUB = ("line", 1.2, 20), ("shunt_open_stub", 1.2, 20)


def feeds_and_notes(spec):
    board = board_of(spec)
    feeds = {row.label: row.length for row in board.sizes() if row.label.startswith("feed")}
    return feeds, [note for note in board.notes if " long, not " in note]


def test_a_bare_line_has_no_feed_at_all():
    assert feeds_and_notes(sized(LINE, laminate="RO3203")) == ({}, [])


def test_a_feed_as_asked_needs_no_note():
    feeds, notes = feeds_and_notes(sized(STUB, laminate="RO3203", connector="sma", feed="12 mm"))
    assert (list(feeds.values()), notes) == (pytest.approx([12e-3] * 2), [])


@pytest.mark.parametrize(
    ("elements", "connector", "subject", "reason"),
    [
        ([LINE], "sma", "Each feed", "to hold the connector"),
        ([STUB], "sma", "Each feed", "clear of its ground pads"),
        ([LINE, STUB], "none", "The feed at port 2", "clear of the board's edge"),
    ],
)
def test_a_longer_feed_gives_its_length_and_the_reason(elements, connector, subject, reason):
    feeds, (note,) = feeds_and_notes(sized(*elements, laminate="RO3203", connector=connector))
    assert note.startswith(f"{subject} is {show_mm(feeds['feed 2'])} long, not 0 mm, ")
    assert reason in note


@pytest.mark.parametrize("height", ["0.2 mm", "0.508 mm", "1.524 mm"])
@pytest.mark.parametrize("width", [0.2, 1.2, 9])
def test_the_shortest_feed_suits_a_first_line_of_any_width(width, height):
    board = board_of(sized(("line", width, 20), laminate="RO3203", height=height, connector="sma"))
    assert not check(Drawing.of(board, "line").artwork, board.rules)


def test_a_feed_that_a_fold_lengthens_says_so():
    feeds, (note,) = feeds_and_notes(
        example("rogers_meander", board={"tune": False, "feed": "10 mm"})
    )
    assert f"port 1 is {show_mm(feeds['feed 1'])} long" in note
    assert "edge of the folded board" in note


@pytest.mark.parametrize("thickness", ["0.8 mm", "1.2 mm", "1.6 mm"])
def test_a_chosen_feed_is_short_and_its_launch_matched(thickness):
    board = board_of(example("lumped_lowpass", board={"thickness": thickness, "tune": False}))
    entrance, height = board.design.entrances[0], board.substrate.height
    assert entrance.drawn_length() <= board.connectors[0].ground_length + 3 * height + 1e-5
    cascade = feed_model(entrance.inward(), board.substrate, np.array([1e9, 3e9]))
    assert abs(cascade.waves(50, 50)[0]).max() < 0.03
    assert not any("feed" in note for note in board.notes)
