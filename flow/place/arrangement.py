"""Gives each branch a side of the through line, and folds the long stubs."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import cache
from math import hypot, inf

from stripflow.board.assembly import arms_of, assemble, crossing, leg_length, leg_pitch
from stripflow.board.common import Common
from stripflow.board.design import Branch, Design
from stripflow.parts.geometry import NOISE, Box, Pose
from stripflow.parts.part import walk
from stripflow.pdk.base.grid import rounded
from stripflow.pdk.base.progress import tick

# Branches are placed with room to spare, so that tuning does not force them to move.
_SPARE = 1.05
_MOST_LEGS = 12  # A round figure that ends the search; more legs would be mostly bends.

_Distance = Callable[[int, int], float]


class _Trunk:
    """The through line laid straight, with the place of each branch's root."""

    def __init__(self, design: Design) -> None:
        self.design = design = replace(design, corners=(), extra_feed=0.0)
        poses = list(walk(assemble(design), Pose()))
        self.length = poses[-1][1].x + poses[-1][0].length
        self.boxes = [pose.box(box) for part, pose in poses for box in part.boxes()]
        self.partners = crossing(design)
        junctions = iter((part, pose) for part, pose in poses if part.arms())
        self.roots: dict[int, tuple[float, float]] = {}
        for number, section in enumerate(design.sections):
            if number - 1 in self.partners:
                self.roots[number] = self.roots[number - 1]
            elif section.element.is_shunt:
                junction, pose = next(junctions)
                self.roots[number] = pose.x + junction.length / 2, abs(junction.arms()[0].start.y)
        self.neighbours = cache(self._within_reach)
        # A stub that is folded reaches along the line by no more than its length.
        self._reach = {
            number: Box.around(self.boxes_of(number, Branch())).right
            - x
            + (design.stubs[number].length if number in design.stubs else 0.0)
            for number, (x, _) in self.roots.items()
        }

    def _within_reach(self, number: int) -> set[int]:
        x, reach = self.roots[number][0], self._reach[number] + 2 * self.design.process.run_spacing
        return {
            other
            for other, (there, _) in self.roots.items()
            if other != number and abs(there - x) < reach + self._reach[other]
        }

    def boxes_of(self, number: int, branch: Branch) -> list[Box]:
        tick()
        x, edge = self.roots[number]
        section, process = self.design.sections[number], self.design.process
        if isinstance(section, Common) and (stubs := self.design.stubs.values()):
            # Its feed will grow until its connector is past them all.
            section = replace(section, extra=max(each.length for each in stubs))
        arms = arms_of(section, branch, process)
        return [
            pose.box(box)
            for side, parts in arms.items()
            for part, pose in walk(parts, Pose(x, side * edge, side % 4))
            for box in part.boxes()
        ]

    def choices(
        self, number: int, sides: tuple[int, ...], long: float, longest_leg: float
    ) -> Iterator[Branch]:
        yield from (Branch(side) for side in sides)
        stub, process = self.design.stubs.get(number), self.design.process
        if stub is None or stub.length < long:
            return
        x, edge = self.roots[number]
        near = [
            box.top for box in self.boxes if box.left - stub.length < x < box.right + stub.length
        ]
        rise = rounded(max(near) - edge + _SPARE * process.run_spacing + stub.width / 2)
        for legs in range(1, _MOST_LEGS + 1):
            folds = [Branch(side, legs, toward, rise) for side in sides for toward in (-1, 1)]
            leg = leg_length(stub, folds[0], process)
            if leg < leg_pitch(stub, process) + 2 * stub.width:
                return
            if leg <= longest_leg:
                yield from folds

    def is_on_board(self, branch: Branch, boxes: list[Box], spare: float) -> bool:
        margin, around = spare * self.design.process.edge_margin, Box.around(boxes)
        return not branch.legs or margin <= around.left <= around.right <= self.length - margin

    def distance_kept(self, number: int, other: int) -> float:
        process = self.design.process
        are_stubs = [self.design.sections[each].element.is_distributed for each in (number, other)]
        if all(are_stubs):
            return process.run_spacing
        return process.neighbour_spacing if any(are_stubs) else process.rules.pad_spacing

    def least_distance(self, number: int, other: int) -> float:
        """What a board must keep. Stubs that are not folded lie as close as the network has it."""
        design, both = self.design, (number, other)
        if not any(design.branches[each].legs for each in both):
            return design.process.rules.gap
        if all(each in design.stubs for each in both):
            return design.process.neighbour_spacing
        return design.process.rules.pad_spacing


