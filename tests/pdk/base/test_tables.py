from typing import Literal

import pytest

from stripflow.pdk.base.errors import InputError
from stripflow.pdk.base.tables import Count, Length, Number, Table, read_toml, validate


class Part(Table):
    width: Length


class Sample(Table):
    band: Literal["lowpass", "highpass"] | None = None
    max_gain: Number = 0
    order: Count = 1
    parts: tuple[Part, ...] = ()


def test_keys_and_words_may_be_spelled_freely():
    sample = validate(Sample, {"Band": "Low-Pass", "max-gain": 2, "PARTS": [{"Width": "1mm"}]})
    assert (sample.band, sample.max_gain, sample.parts[0].width) == ("lowpass", 2, 1e-3)


@pytest.mark.parametrize(
    ("table", "message"),
    [
        ({"ordre": 3}, "ordre: unknown key; did you mean 'order'?"),
        ({"order": 3, "Order": 4}, "order: is given twice"),
        ({"band": "lopass"}, "band: 'lopass' is not known; did you mean 'lowpass'?"),
        ({"order": True}, "order: should be a number"),
        ({"order": 2.5}, "order: 2.5 should be a valid integer"),
        ({"max_gain": float("nan")}, "max_gain: nan should be a finite number"),
        ({"parts": "wide"}, "parts: should be a list"),
        ({"parts": [3]}, "parts[1]: 3 should be a table"),
        ({"parts": [{"width": "1 mm"}, {}]}, "parts[2].width: is missing"),
        ({"parts": [{"widht": "1 mm"}]}, "parts[1].widht: unknown key"),
        ({"parts": [{"width": "-1 mm"}]}, "parts[1].width: '-1 mm' is out of range"),
    ],
)
def test_a_fault_is_named_with_its_file_and_key(table, message):
    with pytest.raises(InputError) as error:
        validate(Sample, table, "spec.toml")
    assert str(error.value).startswith(f"spec.toml: {message}")


@pytest.mark.parametrize("ending", ["", "\n", "\nlast = 1\n"])
@pytest.mark.parametrize(
    ("line", "hint"),
    [
        ("cutoff = 1 GHz", "in quotes"),
        ("cutoff = “1 GHz", "in quotes"),
        ("er = 3,55", "decimal point"),
        ("My filter", "with #"),
        ("order = 4", "once"),
    ],
)
def test_a_syntax_error_gives_the_line_and_a_way_out(tmp_path, line, hint, ending):
    path = tmp_path / "spec.toml"
    path.write_text(f"order = 3\n{line}{ending}", encoding="utf-8")
    with pytest.raises(InputError, match=f"spec.toml: line 2: .*{hint}"):
        read_toml(path)
