"""Runs `rows()` of each bench_NAME.py in this folder. Exits with 1 if a target is missed."""

import argparse
import subprocess
import sys
from importlib import import_module
from pathlib import Path

from timing import Row


def main() -> int:
    here = Path(__file__)
    names = sorted(path.stem.removeprefix("bench_") for path in here.parent.glob("bench_*.py"))
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("name", nargs="?", choices=names, help="run only this one")
    chosen = parser.parse_args().name
    if chosen is None:
        # A process each: a command's peak memory would otherwise include that of its parent.
        runs = [subprocess.run([sys.executable, here, name]) for name in names]
        return int(any(run.returncode for run in runs))
    rows = []
    for row in import_module(f"bench_{chosen}").rows():
        rows.append(row)
        print(_line(row), flush=True)
    return int(not all(row.met for row in rows))


def _line(row: Row) -> str:
    target = f"{'>=' if row.at_least else '<='} {row.target:g} {row.unit}"
    verdict = "met" if row.met else "MISSED"
    return f"{row.name:<48}{row.measured:8.2f} {row.unit:<4}target {target:<12}{verdict}"


if __name__ == "__main__":
    sys.exit(main())
