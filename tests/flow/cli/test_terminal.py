import io
import os
from contextlib import redirect_stdout
from pathlib import Path

from stripflow.cli.terminal import print_table, say, warn


def test_markup_is_text_and_controls_are_spelled_out(capsys):
    say("[bold]a[/]\x1b[2J\u202e\udcff")
    warn(["b\x07"])
    assert capsys.readouterr() == ("[bold]a[/]\\x1b[2J\\u202e\\udcff\n", "warning: b\\x07\n")


def test_a_table_stays_aligned_on_an_ascii_console():
    console = io.TextIOWrapper(io.BytesIO(), encoding="ascii", newline="\n")
    with redirect_stdout(console):
        print_table(("z", "n"), [("50 Ω", 1), ("a\nb", "µ")])
    assert console.buffer.getvalue() == b"z       n\n------  -\n50 ohm  1\na b     u\n"


def test_a_closed_pipe_is_no_error():
    reader, writer = os.pipe()
    os.close(reader)
    with os.fdopen(writer, "w") as pipe, redirect_stdout(pipe):
        say("nobody")
        say("listens")
        assert os.path.samestat(os.fstat(writer), Path(os.devnull).stat())
