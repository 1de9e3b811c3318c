import pytest

from stripflow.pdk.base.errors import InputError
from stripflow.pdk.library.rules import load_rules


def test_a_board_may_lie_either_way_round():
    rules = load_rules("standard")
    assert rules.takes((0.5, 0.4))
    assert rules.takes((0.4, 0.5))
    assert not rules.takes((0.401, 0.401))


def test_a_users_rules_fall_back_on_the_standard_ones(tmp_path):
    (tmp_path / "mill.toml").write_text('track = "8 mil"\nmax_size = ["10 cm", "16 cm"]')
    rules = load_rules("mill.toml", tmp_path)
    assert (rules.track, rules.gap, rules.max_size) == (0.2032e-3, 0.15e-3, (0.1, 0.16))


@pytest.mark.parametrize(
    ("text", "message"),
    [("track = 0.2", "track: 0.2 has no unit"), ('max_size = ["1 m", "3 m"]', "1 mm to 2 m")],
)
def test_unusable_limits_are_refused(tmp_path, text, message):
    (tmp_path / "mill.toml").write_text(text)
    with pytest.raises(InputError, match=message):
        load_rules("mill.toml", tmp_path)
