"""Changes to a spec that might mend its failure. None is offered before it has been tried."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

from stripflow.network.limits import Limit, Verdict
from stripflow.pdk.base.units import parse, show
from stripflow.pdk.library.packages import shipped_packages
from stripflow.spec.filter import FilterTable
from stripflow.spec.methods import by_each_method
from stripflow.spec.spec import Spec

# A limit that accepts a board leaves it this much room, as a factor on its worst figure in dB.
_ROOM = 1.15


class Remedy(NamedTuple):
    change: str
    """In words that say what to type."""
    spec: Spec


def accepting(spec: Spec, implied: Sequence[Verdict]) -> Iterator[Remedy]:
    """Requirements that take the place of the implied limits that are missed."""
    changes, limits = [], list(spec.limits)
    for verdict in (each for each in implied if not each.met):
        kind, edges = verdict.limit.kind, [show(edge, "Hz", 7) for edge in verdict.limit.edges]
        level = math.ceil(_ROOM * verdict.worst)
        if kind == "min_loss":
            level = math.floor(verdict.worst / _ROOM)
        if edges[0] == edges[1]:
            # A spot is named by a band round it, since its frequency is rounded.
            edges = [show(share * verdict.frequency, "Hz", 5) for share in (0.999, 1.001)]
        low, high = (parse(edge, "frequency") for edge in edges)
        port = verdict.limit.port
        limits.append(Limit(kind, level, (low, high), len(limits), port=port))
        keys = f'edges = ["{edges[0]}", "{edges[1]}"]' + (f", port = {port}" if port else "")
        changes.append(f'a [[require]] with {keys} and {kind} = "{level} dB"')
    if changes:
        yield Remedy(" and ".join(changes), replace(spec, limits=tuple(limits)))


def other_ways(spec: Spec, has_board: bool, has_chips: bool) -> Iterator[Remedy]:
    """The smallest changes first."""
    board, job = spec.board_table, spec.job

    def on_board(key: str, value: str | bool) -> Remedy:
        typed = f'"{value}"' if isinstance(value, str) else str(value).lower()
        return Remedy(f"{key} = {typed}", spec.with_board(**{key: value}))

    if board.layout:
        yield Remedy("no [board.layout]", spec.with_board(layout=None))
        return
    if not board.tune and has_board:
        yield on_board("tune", True)
    if isinstance(job, FilterTable) and job.terminations == "single":
        equal = job.model_copy(update={"terminations": "equal"})
        yield Remedy('terminations = "equal"', replace(spec, job=equal))
    if board.style == "straight" and not has_board:
        yield on_board("style", "meander")
    if has_chips and not (board.parts or board.library):
        names = [package.name for package in shipped_packages()]
        own = names.index(board.package)
        for name in sorted(names, key=lambda name: abs(names.index(name) - own))[1:3]:
            yield on_board("package", name)
    method = getattr(job, "method", None)
    for name, table in by_each_method(job).items():
        if name != method:
            dropped = [key for key in job.model_fields_set if not _keeps(table, job, key)]
            without = f" and no {' or '.join(sorted(dropped))}" if dropped else ""
            yield Remedy(f'method = "{name}"{without}', replace(spec, job=table))


def _keeps(table: object, job: object, key: str) -> bool:
    return key == "method" or getattr(table, key, None) == getattr(job, key)
