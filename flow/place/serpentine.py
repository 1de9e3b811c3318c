"""Lays a straight chain of parts in rows of a given length, each clear of those below it.

The walk starts at port 2, on the left edge, so that only port 1's feed has to grow to reach an
edge: port 2's may be part of a match.
"""

from bisect import bisect_left, bisect_right
from dataclasses import dataclass, replace
from functools import cache
from itertools import accumulate
from typing import NamedTuple

import numpy as np

from stripflow.board.assembly import assemble
from stripflow.board.design import Corner, Design, Recipe
from stripflow.board.outline import board_round, margin_of
from stripflow.parts.geometry import NOISE, Box, Pose
from stripflow.parts.line import Line
from stripflow.parts.part import boxes_with_arms
from stripflow.pdk.base.grid import on_grid, rounded
from stripflow.pdk.base.progress import tick

# Two SMA plugs side by side, with room for a wrench.
_CONNECTOR_PITCH = 13e-3
_BOXES_AT_ONCE = 256  # Those of a usual board; all pairs of a long one would fill the memory.


class _Site(NamedTuple):
    """A stretch of the path on which a corner may lie."""

    start: float
    end: float
    part: int
    section: int
    arm: float


class _Copper(NamedTuple):
    box: Box
    part: int
    run: int
    is_branch: bool = False


@dataclass(frozen=True)
class Serpentine:
    design: Design
    size: tuple[float, float]
    copper: tuple[_Copper, ...]

    def is_clear(self) -> bool:
        """Whether all copper keeps its distance from that of other straight runs."""
        process = self.design.process
        left, bottom, right, top = np.array([each.box for each in self.copper]).T
        part, run, is_branch = np.array([(c.part, c.run, c.is_branch) for c in self.copper]).T
        for start in range(0, len(part), _BOXES_AT_ONCE):
            own = np.s_[start : start + _BOXES_AT_ONCE, None]
            apart = np.hypot(
                np.maximum(np.maximum(left[own] - right, left - right[own]), 0),
                np.maximum(np.maximum(bottom[own] - top, bottom - top[own]), 0),
            )
            runs = abs(run[own] - run)
            round_a_corner = np.where(part[own] == part, 0, process.neighbour_spacing)
            passing = (runs == 1) & ~np.logical_and(is_branch[own], is_branch)
            needed = np.select([runs == 0, passing], [0, round_a_corner], process.run_spacing)
            if np.any(apart < needed - NOISE):
                return False
        return True


