"""Tiny structures for the solver, and a stand-in for it that never ends."""

import os
import time

import psutil

STUB = """
[network]
elements = [{ kind = "shunt_open_stub", width = "1.5 mm", length = "6 mm" }]

[board]
laminate = { er = 3.66, tand = 0.004 }
height = "0.762 mm"
connector = "none"
feed = "2 mm"

[sweep]
edges = ["1 GHz", "9 GHz"]
points = 3
"""


def write_spec(folder, text=STUB, name="stub"):
    (spec := folder / f"{name}.toml").write_text(text, encoding="utf-8")
    return spec


def fake_solver(folder, script):
    """A PATH on which openEMS is this shell script."""
    folder.mkdir(exist_ok=True)
    (program := folder / "openEMS").write_text(f"#!/bin/sh\n{script}\n")
    program.chmod(0o755)
    return f"{folder}{os.pathsep}{os.environ['PATH']}"


def solvers_of(pid):
    return psutil.Process(pid).children(recursive=True)


def wait_until(condition, seconds=90):
    deadline = time.monotonic() + seconds
    while not (found := condition()):
        assert time.monotonic() < deadline, "gave up waiting"
        time.sleep(0.02)
    return found
