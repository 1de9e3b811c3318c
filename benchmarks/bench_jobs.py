"""Everyday jobs from spec to zip, each in a new process, against importing gdsfactory.

Their requirements and boards come from the data folder beside the checkout.
"""

import tomllib
from collections.abc import Iterator
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory

import tomlkit
from bench_commands import STRIPFLOW
from timing import EXAMPLES, IMPORT, Row, medians, processor_time, run_command

JOBS = EXAMPLES.parent.parent / "shared" / "jobs"
_ELLIPTIC = {"method": "lumped", "response": "elliptic", "ripple": "0.1 dB"}
TABLES = {
    "anti_alias": {"filter": _ELLIPTIC | {"cutoff": "52 MHz"}},
    "fm_notch": {"filter": _ELLIPTIC | {"band": "bandstop", "edges": ["65 MHz", "140 MHz"]}},
    "harmonics_1296": {"filter": {"method": "traps", "ripple": "0.1 dB", "cutoff": "1.4 GHz"}},
    "diplexer": {"diplexer": {"method": "lumped"}},
}
MOST = 15


def rows() -> Iterator[Row]:
    with TemporaryDirectory() as out:
        jobs = {"import": partial(run_command, IMPORT)}
        for name, table in TABLES.items():
            given = tomllib.loads((JOBS / f"{name}.toml").read_text(encoding="utf-8"))
            spec = Path(out, f"{name}.toml")
            spec.write_text(tomlkit.dumps(given | table), encoding="utf-8")
            jobs[name] = partial(run_command, [STRIPFLOW, "build", spec, "--out", out])
        seconds = medians(jobs, rounds=3, clock=processor_time)
    for name in TABLES:
        yield Row(f"{name} / import", seconds[name] / seconds["import"], MOST)
