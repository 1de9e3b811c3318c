"""The chain of parts that a design's sections and folds give."""

from collections.abc import Iterable, Sequence
from functools import lru_cache

from stripflow.board.design import Branch, Design
from stripflow.board.process import Process
from stripflow.board.sections import Chips, Section, Stub
from stripflow.network.kinds import PARALLEL_LC
from stripflow.parts.branches import Junction, OpenEnd, Short
from stripflow.parts.geometry import on_grid, rounded
from stripflow.parts.mount import Mount, Neck
from stripflow.parts.part import Line, Part, Taper
from stripflow.parts.step import with_steps
from stripflow.pdk.library.vias import Vias

# A Jacobian asks for nearly the same chain once for each size.
_remembered = lru_cache(maxsize=2048)


def assemble(design: Design) -> tuple[Part, ...]:
    """The through path from port 1 to port 2. Junctions hold their own arms."""
    process, sections = design.process, design.sections
    parts = design.entrances[0].inward(design.extra_feed)
    before = design.entrances[0].width
    partners = crossing(sections)
    for number, section in enumerate(sections):
        if not section.element.is_shunt:
            corners = tuple(each[1:] for each in design.corners if each.section == number)
            parts += _through(section, number, corners, process)
            before = parts[-1].widths[-1]
        elif number - 1 not in partners:
            after = _next_width(design, number)
            if _is_crowded(sections, number):
                before = max(before, after)
                parts.append(Line(before, rounded(process.neighbour_spacing)))
            shunts = range(number, number + 1 + (number in partners))
            arms = tuple((sections[n], design.branches[n]) for n in shunts)
            shared = shunts.stop < len(sections) and sections[shunts.stop].element.is_shunt
            parts += _node(arms, before, max(before, after) if shared else after, process)
            before = parts[-1].widths[-1]
    return with_steps(_with_tapers(parts + design.entrances[1].outward()))


def crossing(sections: Sequence[Section]) -> set[int]:
    """The stubs that face the next section's stub across one junction."""
    single = [isinstance(each, Stub) and not each.twin for each in sections]
    firsts: set[int] = set()
    for number in range(len(sections) - 1):
        if single[number] and single[number + 1] and number - 1 not in firsts:
            firsts.add(number)
    return firsts


@_remembered
def arms_of(section: Section, branch: Branch, process: Process) -> dict[int, tuple[Part, ...]]:
    """A shunt section's parts from the through line's edge outward, by side."""
    if isinstance(section, Stub):
        sides = (1, -1) if section.twin else (branch.side,)
        return {side: _stub(section, branch, side, process) for side in sides}
    assert isinstance(section, Chips)
    mounts = _mounts(section, process, embedded=True)
    vias = Vias.across(mounts[-1].width, process.rules)
    return {
        branch.side: with_steps([*mounts, Short(max(mounts[-1].width, vias.span), vias, False)])
    }


def leg_length(stub: Stub, branch: Branch, process: Process) -> float:
    return (stub.length - branch.rise - (branch.legs - 1) * leg_pitch(stub, process)) / branch.legs


def leg_pitch(stub: Stub, process: Process) -> float:
    return stub.width + process.run_spacing


@_remembered
def _through(
    section: Section, number: int, corners: tuple[tuple[float, int], ...], process: Process
) -> tuple[Part, ...]:
    if isinstance(section, Chips):
        return tuple(_mounts(section, process, embedded=False))
    places = [(share * section.length, turn) for share, turn in corners]
    return _bent(Line(section.width, section.length, number), places, process)


@_remembered
def _node(
    shunts: tuple[tuple[Section, Branch], ...], before: float, after: float, process: Process
) -> tuple[Part, ...]:
    arms: dict[int, tuple[Part, ...]] = {}
    for section, branch in shunts:
        # The second stub of a cross has no choice of side.
        side = -next(iter(arms)) if arms else branch.side
        arms |= arms_of(section, branch._replace(side=side), process)
    left, right, width = arms.get(1, ()), arms.get(-1, ()), max(before, after)
    first = (left or right)[0]
    if not isinstance(first, Mount):
        return (Junction(before, after, width, left, right),)
    # The first pad lies in the through line, which keeps the way to ground short.
    width = max(width, on_grid(-first.neck))
    neck = Neck(width, process.rules.neck)
    return neck, Junction(width, width, width, left, right, bare=False), neck


def _stub(stub: Stub, branch: Branch, side: int, process: Process) -> tuple[Part, ...]:
    places = []
    turn, done = -side * branch.toward, branch.rise
    for leg in range(branch.legs):
        if leg:
            turn, done = -turn, done + leg_length(stub, branch, process)
            places.append((done, turn))
            done += leg_pitch(stub, process)
        places.append((done, turn))
    if stub.vias is None:
        return (*_bent(Line(stub.width, stub.length), places, process), OpenEnd(stub.width))
    line = Line(stub.width, max(stub.length - stub.vias.pad / 2, 0.0))
    return with_steps(
        [*_bent(line, places, process), Short(max(stub.width, stub.vias.span), stub.vias)]
    )


def _bent(line: Line, corners: Iterable[tuple[float, int]], process: Process) -> tuple[Part, ...]:
    """`corners` are distances along the line, each with its turn."""
    parts: list[Part] = []
    done = 0.0
    for distance, turn in corners:
        bend, middle = process.bend(line.width, turn), on_grid(distance)
        parts += [Line(line.width, middle - bend.arm - done, line.section), bend]
        done = middle + bend.arm
    return (*parts, Line(line.width, line.length - done, line.section))


def _mounts(section: Chips, process: Process, *, embedded: bool) -> list[Mount]:
    """In a row, unless the element's two parts are in parallel."""
    chips = tuple(process.stock.chip(kind, value) for kind, value in section.values.items())
    rows = [slice(n, n + 1) for n in range(len(chips))]
    if section.element.traits.one_port is PARALLEL_LC:
        rows = [slice(None)]
    return [
        Mount(
            chips[row],
            section.references[row],
            process.rules.pad_spacing,
            neck=-max(chip.land.along for chip in chips[row])
            if embedded and row is rows[0]
            else process.rules.neck,
            tail=section.tail if row is rows[-1] else process.rules.neck,
        )
        for row in rows
    ]


def _next_width(design: Design, number: int) -> float:
    """Of the through path where it next has a width of its own."""
    for later, section in enumerate(design.sections[number:], number):
        if not section.element.is_shunt:
            return _through(section, later, (), design.process)[0].widths[0]
    return design.entrances[1].width


def _is_crowded(sections: Sequence[Section], number: int) -> bool:
    """Whether the branches before this one at its node leave it no side of its own."""
    sides = 0
    while number >= 0 and sections[number].element.is_shunt:
        section = sections[number]
        sides += 2 if isinstance(section, Stub) and section.twin else 1
        if sides > 2:
            return True
        number -= 1
    return False


def _with_tapers(parts: list[Part]) -> list[Part]:
    """A line that is wider than the pad that it meets narrows toward it at 45°."""
    joined = parts[:1]
    for part in parts[1:]:
        last = joined[-1]
        line, pad = (last, part) if isinstance(part, Mount) else (part, last)
        excess = line.widths[0] - pad.widths[0]
        if isinstance(pad, Mount) and isinstance(line, Line) and excess > 0:
            joined.append(Taper(last.widths[-1], part.widths[0], on_grid(excess / 2 + 1e-8)))
        joined.append(part)
    return joined
