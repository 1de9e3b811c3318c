import errno
import os
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest

from stripflow.export.folder import held, publish, withdraw
from stripflow.pdk.base.errors import InputError

FILES = ("a-fab.zip", "a.gds", "bom.csv", "results.json", "z.txt")


def fill(folder, text, files=FILES):
    for file in files:
        (folder / file).parent.mkdir(exist_ok=True)
        (folder / file).write_text(text)


def build(folder, text, files=FILES):
    with held(folder):
        publish(folder, dict.fromkeys(files, text), withdrawing="a")


def contents(folder):
    files = (path for path in folder.rglob("*") if path.is_file())
    return {path.relative_to(folder).as_posix(): path.read_text() for path in files}


def test_build_replaces_its_own_files_only(tmp_path):
    folder = tmp_path / "out" / "a"
    build(folder, "old")
    fill(folder, "mine", ["notes.txt", "em/mesh.txt"])
    build(folder, "new")
    mine = {"notes.txt": "mine", "em/mesh.txt": "mine"}
    assert contents(folder) == dict.fromkeys(FILES, "new") | mine
    assert not list(folder.glob(".*"))


def test_build_without_a_zip_takes_the_old_one_away(tmp_path):
    build(tmp_path, "old")
    build(tmp_path, "new", ["a.gds"])
    assert contents(tmp_path) == {"a.gds": "new", "bom.csv": "old", "z.txt": "old"}


def test_zip_and_results_go_first_and_come_last(tmp_path, monkeypatch):
    build(tmp_path, "old")
    moved, replace = [], Path.replace

    def watched(source, target):
        assert not (tmp_path / "a-fab.zip").exists()
        assert (tmp_path / "results.json").exists() == ("results.json" in moved)
        moved.append(target.name)
        return replace(source, target)

    monkeypatch.setattr(Path, "replace", watched)
    build(tmp_path, "new")
    assert moved[-2:] == ["results.json", "a-fab.zip"]


@pytest.mark.parametrize("error", [RuntimeError, KeyboardInterrupt])
def test_failed_build_changes_nothing(error, tmp_path, monkeypatch):
    def failing(file, content):
        if len(list(file.parent.glob(".stripflow-partial-*"))) == 3:
            raise error
        file.write_text("new")

    build(tmp_path, "old")
    before = sorted(tmp_path.rglob("*"))
    monkeypatch.setattr(Path, "write_bytes", failing)
    for folder in (tmp_path, tmp_path / "fresh"):
        with pytest.raises(error):
            build(folder, "new")
    assert sorted(tmp_path.rglob("*")) == before
    assert contents(tmp_path) == dict.fromkeys(FILES, "old")


def test_next_build_clears_up_after_a_killed_one(tmp_path):
    script = (
        "import os, pathlib, sys\n"
        "from stripflow.pdk.base.files import replacing\n"
        "with replacing({pathlib.Path(sys.argv[1], 'half.gds'): 'half'}):\n"
        "    os._exit(9)\n"
    )
    assert subprocess.run([sys.executable, "-c", script, tmp_path]).returncode == 9
    assert list(contents(tmp_path).values()) == ["half"]
    build(tmp_path, "new")
    assert contents(tmp_path) == dict.fromkeys(FILES, "new")


def test_builds_at_once_leave_no_mix(tmp_path):
    def build_and_look(number):
        with held(tmp_path):
            publish(tmp_path, dict.fromkeys(FILES, str(number)), withdrawing="a")
            return {(tmp_path / file).read_text() for file in FILES}

    build(tmp_path, "first")
    with ThreadPoolExecutor(4) as pool:
        assert all(len(seen) == 1 for seen in pool.map(build_and_look, range(40)))
    assert sorted(contents(tmp_path)) == sorted(FILES)
    assert len(set(contents(tmp_path).values())) == 1


@pytest.mark.parametrize("folder", ["taken", "taken/a"])
def test_file_where_the_folder_should_be(folder, tmp_path):
    (tmp_path / "taken").write_text("mine")
    with pytest.raises(InputError, match=r"taken.*move the file.*--out"):
        build(tmp_path / folder, "new")
    withdraw(tmp_path / folder, "a")
    assert contents(tmp_path) == {"taken": "mine"}


def test_folder_where_a_file_should_be_is_found_before_anything_moves(tmp_path):
    build(tmp_path, "old", FILES[:-1])
    (tmp_path / "z.txt").mkdir()
    with pytest.raises(InputError, match=r"'z\.txt' is in the way"):
        build(tmp_path, "new")
    assert contents(tmp_path) == dict.fromkeys(FILES[:-1], "old")


def test_full_disk(tmp_path):
    with pytest.raises(InputError, match="free some space") as caught, held(tmp_path):
        raise OSError(errno.ENOSPC, "No space left on device")
    assert caught.value.file == str(tmp_path)


def test_read_only_folder(tmp_path, monkeypatch):
    # Simulated, because permissions do not bind an administrator.
    def refuse(*_):
        raise PermissionError(errno.EACCES, "Permission denied")

    with monkeypatch.context() as patch:
        patch.setattr(os, "open", refuse)
        with pytest.raises(InputError, match=r"Permission denied.*check its permissions"):
            build(tmp_path, "new")


def test_withdraw(tmp_path):
    withdraw(tmp_path / "a", "a")
    assert not (tmp_path / "a").exists()
    build(tmp_path, "old")
    withdraw(tmp_path, "a")
    assert sorted(contents(tmp_path)) == ["a.gds", "bom.csv", "z.txt"]
