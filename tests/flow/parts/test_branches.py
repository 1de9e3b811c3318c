from itertools import combinations

import numpy as np
import pytest
import shapely
from random_specs import CASES, random_spec

import stripflow
from boards import board_of, example, sized
from stripflow.network.analysis import analyse
from stripflow.network.limits import judge, unit_of
from stripflow.parts.junction import Junction
from stripflow.parts.part import boxes_with_arms, walk
from stripflow.spec.spec import load_spec


def junctions(board):
    return [(part, pose) for part, pose in board.parts if isinstance(part, Junction)]


def stub_shapes(board):
    return [
        shapely.union_all([shapely.box(*pose.box(box)) for box in boxes_with_arms(part)[1:]])
        for part, pose in junctions(board)
    ]


def stubs_of(*elements, **board):
    listed = [
        {"kind": kind, "z": z, "angle": f"{angle} deg", "at": "1 GHz"}
        for kind, z, angle in elements
    ]
    return {"network": {"elements": listed}, "board": {"laminate": "RO3203", "tune": False} | board}


def test_given_stubs_are_measured_from_the_lines_edge_and_lie_on_one_side():
    line, stub = ("line", 3.3, 10), ("shunt_open_stub", 6, 90)
    board = board_of(sized(line, stub, ("line", 0.8, 12), stub, line, laminate="RO3203"))
    assert board.size[0] == pytest.approx(44e-3)
    edge = board.ports[0].y + 1.65e-3
    for shape, left in zip(stub_shapes(board), (10e-3, 28e-3), strict=True):
        assert shape.bounds == pytest.approx((left, edge, left + 6e-3, edge + 90e-3))


def test_a_shorted_stubs_length_ends_at_the_middle_of_its_vias():
    line = ("line", 1.26, 10)
    board = board_of(sized(line, ("shunt_short_stub", 4, 15), line, laminate="RO3203"))
    short, pose = next((part, pose) for part, pose in board.parts if part.kind == "via")
    assert pose.y + short.length / 2 - board.ports[0].y == pytest.approx(15.63e-3)
    assert short.vias.count == 3


def test_a_wide_stub_becomes_two_that_face_each_other():
    board = board_of(stubs_of(("shunt_open_stub", 12, 30)))
    ((cross, _),) = junctions(board)
    assert cross.kind == "cross" and cross.left == cross.right
    assert board.design.process.impedance(cross.length) == pytest.approx(24, rel=1e-3)


def test_close_stubs_take_alternate_sides():
    stub, line = ("shunt_open_stub", 50, 20), ("line", 80, 6)
    sides = [
        bool(part.left) for part, _ in junctions(board_of(stubs_of(stub, line, stub, line, stub)))
    ]
    assert sides == [True, False, True]


@pytest.mark.parametrize("style", ["straight", "meander"])
def test_long_stubs_fold_and_keep_their_length_and_distance(style, tmp_path):
    stub, line = ("shunt_short_stub", 60, 200), ("line", 50, 120)
    built = stripflow.build(stubs_of(stub, line, stub, line, stub, style=style), tmp_path)
    board = built.board
    assert built.violations == () and min(board.size) < board.design.sections[0].length
    for part, _ in junctions(board):
        arm = part.left or part.right
        assert any(piece.kind == "bend" for piece in arm)
        drawn = sum(piece.length for piece, _ in walk(arm, part.end)) - arm[-1].length / 2
        assert drawn == pytest.approx(board.design.sections[0].length, abs=1e-7)
    apart = [a.distance(b) for a, b in combinations(stub_shapes(board), 2)]
    assert min(apart) >= 10 * board.substrate.height - 1e-7


def test_many_branches_at_one_node_stay_apart(tmp_path):
    spec = stubs_of(
        ("shunt_open_stub", 60, 20), ("shunt_short_stub", 70, 30), ("shunt_open_stub", 12, 10)
    )
    spec["network"]["elements"] += [
        {"kind": "shunt_c", "c": "1 pF"},
        {"kind": "shunt_l", "l": "9 nH"},
    ] * 2
    assert stripflow.build(spec, tmp_path).violations == ()


