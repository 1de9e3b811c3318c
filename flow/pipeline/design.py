"""From a spec to its tuned board, with nothing drawn or written."""

from contextlib import suppress
from dataclasses import replace
from functools import partial
from typing import NamedTuple

from stripflow.board.board import Board
from stripflow.network.limits import Verdict
from stripflow.pdk.base.errors import DesignError, InputError
from stripflow.pipeline.lay_out import lay_out
from stripflow.pipeline.synthesize import synthesize
from stripflow.results import Synthesis
from stripflow.spec.board import BoardTable
from stripflow.spec.filter import MAX_ORDER, FilterTable
from stripflow.spec.match import MatchTable
from stripflow.spec.spec import Spec, naming_file
from stripflow.synthesis.match.job import buildable_match

# A board has less rejection than its ideal network, so a chosen order may rise by this much.
_FURTHER_ORDERS = 2
# A match that misses on the board is searched for again with more in hand, so more elements.
_SPARE_DECIBELS = (3.0, 7.0)


class Designed(NamedTuple):
    synthesis: Synthesis
    board: Board
    verdicts: tuple[Verdict, ...]

    @property
    def passed(self) -> bool:
        return all(verdict.met for verdict in self.verdicts)


def board_table(spec: Spec) -> BoardTable:
    if spec.board is None:
        raise InputError(
            'is missing; add a [board] table with a laminate, such as laminate = "RO4003C"',
            key="board",
            file=spec.file,
        )
    return spec.board


def design_board(
    spec: Spec, synthesis: Synthesis | None = None, *, advise: bool = True
) -> Designed:
    """Raises DesignError, where there is no board at all; `advise` adds the methods that work."""
    options = board_table(spec)
    synthesis = synthesis or synthesize(spec)
    with naming_file(spec):
        try:
            first = _designed(synthesis, spec, options)
        except DesignError as error:
            raise DesignError(f"{error}{_other_methods(spec, options) if advise else ''}") from None
    if first.passed or options.layout or not options.tune:
        return first
    if isinstance(spec.job, MatchTable) and spec.job.has_free_counts:
        tried = [first]
        for spare in _SPARE_DECIBELS:
            if not tried[-1].passed:
                with suppress(DesignError):
                    tried.append(_designed(synthesis, spec, options, spare))
        return max(tried, key=lambda each: min((one.margin for one in each.verdicts), default=0))
    order = dict(synthesis.network.figures).get("order")
    if order is None:
        return first
    for higher in range(int(order) + 1, min(int(order) + _FURTHER_ORDERS, MAX_ORDER) + 1):
        try:
            raised = synthesize(replace(spec, job=spec.job.model_copy(update={"order": higher})))
            note = f"Order {order:g} would do for the ideal network; the board needs {higher}."
            raised = replace(raised, network=raised.network.noting(note))
            if (again := _designed(raised, spec, options)).passed:
                return again
        except (DesignError, InputError):
            continue
    return first


def _designed(
    synthesis: Synthesis, spec: Spec, options: BoardTable, spare: float = 0.0
) -> Designed:
    matcher = (
        partial(buildable_match, spec.job, spec, spare=spare)
        if isinstance(spec.job, MatchTable)
        else None
    )
    board = lay_out(synthesis.network, options, spec.limits, spec.job.ports, matcher)
    return Designed(synthesis, board, board.verdicts(spec.limits))


def _other_methods(spec: Spec, options: BoardTable) -> str:
    """Those whose ideal network meets the requirements and can be laid out on this board."""
    if options.layout or not isinstance(spec.job, FilterTable):
        return ""
    untuned = options.model_copy(update={"tune": False})
    working = []
    for name, table in spec.job.by_each_method().items():
        try:
            if (
                name != spec.job.method
                and (synthesis := synthesize(replace(spec, job=table))).passed
            ):
                _designed(synthesis, spec, untuned)
                working.append(f'"{name}"')
        except (DesignError, InputError):
            continue
    return f". On this board, method = {' or '.join(working)} can be built" if working else ""
