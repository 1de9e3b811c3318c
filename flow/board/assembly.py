"""The chain of parts that a design's sections and folds give."""

from collections.abc import Sequence
from dataclasses import replace
from functools import lru_cache

from stripflow.board.common import Common
from stripflow.board.design import Branch, Corner, Design
from stripflow.board.process import Process
from stripflow.board.radial import overhang
from stripflow.board.section import Bends, Section
from stripflow.parts.fork import Fork
from stripflow.parts.junction import Junction
from stripflow.parts.line import Line, Neck
from stripflow.parts.mount import Mount
from stripflow.parts.part import Part
from stripflow.parts.step import with_steps
from stripflow.parts.taper import Taper
from stripflow.pdk.base.grid import on_grid, rounded

# A Jacobian asks for nearly the same chain once for each size.
_remembered = lru_cache(maxsize=2048)


def assemble(design: Design) -> tuple[Part, ...]:
    """The through path from left to right. Junctions hold their own arms."""
    process, sections, extra = design.process, design.sections, design.extra_feed
    if common := design.common:
        reaching, extra = replace(common, extra=extra), 0.0
        sections = tuple(reaching if each is common else each for each in sections)
    parts = design.entrances[0].inward(extra)
    before = design.entrances[0].width
    parts += _past_a_fan(sections, before, process)
    partners = crossing(design)
    for number, section in enumerate(sections):
        if not section.element.is_shunt:
            corners = tuple(each for each in design.corners if each.section == number)
            parts += _through(section, number, corners, process)
            before = parts[-1].widths[-1]
        elif number - 1 not in partners:
            after = _next_width(design, number)
            if _is_crowded(sections, number):
                before = max(before, after)
                parts.append(Line(before, rounded(process.neighbour_spacing)))
            shunts = range(number, number + (2 if number in partners else 1))
            arms = tuple((sections[n], design.branches[n]) for n in shunts)
            shared = shunts.stop < len(sections) and sections[shunts.stop].element.is_shunt
            parts += _node(arms, before, max(before, after) if shared else after, process)
            before = parts[-1].widths[-1]
    parts += _past_a_fan(sections[::-1], design.entrances[1].width, process)
    return with_steps(_with_tapers(parts + design.entrances[1].outward()))


def crossing(design: Design) -> set[int]:
    """The stubs that face the next section's stub across one junction."""
    single = [number for number, stub in design.stubs.items() if not stub.twin]
    firsts: set[int] = set()
    for number in single:
        if number + 1 in single and number - 1 not in firsts:
            firsts.add(number)
    return firsts


@_remembered
def arms_of(section: Section, branch: Branch, process: Process) -> dict[int, tuple[Part, ...]]:
    """A shunt section's parts from the through line's edge outward, by side."""
    sides = (1, -1) if section.copies > 1 else (branch.side,)
    return {
        side: with_steps(section.parts(process, _zigzag(section, branch, side, process)))
        for side in sides
    }


def leg_length(stub: Section, branch: Branch, process: Process) -> float:
    crossings = (branch.legs - 1) * leg_pitch(stub, process)
    return (stub.sizes["length"] - branch.rise - crossings) / branch.legs


def leg_pitch(stub: Section, process: Process) -> float:
    return stub.sizes["width"] + process.run_spacing


def _zigzag(stub: Section, branch: Branch, side: int, process: Process) -> Bends:
    """One bend leads into a folded stub's first leg, and two into each later one."""
    bends = []
    turn, done = -side * branch.toward, branch.rise
    for leg in range(branch.legs):
        if leg:
            turn, done = -turn, done + leg_length(stub, branch, process)
            bends.append((done, turn))
            done += leg_pitch(stub, process)
        bends.append((done, turn))
    return bends


@_remembered
def _through(
    section: Section, number: int, corners: tuple[Corner, ...], process: Process
) -> tuple[Part, ...]:
    bends = [(corner.share * section.sizes["length"], corner.turn) for corner in corners]
    return tuple(section.parts(process, bends, number))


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
    if isinstance(shunts[0][0], Common):
        return (Fork(before, after, width, left, right),)
    if not (inset := (left or right)[0].inset):
        return (Junction(before, after, width, left, right),)
    # A pad lies in the through line, so the line is covered on both sides of it.
    width = max(width, inset)
    neck = Neck(width, process.rules.neck)
    return neck, Junction(width, width, width, left, right, bare=False), neck


def _past_a_fan(sections: Sequence[Section], width: float, process: Process) -> list[Part]:
    length = overhang(sections, process)
    return [Line(width, length)] if length else []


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
        sides += sections[number].copies
        if sides > 2:
            return True
        number -= 1
    return False


def _with_tapers(parts: list[Part]) -> list[Part]:
    """A line that is wider than the pad that it meets narrows toward it at 45°."""
    joined = parts[:1]
    for part in parts[1:]:
        last = joined[-1]
        line, pad = (last, part) if last.is_uniform else (part, last)
        excess = line.widths[0] - pad.widths[0]
        if excess > 0 and line.is_uniform and isinstance(pad, Mount):
            joined.append(Taper(last.widths[-1], part.widths[0], on_grid(excess / 2 + 1e-8)))
        joined.append(part)
    return joined
