import pytest

from stripflow.pdk.base.errors import InputError
from stripflow.pdk.library.connectors import load_connector, nearest_sma

PADS = """
signal_length = "4 mm"
signal_width = "1 mm"
ground_length = "4 mm"
ground_width = "2 mm"
"""


@pytest.mark.parametrize(
    ("width", "maker"), [(0.3e-3, "Samtec"), (1.6e-3, "Amphenol"), (3e-3, "Molex")]
)
def test_the_sma_suits_the_lines_width(width, maker):
    assert nearest_sma(width) is load_connector(maker)


def test_a_users_connector_spans_its_ground_pads(tmp_path):
    (tmp_path / "own.toml").write_text(PADS + 'ground_offset = "3 mm"')
    assert load_connector("own.toml", tmp_path).half_span == pytest.approx(4e-3)


def test_ground_pads_on_the_signal_pad_are_refused(tmp_path):
    (tmp_path / "own.toml").write_text(PADS + 'ground_offset = "1.2 mm"')
    with pytest.raises(InputError, match=r"own.toml: ground_offset: .* over 1.5 mm"):
        load_connector("own.toml", tmp_path)
