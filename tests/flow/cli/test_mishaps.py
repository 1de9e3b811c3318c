"""The commands that write files, on a bad day."""

import errno
import os
import resource
import shutil
import signal
import subprocess
import sys
import zipfile
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager

import pytest

import stripflow
from em_support import STUB, write_spec
from support import run

_STUB = STUB.replace("points = 3", "points = 40")
_OTHER = _STUB.replace("6 mm", "7 mm")
_COMMANDS = ["build", "synth", "compare", "em"]
_KILLED_AT_A_MOVE = """
import os, signal, sys
from stripflow.cli.main import main
replace, moves = os.replace, iter(range(8))
def dying(*paths):
    if next(moves, None) is None:
        os.kill(os.getpid(), signal.SIGKILL)
    replace(*paths)
os.replace = dying
main(sys.argv[1:])
"""


@pytest.fixture(scope="module")
def built(tmp_path_factory):
    out = tmp_path_factory.mktemp("built")
    return stripflow.build(write_spec(out, _STUB), out).folder


@pytest.fixture
def folder(built, tmp_path):
    return shutil.copytree(built, tmp_path / "stub")


def command(name, spec, built):
    more = {"synth": ["--plot"], "compare": [built / "stub.s2p"], "em": ["--no-run"]}
    return run(name, spec, *more.get(name, []), "--out", spec.parent)


def contents(folder):
    return {file.name: file.read_bytes() for file in folder.iterdir() if file.is_file()}


@contextmanager
def files_of_at_most(size):
    before = resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, (size, before[1]))
    try:
        yield
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, before)


def assert_refused(outcome):
    assert outcome.code == 2 and "cannot be written" in outcome.err
    assert outcome.err.count("\n") == 1


@pytest.mark.parametrize("size", [0, 8000])
@pytest.mark.parametrize("name", _COMMANDS)
def test_a_full_disk_leaves_the_last_build_whole(name, size, built, folder):
    spec = write_spec(folder.parent, _OTHER)
    with files_of_at_most(size):
        outcome = command(name, spec, built)
    assert_refused(outcome)
    assert contents(folder) == contents(built)


def test_a_full_disk_leaves_no_half_of_a_new_spec(tmp_path):
    with files_of_at_most(10):
        outcome = run("new", tmp_path / "a.toml")
    assert_refused(outcome)
    assert not list(tmp_path.iterdir())


@pytest.mark.skipif(sys.platform != "linux", reason="needs /dev/full")
def test_a_full_disk_behind_the_output():
    with open("/dev/full", "w") as full:  # noqa: PTH123
        ended = subprocess.run(
            [sys.executable, "-m", "stripflow", "new"], stdout=full, stderr=subprocess.PIPE
        )
    assert ended.returncode == 2 and ended.stderr.startswith(b"error: the output cannot be")


@pytest.mark.parametrize("name", _COMMANDS)
def test_a_read_only_folder(name, built, folder, monkeypatch):
    def refusing(function):
        def call(path, *more, **options):
            if str(path).startswith(str(folder)):
                raise OSError(errno.EACCES, os.strerror(errno.EACCES))
            return function(path, *more, **options)

        return call

    # Permissions would not stop root.
    for function in ("open", "mkdir", "unlink", "replace"):
        monkeypatch.setattr(os, function, refusing(getattr(os, function)))
    assert_refused(command(name, write_spec(folder.parent, _OTHER), built))
    assert contents(folder) == contents(built)


def test_two_builds_at_once_leave_one_of_them(built, tmp_path):
    specs = []
    for place, text in (("a", _STUB), ("b", _OTHER)):
        (tmp_path / place).mkdir()
        specs.append(write_spec(tmp_path / place, text))
    with ThreadPoolExecutor() as pool:
        list(pool.map(lambda spec: stripflow.build(spec, tmp_path), specs))
    other = stripflow.build(specs[1], tmp_path / "b").folder
    assert contents(tmp_path / "stub") in (contents(built), contents(other))


def test_a_kill_in_mid_write_leaves_no_zip_and_the_next_build_clears_up(built, folder):
    arguments = ["build", write_spec(folder.parent, _OTHER), "--out", folder.parent]
    ended = subprocess.run([sys.executable, "-c", _KILLED_AT_A_MOVE, *arguments])
    assert ended.returncode == -signal.SIGKILL
    assert (folder / "report.html").read_bytes() != (built / "report.html").read_bytes()
    assert not {"stub-fab.zip", "results.json"} & set(contents(folder))
    assert command("build", write_spec(folder.parent, _STUB), built).code == 0
    assert contents(folder) == contents(built) and not list(folder.glob(".*"))


@pytest.mark.parametrize(
    "name",
    ['Müller\'s "LPF" $HOME 100% 滤波', "x" * 200, os.fsdecode(b"caf\xe9\n2.gz")],
    ids=["quotes", "long", "not UTF-8"],
)
def test_any_name_will_do(name, built, tmp_path):
    spec, folder = write_spec(tmp_path, _STUB, name), tmp_path / name
    assert [command(each, spec, built).code for each in _COMMANDS] == [0] * len(_COMMANDS)
    with zipfile.ZipFile(folder / f"{name}-fab.zip") as archive:
        assert archive.testzip() is None and all(map(str.isascii, archive.namelist()))
    assert run("check", folder / f"{name}.gds").code == 0
    assert (folder / f"{name}.lyrdb").read_bytes().endswith(b"</report-database>\n")
    assert (
        run(
            "linecalc", "--freq=1GHz", "--z0=50", "--laminate", folder / f"{name}-laminate.toml"
        ).code
        == 0
    )


@pytest.mark.parametrize("name", _COMMANDS)
def test_a_name_too_long_for_its_files(name, built, tmp_path):
    outcome = command(name, write_spec(tmp_path, _STUB, "x" * 248), built)
    assert outcome.code == 2 and "a shorter name" in outcome.err
