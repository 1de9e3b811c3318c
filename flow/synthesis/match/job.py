"""The [match] job: what the spec allows, as a problem for the search."""

import math
from dataclasses import replace

from stripflow.network.elements import Band, Network, Termination
from stripflow.network.mask import reach
from stripflow.network.terminations import Circuit
from stripflow.pdk.errors import InputError
from stripflow.pdk.microstrip import impedance_range
from stripflow.spec.ends import termination, warnings_of
from stripflow.spec.match import MatchTable
from stripflow.spec.spec import Spec
from stripflow.synthesis.match.problem import Problem
from stripflow.synthesis.match.search import search_match

# In ohms.
_USUAL = (20.0, 120.0)
_IDEAL = (1.0, 1000.0)
_LOWEST_ON_A_BOARD = 15.0
# Keeps a width that is rounded on the safe side of the least track.
_INSIDE = 0.995
_ANY_VALUE = (0.0, math.inf)


def match_network(table: MatchTable, spec: Spec) -> Network:
    band = reach([table.edges, *(limit.edges for limit in spec.limits)])
    given = table.impedance if table.source is None else table.source
    source = termination(given, "match.source", table.port, band)
    load = termination(table.load, "match.load", table.port, band)
    found = search_match(_problem(table, spec, source, load, table.ideal))
    is_plain = isinstance(source, Circuit) and not source.elements
    return replace(
        found,
        source=source.resistance,
        load=load.resistance,
        source_model=None if is_plain else source,
        load_model=load,
        warnings=warnings_of(source, load) + found.warnings,
    )


def buildable_match(
    table: MatchTable, spec: Spec, source: Termination, load: Termination
) -> Network:
    """Of what the spec's board can make, between ends that include its feeds."""
    return search_match(_problem(table, spec, source, load, ideal=False, etched=True))


def _problem(
    table: MatchTable,
    spec: Spec,
    source: Termination,
    load: Termination,
    ideal: bool,
    etched: bool = False,
) -> Problem:
    z_range = table.z_range or (_IDEAL if ideal else _USUAL)
    if spec.board and not ideal and table.method != "lumped" and (etched or not table.z_range):
        low, high = impedance_range(spec.board.substrate, spec.board.rules.track, table.edges[1])
        z_range = _within(table.z_range, (max(low, _LOWEST_ON_A_BOARD), _INSIDE * high))
    stock = spec.board.stock if spec.board and not ideal else None
    return Problem(
        source=source,
        load=load,
        band=table.edges,
        method=table.method,
        lines=table.lines,
        stubs=table.stubs,
        parts=table.parts,
        angle=table.angle,
        z_range=z_range,
        stub_z_range=z_range,
        l_range=stock.span("l") if stock else _ANY_VALUE,
        c_range=stock.span("c") if stock else _ANY_VALUE,
        ideal=ideal,
        limits=spec.limits,
    )


def _within(asked: Band | None, etchable: Band) -> Band:
    low, high = asked or etchable
    if low > etchable[1] or high < etchable[0] or etchable[0] > etchable[1]:
        raise InputError(
            f"has no impedance that this board can make, which is {etchable[0]:.0f} to "
            f"{etchable[1]:.0f} ohm; change it, or the laminate's height",
            key="match.z_range",
        )
    return max(low, etchable[0]), min(high, etchable[1])
