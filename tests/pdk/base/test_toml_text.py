import tomllib

import pytest

from stripflow.pdk.base.toml_text import parse_toml, strict_toml


@pytest.mark.parametrize(
    ("typed", "value"),
    [
        *(
            (text, "1 GHz")
            for text in ("“1 GHz”", "„1 GHz“", "‘1 GHz’", '"1 GHz”', "«1 GHz» # “a”")
        ),
        ('["1 GHz”, "2 GHz”]', ["1 GHz", "2 GHz"]),
        ("{ file = ‘Bob’s.s1p’, r = “50” }", {"file": "Bob’s.s1p", "r": "50"}),
        *(
            (f"{opening}{path}{closing}", path)
            for opening, closing in ('""', "“”", "''")
            for path in (r"data\new\ant.s1p", r"a\b\t.s1p", r"C:\Users\x.csv", r"\\nas\rf\a.s2p")
        ),
    ],
)
def test_curly_quotes_and_backslashes_are_read_as_meant(typed, value):
    assert parse_toml(f"key = {typed}\nnext = 1") == {"key": value, "next": 1}


@pytest.mark.parametrize(
    "text",
    [
        r'a = "data\\new\\ant.s1p"',
        r'a = "caf\u00e9.s1p"',
        r'a = "one\ntwo"',
        r'a = "1/16\""',
        'a = "the “best”, we think" # Bob’s "own\nb = ""',
        'a = """\nb = “c”\n"""\n"quoted"."key" = \'\'\'“d”\'\'\'',
    ],
)
def test_proper_toml_is_left_as_it_is(text):
    assert tomllib.loads(text)
    assert strict_toml(text) == text
