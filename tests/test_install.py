"""The package as users get it: installed outside the checkout, from a wheel and from git."""

import os
import shutil
import subprocess
import sys
import zipfile

import pytest

from support import EXAMPLES, ROOT, tool

PACKAGE_OF = {"flow": "stripflow"} | {
    name: f"stripflow/{name}" for name in ("pdk", "cells", "examples")
}
PIP = (sys.executable, "-m", "pip", "--disable-pip-version-check")
# The dependencies and setuptools are those at hand, so no network is needed.
OFFLINE = ("--no-deps", "--no-index", "--no-build-isolation")


def run(*command, cwd, **variables):
    # Under a git hook, GIT_DIR and its kin would point git at the checkout.
    env = {key: value for key, value in os.environ.items() if not key.startswith("GIT_")}
    done = subprocess.run(command, cwd=cwd, env=env | variables, capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def files_in(folder):
    files = (path for path in folder.rglob("[!.]*") if path.is_file() and path.suffix != ".pyc")
    return {path.relative_to(folder).as_posix() for path in files}


def from_wheel(source):
    run(*PIP, "wheel", *OFFLINE, "--wheel-dir", source.parent, source, cwd=source.parent)
    (wheel,) = source.parent.glob("*.whl")
    return wheel


def from_git(source):
    git = (tool("git"), "-c", "user.name=test", "-c", "user.email=test@example.invalid")
    for step in (["init"], ["add", "."], ["commit", "--message", "Copy"]):
        run(*git, *step, cwd=source, GIT_CONFIG_GLOBAL=os.devnull)
    return f"git+{source.as_uri()}"


@pytest.mark.parametrize("route", [from_wheel, from_git])
def test_installed_package_is_whole_and_builds_the_filter(route, tmp_path):
    source, site = tmp_path / "source", tmp_path / "site"
    for folder in PACKAGE_OF:
        shutil.copytree(ROOT / folder, source / folder, ignore=shutil.ignore_patterns("*.pyc"))
    for file in ("pyproject.toml", "README.md", ".gitignore"):
        shutil.copy(ROOT / file, source)
    run(*PIP, "install", *OFFLINE, "--target", site, route(source), cwd=tmp_path)

    wanted = {f"{to}/{file}" for at, to in PACKAGE_OF.items() for file in files_in(source / at)}
    assert {f"stripflow/{file}" for file in files_in(site / "stripflow")} == wanted

    there = {"cwd": tmp_path, "PYTHONPATH": str(site)}
    origin = run(sys.executable, "-c", "import stripflow; print(stripflow.__file__)", **there)
    assert origin.startswith(str(site))
    spec = shutil.copy(EXAMPLES / "rogers_straight.toml", tmp_path)
    run(site / "bin" / "stripflow", "build", spec, **there)
    folder = tmp_path / "gds_out" / "rogers_straight"
    assert "<svg" in (folder / "report.html").read_text(encoding="utf-8")
    with zipfile.ZipFile(folder / "rogers_straight-fab.zip") as archive:
        assert b"G36*" in archive.read("rogers_straight.gtl")
