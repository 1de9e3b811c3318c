"""How laying out scales with size, and how many random filters give a board that passes."""

from collections.abc import Iterator
from functools import partial
from itertools import count
from tempfile import TemporaryDirectory

from random_specs import CASES, random_spec
from timing import Row, medians

import stripflow
from stripflow.check.run import check
from stripflow.draw.artwork import Artwork
from stripflow.draw.drawing import draw
from stripflow.pipeline.design import design_board
from stripflow.spec.spec import load_spec

SPECS = 8 * len(CASES)
_runs = count()


def lay_out_and_check(elements: int, style: str) -> None:
    # Another length each time, so that no cache helps.
    size = {"angle": f"{30 + next(_runs) / 100} deg", "at": "3 GHz"}
    kinds = [
        {"kind": "line", "z": 70, **size},
        {"kind": "shunt_open_stub", "z": 60, **size},
        {"kind": "line", "z": 40, **size, "angle": "110 deg"},
        {"kind": "series_c", "c": "10 pF"},
    ]
    board = {"laminate": "RO3203", "style": style, "tune": False, "model": "circuit"}
    spec = load_spec({"network": {"elements": kinds * (elements // 4)}, "board": board})
    laid = design_board(spec).board
    assert not check(Artwork.of(draw(laid, "bench").kdb_cell, "bench"), laid.rules)


def passes(seed: int, out: str) -> bool:
    try:
        spec = load_spec(random_spec(seed)).with_board(model="circuit")
        return stripflow.build(spec, out, advise=False).passed
    except stripflow.DesignError:
        return False


def rows() -> Iterator[Row]:
    for style in ("straight", "meander"):
        seconds = medians({str(n): partial(lay_out_and_check, n, style) for n in (4, 40)})
        yield Row(f"40 elements / 4, {style}", seconds["40"] / seconds["4"], 15)
    with TemporaryDirectory() as out:
        share = sum(passes(seed, out) for seed in range(SPECS)) / SPECS
    yield Row(f"{SPECS} random filters that pass", 100 * share, 80, "%", at_least=True)
