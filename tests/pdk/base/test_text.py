import pytest

from stripflow.pdk.base.errors import InputError
from stripflow.pdk.base.text import read_text

TEXT = 'copper = "17 µm"\nangle = "45°"\n'


@pytest.mark.parametrize(
    "encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252"]
)
@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r", "\r\r\n"])
def test_every_way_of_saving_reads_alike(tmp_path, encoding, line_end):
    path = tmp_path / "saved.toml"
    path.write_bytes(TEXT.replace("\n", line_end).encode(encoding))
    assert read_text(path, 1000) == TEXT


@pytest.mark.parametrize(
    ("content", "cause"),
    [(None, "cannot be read"), (b"PK\3\4\0\0 a workbook", "not a text"), (b"x" * 101, "larger")],
)
def test_an_unusable_file_is_named(tmp_path, content, cause):
    path = tmp_path / "odd.toml"
    if content:
        path.write_bytes(content)
    with pytest.raises(InputError, match=f"odd.toml: .*{cause}"):
        read_text(path, 100)