class Path:
    """A design's parts in a row, from port 2 to port 1."""

    def __init__(self, design: Design) -> None:
        self.design = replace(design, corners=(), extra_feed=0.0)
        self.parts = assemble(self.design)[::-1]
        self.starts = list(accumulate((part.length for part in self.parts), initial=0.0))
        self.length = self.starts[-1]
        self.boxes = [
            [Pose(part.length, 0, 2).box(box) for box in boxes_with_arms(part)]
            for part in self.parts
        ]
        self.reach = max(max(box.top, -box.bottom) for boxes in self.boxes for box in boxes)
        self.margins = [margin_of(part, design.process) for part in self.parts]
        # Many recipes lead to the same rows.
        self._run = cache(self._walk)
        self._last_run = cache(self._walk_to_edge)
        self._feed_length = sum(part.length for part in design.entrances[0].inward())
        self._junctions = {number for number, part in enumerate(self.parts) if part.arms()}
        self.sites: list[_Site] = []
        for number, part in enumerate(self.parts):
            if isinstance(part, Line) and part.section is not None:
                arm = design.process.bend(part.width).arm
                start = self.starts[number] + arm + self._keep(number - 1)
                end = self.starts[number + 1] - arm - self._keep(number + 1)
                if start <= end:
                    self.sites.append(_Site(start, end, number, part.section, arm))

    def _keep(self, neighbour: int) -> float:
        """From a bend to the next part. A stub there would run beside the bent line."""
        process = self.design.process
        is_stub = neighbour in self._junctions
        return (process.run_spacing if is_stub else process.neighbour_spacing) + 4e-6

    def width_at(self, site: _Site) -> float:
        return self.parts[site.part].widths[0]

    def fold(self, recipe: Recipe) -> Serpentine | None:
        """None where the lines that may be bent do not lie where rows must turn."""
        tick()
        sites = [site for site in self.sites if self.width_at(site) <= recipe.widest + NOISE]
        corners: list[tuple[float, _Site, int]] = []
        copper: list[_Copper] = []
        pose, done, free = Pose(), 0.0, 0.0
        while not self._ends_in_row(pose, done, recipe):
            turn = 1 if pose.heading == 0 else -1
            turns = []
            for first in self._row_ends(sites, done + self._room(pose, recipe), free):
                row = self._run(pose, done, first[0], len(corners))
                corner = pose.then(Pose(first[0] - done, 0, turn % 4))
                if second := self._next_row(sites, first, corner, turn, row, recipe):
                    turns.append((first, second, row, corner))
            if not turns:
                return None
            first, second, row, pose = min(turns, key=lambda each: each[1][0] - each[0][0])
            copper += row + self._run(pose, first[0], second[0], len(corners) + 1)
            pose = pose.then(Pose(second[0] - first[0], 0, turn % 4))
            corners += [(*first, turn), (*second, turn)]
            done, free = second[0], second[0] + second[1].arm
        return self._finished(recipe, corners, copper, pose, done)

    def _row_ends(self, sites: list[_Site], limit: float, free: float) -> list[tuple[float, _Site]]:
        """The last place for a corner, and an earlier one that keeps the U-turn in one line."""
        site = next((site for site in reversed(sites) if site.start <= limit), None)
        if site is None:
            return []
        places = [min(site.end, limit)]
        pitch = self.design.process.run_spacing + 2 * self.reach
        if site.start <= site.end - pitch < places[0]:
            places.append(site.end - pitch)
        return [(rounded(place - 1e-6), site) for place in places if place - site.arm >= free]

    def _room(self, pose: Pose, recipe: Recipe) -> float:
        return recipe.right - pose.x if pose.heading == 0 else pose.x - recipe.left

    def _ends_in_row(self, pose: Pose, done: float, recipe: Recipe) -> bool:
        edge = (
            recipe.right + self.design.process.edge_margin - pose.x if pose.heading == 0 else pose.x
        )
        return self.length - done <= edge + NOISE

    def _next_row(
        self,
        sites: list[_Site],
        first: tuple[float, _Site],
        pose: Pose,
        turn: int,
        row: list[_Copper],
        recipe: Recipe,
    ) -> tuple[float, _Site] | None:
        """The nearest second corner of a U-turn from which the next row clears this one."""
        spacing = self.design.process.run_spacing
        rise = max(2 * first[1].arm, spacing)
        while second := _first_after(sites, first[0] + rise):
            rise = second[0] - first[0]
            start = pose.then(Pose(rise, 0, turn % 4))
            end = second[0] + self._room(start, recipe)
            lift = 0.0
            if self._ends_in_row(start, second[0], recipe):
                end = self.length
                above = self._last_run(start, second[0], 0, _edge(start, second[0], end, row))
                if start.heading == 2 and all(self.design.launches):
                    lift = _CONNECTOR_PITCH - start.y
            else:
                above = self._run(start, second[0], min(end, self.length), 0)
            for (left, bottom, right, _), _, _, _ in above:
                for lower, _, _, _ in row:
                    if left < lower.right + spacing and lower.left < right + spacing:
                        lift = max(lift, lower.top + spacing - bottom)
            if lift <= NOISE:
                return second
            rise += lift + 2e-6
        return None

    def _walk(self, pose: Pose, start: float, end: float, run: int) -> list[_Copper]:
        """The copper from `start` to `end` along the path, with the corners that end it."""
        copper = []
        first = max(bisect_right(self.starts, start) - 1, 0)
        for number in range(first, min(bisect_left(self.starts, end), len(self.parts))):
            offset = self.starts[number] - start
            for left, bottom, right, top in self.boxes[number]:
                left, right = left + offset, right + offset
                if self.parts[number].is_uniform:
                    left = left if left >= -NOISE else -top
                    right = right if right <= end - start + NOISE else end - start + top
                box = pose.box(Box(left, bottom, right, top))
                copper.append(_Copper(box, number, run, number in self._junctions))
        return copper

    def _walk_to_edge(self, pose: Pose, start: float, run: int, extra: float) -> list[_Copper]:
        """As `_walk`, with the launch moved out by a longer feed."""
        moved = Pose(*Pose(heading=pose.heading).point(extra, 0))
        entrance = self.design.entrances[0]
        first_moved = self.length - self._feed_length - NOISE
        copper = [
            each._replace(box=moved.box(each.box))
            if self.starts[each.part] >= first_moved
            else each
            for each in self._run(pose, start, self.length, run)
        ]
        if extra > 0:
            feed = Box.along(first_moved - start, first_moved - start + extra, entrance.width)
            copper.append(_Copper(pose.box(feed), copper[0].part, run))
        return copper

    def _finished(
        self,
        recipe: Recipe,
        corners: list[tuple[float, _Site, int]],
        copper: list[_Copper],
        pose: Pose,
        done: float,
    ) -> Serpentine | None:
        margin = self.design.process.edge_margin
        right = max((each.box.right + margin for each in copper), default=0.0)
        reached = pose.point(self.length - done, 0)[0]
        extra = on_grid(max(right - reached, 0.0) if pose.heading == 0 else reached)
        copper = copper + self._last_run(pose, done, len(corners), extra)
        # A last row that heads for the left edge ends there.
        inner = range(1, len(corners) + 1 if pose.heading == 0 else len(corners))
        if any(each.run in inner and each.box.left < margin - NOISE for each in copper):
            return None
        end = Pose(reached + extra, heading=pose.heading)
        boxes = ((each.box, self.margins[each.part]) for each in copper)
        edges = board_round(boxes, end, self.design.process)
        design = replace(
            self.design,
            corners=tuple(self._corner(*corner) for corner in reversed(corners)),
            extra_feed=extra,
            recipe=recipe if corners else None,
        )
        return Serpentine(design, (edges.right, edges.top - edges.bottom), tuple(copper))

    def _corner(self, position: float, site: _Site, turn: int) -> Corner:
        """As seen from port 1."""
        share = (self.starts[site.part + 1] - position) / self.parts[site.part].length
        return Corner(site.section, share, -turn)


def _edge(pose: Pose, start: float, end: float, row: list[_Copper]) -> float:
    """About how much the last row's feed must grow to reach the board's edge."""
    reached = pose.point(end - start, 0)[0]
    if pose.heading == 2:
        return reached
    return max(max(each.box.right for each in row) - reached, 0.0)


def _first_after(sites: list[_Site], limit: float) -> tuple[float, _Site] | None:
    site = next((site for site in sites if site.end >= limit), None)
    return (rounded(max(site.start, limit) + 1e-6), site) if site else None
