"""A design as a [board.layout] table, and back: the same board with no synthesis or tuning."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

from stripflow.board.board import Board
from stripflow.board.common import Common
from stripflow.board.design import Branch, Design, Recipe
from stripflow.board.feeds import feed_notes
from stripflow.board.process import LOOSE_RUNS, Process
from stripflow.board.radial import RadialStub
from stripflow.board.realize import realize
from stripflow.board.resonators import Resonators
from stripflow.board.section import Section
from stripflow.network.elements import Element, Network
from stripflow.network.kinds import COMMON
from stripflow.network.limits import Limit
from stripflow.pdk.base.errors import DesignError, InputError
from stripflow.pdk.base.grid import on_grid
from stripflow.place.arrangement import clearance
from stripflow.place.corrections import Corrections, found_for, still_true
from stripflow.place.fold import as_planned
from stripflow.spec.board import BoardTable
from stripflow.spec.layout import FoldTable, LayoutTable, SectionTable, ShiftTable

_SIDES = {"left": 1, "right": -1}
_TOWARD_PORT = {1: -1, 2: 1}
_SAVED = "The sizes are those of [board.layout]; each element is listed as its size makes it."
_SHIFTED = "The worst figures and the yield are shifted to agree with an EM run."


def layout_of(
    design: Design, corrections: Corrections, shifts: Sequence[Limit] = ()
) -> LayoutTable:
    factors = corrections.factors or [{}] * len(design.sections)
    apart = design.process.runs_apart
    layout = LayoutTable.model_construct(
        edition=design.process.edition.number,
        sections=tuple(map(_entry, design.sections, design.branches, factors)),
        fold=FoldTable.model_construct(**design.recipe._asdict()) if design.recipe else None,
        shifts=tuple(
            ShiftTable.model_construct(
                limit=each.kind, edges=each.edges, port=each.port, by=each.level
            )
            for each in shifts
        ),
        permittivity=round(corrections.permittivity, 4),
        runs_apart=None if apart == LOOSE_RUNS else apart,
    )
    return layout.model_copy(update={"found_for": found_for(layout, design.process)})


def saved_board(layout: LayoutTable, like: Network, options: BoardTable, process: Process) -> Board:
    """`like` gives the terminations and the pass bands."""
    entries, process = layout.sections, replace(process, runs_apart=layout.runs_apart or LOOSE_RUNS)
    _check_common(entries, like)
    if any(each.order for each in entries):
        sections: tuple[Section, ...] = (_resonators(entries, like, process),)
    else:
        drawn = realize(replace(like, elements=tuple(each.element() for each in entries)), process)
        sections = tuple(_restored(*each, process) for each in zip(drawn, entries, strict=True))
    elements = tuple(each.element for each in sections)
    network = replace(like, elements=elements, notes=(), warnings=())
    branches = tuple(
        Branch(_SIDES[each.side], each.legs, _TOWARD_PORT[each.toward], each.rise)
        for each in entries
    )
    design = replace(Design.fed(network, sections, process, options), branches=branches)
    if any(each.legs for each in entries) and not clearance(design):
        raise DesignError("a stub in [board.layout] has no room for its legs; give it fewer")
    recipe = Recipe(**dict(layout.fold)) if layout.fold else None
    design = as_planned(design, recipe, options.max_size)
    corrections, shifts, warnings = still_true(layout, process)
    notes = (_SAVED, _SHIFTED) if shifts else (_SAVED,)
    feeds = feed_notes(options.feed, design.feeds, design.extra_feed)
    network = replace(network, warnings=warnings)
    return Board(design, network, notes + feeds, corrections.applied(design), shifts)


def _check_common(entries: Sequence[SectionTable], like: Network) -> None:
    found = [at for at, each in enumerate(entries) if each.kind == COMMON.name]
    key = "board.layout.sections"
    if len(found) != like.is_diplexer:
        raise InputError(
            f"needs one {COMMON.name} for a [diplexer], and none for another job; remove "
            "[board.layout] if it is another design's",
            key=key,
        )
    for at in found:
        beside = [*entries[:at][-1:], *entries[at + 1 :][:1]]
        if sum(not each.element().is_shunt for each in beside) < 2:
            raise InputError(
                f"needs a line or a series part on each side of its {COMMON.name}", key=key
            )


def _entry(section: Section, branch: Branch, factors: Mapping[str, float]) -> SectionTable:
    keys = {"kind": section.element.kind, **section.saved()}
    if section.sizes:
        keys["acts"] = tuple(round(factors.get(name, 1.0), 4) for name in section.sizes)
    if section.element.is_shunt:
        keys["side"] = "left" if branch.side > 0 else "right"
    if branch.legs:
        keys |= {"legs": branch.legs, "toward": 2 if branch.toward > 0 else 1, "rise": branch.rise}
    return SectionTable.model_construct(**keys)


def _restored(drawn: Section, entry: SectionTable, process: Process) -> Section:
    """With what realizing does not decide, and the element that its size stands for."""
    if isinstance(drawn, Common):
        return drawn
    if drawn.values:
        return drawn.changed({"tail": max(on_grid(entry.tail or 0.0), process.rules.neck)})
    if isinstance(drawn, RadialStub):
        drawn = drawn.changed({"angle": entry.angle})
        return replace(drawn, element=drawn.as_element(process))
    if drawn.element.is_shunt:
        drawn = drawn.changed({"twin": entry.twin})
    width, length = drawn.sizes["width"], drawn.sizes["length"]
    z, delay = process.impedance(width) / drawn.copies, length / process.velocity(width)
    return replace(drawn, element=Element(entry.kind, z=z, delay=delay))


def _resonators(entries: Sequence[SectionTable], like: Network, process: Process) -> Resonators:
    entry = next(each for each in entries if each.order)
    if len(entries) > 1:
        raise InputError(f"must list a {entry.kind} alone", key="board.layout.sections")
    if not like.bank or (like.elements[0].kind, like.bank.order) != (entry.kind, entry.order):
        raise InputError(
            f'is for method = "{entry.kind.replace("_", "-")}" with order = {entry.order}; set '
            "those in [filter], or remove it",
            key="board.layout",
        )
    element = like.elements[0]
    sizes = {
        key: tuple(map(on_grid, size)) if isinstance(size, tuple) else on_grid(size)
        for key in Resonators.SAVED
        if (size := getattr(entry, key))
    }
    line = process.width_of(element.z, "the feed line")
    section = Resonators(element, line, c=entry.c or 0.0, **sizes)  # type: ignore[arg-type]
    if trouble := section.trouble(process):
        raise InputError(trouble, key="board.layout.sections")
    return section
