"""A design as a [board.layout] table, and back: the same board with no synthesis or tuning."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Any

from stripflow.board.board import Board
from stripflow.board.design import Branch, Design, Recipe
from stripflow.board.feeds import entrances
from stripflow.board.process import Process
from stripflow.board.sections import Chips, Section, Stub, realize
from stripflow.network.elements import Element, Network
from stripflow.network.limits import Limit
from stripflow.parts.geometry import on_grid
from stripflow.pdk.base.errors import DesignError
from stripflow.pdk.base.units import MM
from stripflow.place.arrangement import clearance
from stripflow.place.fold import as_planned
from stripflow.spec.board import BoardTable
from stripflow.spec.layout import LayoutTable, SectionTable

Acts = tuple[tuple[float, float], ...]
"""For each section, the width and length that the model takes over those drawn."""


def layout_table(design: Design, acts: Acts, shifts: Sequence[Limit] = ()) -> dict[str, Any]:
    sections = [_entry(*each) for each in zip(design.sections, design.branches, acts, strict=True)]
    table: dict[str, Any] = {"sections": sections}
    if design.recipe:
        table["fold"] = {key: _mm(x) for key, x in design.recipe._asdict().items()}
    if shifts:
        table["shifts"] = [
            {"limit": each.kind, "edges": [f"{edge!r} Hz" for edge in each.edges], "by": each.level}
            for each in shifts
        ]
    return table


def pinned_board(
    ends: Network, layout: LayoutTable, options: BoardTable, process: Process
) -> Board:
    """`ends` gives the terminations and the pass bands."""
    entries = layout.sections
    elements = tuple(
        Element(
            each.kind,
            l=each.l or 0.0,
            c=each.c or 0.0,
            size=(each.width, each.length) if each.width and each.length else None,
        )
        for each in entries
    )
    drawn = realize(replace(ends, elements=elements), process)
    sections = tuple(_section(*each, process) for each in zip(drawn, entries, strict=True))
    network = replace(
        ends, elements=tuple(each.element for each in sections), notes=(), warnings=()
    )
    branches = tuple(
        Branch(1 if each.side == "left" else -1, each.legs, 2 * each.toward - 3, each.rise)
        for each in entries
    )
    design = Design(
        process, entrances(network, options.connector, options.feed, process), sections, branches
    )
    if any(each.legs for each in entries) and not clearance(design):
        raise DesignError("a stub in [board.layout] has no room for its legs; give it fewer")
    recipe = Recipe(**dict(layout.fold)) if layout.fold else None
    design = as_planned(design, recipe, options.max_size)
    shifts = tuple(Limit(each.limit, each.by, each.edges) for each in layout.shifts)
    notes = ["The sizes are those of [board.layout]; each element is listed as its size makes it."]
    notes += ["The worst figures and the yield are shifted to agree with an EM run."] * bool(shifts)
    acts_like = scaled(design, tuple(each.acts for each in entries))
    return Board(design, network, tuple(notes), acts_like, shifts)


def scaled(design: Design, factors: Acts) -> Design:
    sections = (
        each
        if isinstance(each, Chips)
        else replace(each, width=each.width * wider, length=each.length * longer)
        for each, (wider, longer) in zip(design.sections, factors, strict=True)
    )
    return replace(design, sections=tuple(sections))


def _entry(section: Section, branch: Branch, acts: tuple[float, float]) -> dict[str, Any]:
    entry: dict[str, Any] = {"kind": section.element.kind}
    if isinstance(section, Chips):
        units = {"l": (1e-9, "nH"), "c": (1e-12, "pF")}
        entry |= {
            k: f"{value / units[k][0]:.12g} {units[k][1]}" for k, value in section.values.items()
        }
        entry["tail"] = _mm(section.tail)
    else:
        entry |= {"width": _mm(section.width), "length": _mm(section.length)}
        entry["acts"] = [round(factor, 4) for factor in acts]
    if isinstance(section, Stub) and section.twin:
        entry["twin"] = True
    if section.element.is_shunt:
        entry["side"] = "left" if branch.side > 0 else "right"
    if branch.legs:
        entry |= {"legs": branch.legs, "toward": (branch.toward + 3) // 2, "rise": _mm(branch.rise)}
    return entry


def _section(drawn: Section, entry: SectionTable, process: Process) -> Section:
    """With the element that its size stands for."""
    if isinstance(drawn, Chips):
        return replace(drawn, tail=max(on_grid(entry.tail or 0.0), drawn.tail))
    if isinstance(drawn, Stub):
        drawn = replace(drawn, twin=entry.twin)
    z = process.impedance(drawn.width) / (2 if isinstance(drawn, Stub) and drawn.twin else 1)
    element = Element(entry.kind, z=z, delay=drawn.length / process.velocity(drawn.width))
    return replace(drawn, element=element)


def _mm(length: float) -> str:
    return f"{round(length / MM, 6):.9g} mm"
