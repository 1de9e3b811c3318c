import pytest

from support import run


@pytest.mark.parametrize("command", [["build"], ["em", "--no-run"]])
@pytest.mark.parametrize(
    "text",
    [
        "[filter\n",
        "[filter]\ncutof = 1",
        '[match]\nload = "gone.s1p"\nedges = ["1G", "2G"]\n[board]\nlaminate = "FR4"',
    ],
)
def test_bad_input_says_that_the_zip_is_an_earlier_one(tmp_path, command, text):
    spec, earlier = tmp_path / "lpf.toml", tmp_path / "lpf" / "lpf-fab.zip"
    spec.write_text(text)
    first = run(*command, spec, "--out", tmp_path)
    assert first.code == 2
    assert "earlier" not in first.err
    earlier.parent.mkdir()
    earlier.write_bytes(b"earlier")
    again = run(*command, spec, "--out", tmp_path)
    assert again.code == 2
    assert again.err.startswith(first.err.strip())
    assert f"{earlier} is the zip of an earlier build" in again.err
    assert earlier.read_bytes() == b"earlier"
