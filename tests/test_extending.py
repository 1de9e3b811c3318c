"""A method, a part and a format each take one record, and no change to the source."""

import pytest

import outside
import stripflow
from stripflow.board.realize import SECTIONS
from stripflow.pdk import layers
from stripflow.pipeline import formats
from stripflow.serve.form import describe
from stripflow.spec.methods import METHODS

FILTER = {
    "method": "End-coupled",
    "band": "bandpass",
    "response": "butterworth",
    "order": 2,
    "edges": ["5.9 GHz", "6.1 GHz"],
}
SPEC = {
    "filter": FILTER,
    "board": {"laminate": "RO4003C", "height": "1.524 mm"},
    "require": [
        {"edges": ["5.98 GHz", "6.02 GHz"], "max_loss": 4},
        {"edges": ["1 GHz", "5 GHz"], "min_loss": 25},
    ],
}


@pytest.fixture(autouse=True)
def extended(monkeypatch):
    monkeypatch.setitem(METHODS, "end-coupled", outside.END_COUPLED)
    monkeypatch.setitem(SECTIONS, "series_c", outside.printed_capacitor)
    monkeypatch.setattr(formats, "FORMATS", [*formats.FORMATS, outside.GAPS])


def test_a_board_is_built_with_all_three(tmp_path):
    result = stripflow.build(SPEC, tmp_path)
    assert result.passed and (result.folder / "design-fab.zip").exists()
    assert [part.kind for part in result.board.chain].count("gap") == 3
    # The feeds and the two resonators are four nets, and the connectors' ground is the fifth.
    assert len({text.string for text in result.artwork.labels[layers.NET_LABEL]}) == 5
    assert (result.folder / "design-gaps.txt").read_text().count("gap") == 3


def test_the_methods_own_key_is_read_checked_and_offered():
    short, long = (
        stripflow.synthesize({"filter": FILTER | {"half_waves": count}}).network for count in (1, 2)
    )
    assert long.elements[1].delay > 2 * short.elements[1].delay
    with pytest.raises(stripflow.InputError, match=r'half_waves: .* use method = "end-coupled"'):
        stripflow.synthesize({"filter": FILTER | {"method": "stubs", "half_waves": 2}})
    fields = {field["key"]: field for field in describe(SPEC)[0]["fields"]}
    assert "half_waves" in fields and "end-coupled" in fields["method"]["choices"]