def arranged(
    design: Design,
    long: float,
    side: int = 1,
    longest_leg: float = inf,
    *,
    as_given: bool = False,
    ends_apart: bool = False,
) -> Design:
    """For the narrowest board on which branches keep their distance, if there is one.

    Stubs from `long` up may be folded, and `side` wins a tie. With `as_given`, stubs of given
    size lie unfolded on that side. With `ends_apart`, the chips of the board's two halves lie on
    opposite sides, where the first and the last loop to ground couple less.
    """
    if not any(section.element.is_shunt for section in design.sections):
        return design
    trunk = _Trunk(design)
    first = _in_turn(trunk, long, side, longest_leg, as_given, ends_apart=ends_apart)
    if is_clean(first):
        return first
    # A fold has left a later branch no room. So each gets its place unfolded, and folds after that.
    unfolded = _in_turn(trunk, inf, side, longest_leg, as_given)
    second = _in_turn(trunk, long, side, longest_leg, as_given, unfolded.branches)
    return second if is_clean(second) else unfolded


def _in_turn(
    trunk: _Trunk,
    long: float,
    side: int,
    longest_leg: float,
    as_given: bool,
    reserved: tuple[Branch, ...] = (),
    ends_apart: bool = False,
) -> Design:
    """Each branch takes the best place left. It keeps its `reserved` side, clear of the others."""
    design = trunk.design
    branches = list(design.branches)
    placed = {n: trunk.boxes_of(n, reserved[n]) for n in trunk.roots} if reserved else {}
    top = bottom = 0.0
    # A common port must reach the edge, and stubs need the most room. Chips take what is left.
    common = design.common
    for number in sorted(
        trunk.roots, key=lambda n: (design.sections[n] is not common, n not in design.stubs)
    ):
        sides: tuple[int, ...] = (side, -side)
        fold_from = long
        if as_given and design.sections[number].element.size:
            sides, fold_from = (side,), inf
        if ends_apart and design.sections[number].values and not common:
            sides = (side if trunk.roots[number][0] < trunk.length / 2 else -side,)
        if reserved:
            sides = (reserved[number].side,)
        elif number - 1 in trunk.partners:
            sides = (-branches[number - 1].side,)
        ranked = []
        for rank, branch in enumerate(trunk.choices(number, sides, fold_from, longest_leg)):
            boxes = trunk.boxes_of(number, branch)
            if trunk.is_on_board(branch, boxes, _SPARE):
                around = Box.around(boxes)
                height = max(top, around.top) - min(bottom, around.bottom)
                kept = min(_kept(trunk, number, boxes, placed, trunk.distance_kept), _SPARE)
                ranked.append((-kept, round(height, 4), rank, branch, boxes, around))
        *_, branches[number], placed[number], around = min(ranked)
        top, bottom = max(top, around.top), min(bottom, around.bottom)
    return replace(design, branches=tuple(branches))


def clearance(design: Design) -> float:
    """The least distance between two branches, as a share of what they should keep, up to 1.

    It is zero if a folded stub has outgrown its place.
    """
    trunk = _Trunk(design)
    return _closest(trunk, trunk.distance_kept)


def is_clean(design: Design) -> bool:
    """Whether every branch is on the board, and far enough from the others to be made."""
    trunk = _Trunk(design)
    return _closest(trunk, trunk.least_distance) >= 1 - NOISE / design.process.rules.gap


def _closest(trunk: _Trunk, wanted: _Distance) -> float:
    design = trunk.design
    placed: dict[int, list[Box]] = {}
    closest = 1.0
    for number in trunk.roots:
        branch, section = design.branches[number], design.sections[number]
        boxes = trunk.boxes_of(number, branch)
        fits = trunk.is_on_board(branch, boxes, 1.0)
        if branch.legs and number in design.stubs:
            leg = leg_length(section, branch, design.process)
            fits = fits and leg >= leg_pitch(section, design.process)
        closest = min(closest, _kept(trunk, number, boxes, placed, wanted) if fits else 0.0)
        placed[number] = boxes
    return closest


def _kept(
    trunk: _Trunk, number: int, boxes: list[Box], placed: dict[int, list[Box]], wanted: _Distance
) -> float:
    """The least distance to a branch already placed on the same side, over the `wanted` one."""
    return min(
        (
            hypot(
                max(a.left - b.right, b.left - a.right, 0),
                max(a.bottom - b.top, b.bottom - a.top, 0),
            )
            / wanted(number, other)
            for other in placed.keys() & trunk.neighbours(number)
            for a in boxes
            for b in placed[other]
            if a.top * b.top > 0 and a.bottom * b.bottom > 0
        ),
        default=inf,
    )
