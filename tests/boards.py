"""Small specs and boards that several test files start from."""

import copy
import tomllib

from reuse import shared_steps
from stripflow.pipeline.design import design_board
from stripflow.spec.spec import load_spec
from support import EXAMPLES


def example(name, **tables):
    """An example's spec as a dict; `tables` are merged into its own, and None removes one."""
    spec = tomllib.loads((EXAMPLES / f"{name}.toml").read_text(encoding="utf-8"))
    for heading, table in copy.deepcopy(tables).items():
        if table is None:
            del spec[heading]
        else:
            spec[heading] = spec.get(heading, {}) | table if isinstance(table, dict) else table
    return spec


def sized(*elements, **board):
    """A spec of elements given as (kind, width, length) in mm, between bare feeds of no length."""
    return {
        "network": {
            "elements": [
                {"kind": kind, "width": f"{width} mm", "length": f"{length} mm"}
                for kind, width, length in elements
            ]
        },
        "board": {"connector": "none", "feed": "0 mm"} | board,
    }


def board_of(source):
    """Laid out and tuned, but not drawn."""
    with shared_steps():
        return design_board(load_spec(source)).board


def half_power(response):
    """The first frequency at which the loss crosses 3 dB."""
    excess = response.loss - 3.0103
    at = next(n for n in range(1, len(excess)) if excess[n] * excess[n - 1] <= 0)
    share = excess[at - 1] / (excess[at - 1] - excess[at])
    return response.frequency[at - 1] + share * (
        response.frequency[at] - response.frequency[at - 1]
    )
