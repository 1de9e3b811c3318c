from dataclasses import replace

import pytest

from boards import board_of, sized
from stripflow.check.run import check
from stripflow.draw.drawing import Drawing
from stripflow.place.arrangement import is_clean


@pytest.mark.parametrize("style", ["straight", "meander"])
@pytest.mark.parametrize(
    ("keys", "height"),
    [
        ({"band": "highpass", "order": 10, "ripple": 0.5, "cutoff": "306 MHz"}, "0.254 mm"),
        ({"band": "lowpass", "order": 7, "ripple": 1, "cutoff": "112 MHz"}, "0.508 mm"),
        ({"band": "bandpass", "order": 9, "ripple": 1, "edges": ["121M", "179M"]}, "0.762 mm"),
    ],
)
def test_a_folded_stub_leaves_room_for_the_branches_after_it(keys, height, style):
    options = {"laminate": "RO3203", "height": height, "style": style, "tune": False}
    board = board_of({"filter": keys | {"method": "mixed-stubs"}, "board": options})
    assert not check(Drawing.of(board, "stubs").artwork, board.rules)


def test_a_very_short_stub_keeps_its_via_pad_off_the_line():
    board = board_of(sized(("line", 1, 20), ("shunt_short_stub", 0.2, 0.35), laminate="RO3203"))
    assert not check(Drawing.of(board, "stub").artwork, board.rules)


def test_stubs_that_have_grown_into_each_other_are_not_clean():
    stub, line = ("shunt_open_stub", 1, 60), ("line", 1, 10)
    design = board_of(sized(line, stub, line, stub, *[line] * 8, laminate="RO3203")).design
    assert is_clean(design)
    across = design.branches[1]._replace(legs=1, toward=1, rise=8e-3)
    assert not is_clean(
        replace(design, branches=(design.branches[0], across, *design.branches[2:]))
    )
