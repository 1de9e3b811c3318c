"""From a change on the design page to its new response and layout, over a real connection."""

import json
import sys
from collections.abc import Iterator
from functools import partial
from itertools import count
from threading import Thread
from urllib.request import ProxyHandler, Request, build_opener

from timing import Row, medians, run_command

from stripflow.serve.app import LOOPBACK, listening
from stripflow.serve.starts import examples

_changes = count(1)


def change_cutoff(port: str, example: str) -> None:
    revision = next(_changes)
    edit = {"table": "filter", "key": "cutoff", "values": [f"{1000 + revision} MHz"]}
    body = {"toml": examples()[example], "revision": revision, "edits": [edit]}
    request = Request(
        f"http://{LOOPBACK}:{port}/api/bench/preview",
        json.dumps(body).encode(),
        {"Content-Type": "application/json"},
    )
    with build_opener(ProxyHandler({})).open(request) as answer:
        assert 'class="layout"' in json.load(answer)["html"]


def rows() -> Iterator[Row]:
    server = listening(0)
    Thread(target=server.run, daemon=True).start()
    boards = ("rogers_straight", "rogers_meander")
    jobs = {name: partial(change_cutoff, server.effective_port, name) for name in boards}
    importing = partial(run_command, [sys.executable, "-c", "import gdsfactory"])
    seconds = medians({**jobs, "import": importing}, rounds=7)
    for name in boards:
        yield Row(f"page update, {name} / import", seconds[name] / seconds["import"], 0.1)