def test_values_chosen_together_beat_values_rounded_alone():
    def worst(tune):
        spec = load_spec(
            example(
                "lumped_bandpass",
                board={"series": "E12", "tune": tune},
                require=[{"edges": ["305 MHz", "495 MHz"], "min_return_loss": 13}],
            )
        )
        board = board_of(spec)
        for placement in board.placements():
            assert placement.chip.value in spec.board.stock.values(placement.chip.kind)
        return min(v.margin / unit_of(v.limit) for v in judge(spec.limits, board.response))

    assert worst(False) < 0 < worst(True)


def test_a_narrow_band_of_stubs_is_refused_with_the_other_methods(tmp_path):
    spec = example(
        "stubs_bandpass", filter={"order": 3, "edges": ["0.925 GHz", "1.075 GHz"]}, require=None
    )
    with pytest.raises(stripflow.DesignError, match=r'too wide.*method = "lumped"'):
        stripflow.build(spec, tmp_path)


def test_a_chosen_order_rises_when_the_board_needs_it(tmp_path):
    require = [
        {"edges": [0, "400 MHz"], "min_return_loss": 16.4},
        {"edges": ["0.52 GHz"] * 2, "min_loss": 10.7},
    ]
    spec = example("lumped_lowpass", filter={"order": None}, require=require)
    assert len(stripflow.synthesize(spec).network.elements) == 5
    built = stripflow.build(spec, tmp_path)
    assert built.passed and len(built.network.elements) > 5


@pytest.mark.parametrize("edges", [(2.3e9, 2.6e9), (420e6, 450e6)])
def test_a_narrow_lumped_band_pass_becomes_coupled_resonators(edges):
    low, high = edges
    job = {"edges": [f"{low} Hz", f"{high} Hz"]}
    spec = example(
        "lumped_bandpass",
        filter=job,
        board={"package": "0402" if low > 1e9 else "0805", "series": "exact"},
        require=None,
    )
    board = board_of(spec)
    assert len({each.chip.value for each in board.placements() if each.chip.kind == "l"}) == 1
    inside = low + (high - low) * np.linspace(0.1, 0.9, 41)
    assert analyse(board.network, inside).loss.max() < 0.15
    assert board.response(inside).return_loss.min() > 10
    assert (
        board.response(np.array([low - 2 * (high - low), high + 2 * (high - low)])).loss.min() > 20
    )


def test_on_a_thin_laminate_the_connectors_pad_is_narrowed_unless_it_is_named():
    def pad(connector):
        board = {"laminate": "RO4350B", "height": "0.254 mm", "connector": connector, "tune": False}
        laid = board_of(example("stubs_lowpass", board=board, require=None))
        return laid.ports[0].width / laid.design.entrances[0].width, " ".join(laid.notes)

    assert pad("sma")[0] == 1 and "narrowed" in pad("sma")[1]
    assert pad("Samtec")[0] > 2


def test_a_loss_limit_missed_through_the_parts_q_is_explained(tmp_path):
    require = [{"edges": ["390 MHz", "410 MHz"], "max_loss": 0.01}]
    spec = example("lumped_bandpass", board={"tune": False}, require=require)
    built = stripflow.build(spec, tmp_path, advise=False)
    assert any("is heat" in each and "inductors' Q" in each for each in built.advice)


def test_selectivity_given_up_for_a_requirement_is_said(tmp_path):
    require = [{"edges": ["420 MHz", "450 MHz"], "max_loss": 3}]
    spec = example("lumped_bandpass", filter={"edges": require[0]["edges"]}, require=require)
    built = stripflow.build(spec, tmp_path, advise=False)
    assert any("3 dB down at" in each for each in built.warnings)


@pytest.mark.parametrize("seed", range(len(CASES), 2 * len(CASES)))
def test_a_random_filter_gives_a_clean_board_or_a_clear_refusal(seed, tmp_path):
    try:
        result = stripflow.build(random_spec(seed), tmp_path, advise=False)
    except stripflow.DesignError as refusal:
        assert any(character.isdigit() for character in str(refusal))
    else:
        assert result.violations == () and np.isfinite(result.response.s).all()
        assert result.passed == (result.folder / "design-fab.zip").exists()
