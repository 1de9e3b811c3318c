"""Covers copper of any shape with a few large rectangles. Coordinates are whole nanometres."""

import math
from itertools import pairwise

import klayout.db as kdb
import numpy as np
from scipy import ndimage

from stripflow.pdk.base.arrays import Flags, Indices


def squared(copper: kdb.Region, step: int) -> kdb.Region:
    """With each slanted or curved edge replaced by stairs outside it, of at most about `step`."""
    cover = copper.dup()
    for polygon in copper.each():
        holes = (polygon.each_point_hole(hole) for hole in range(polygon.holes()))
        for contour in (polygon.each_point_hull(), *holes):
            for run in _slanted_runs([point.dup() for point in contour], step):
                first, last = run[0], run[-1]
                # KLayout's contours have the copper on their right.
                rises = (last.x > first.x) == (last.y > first.y)
                corner = kdb.Point(first.x, last.y) if rises else kdb.Point(last.x, first.y)
                cover.insert(kdb.Polygon([*run, corner]))
                cover.insert(kdb.Polygon([first, corner, last]))
    return cover.merged()


def _slanted_runs(points: list[kdb.Point], step: int) -> list[list[kdb.Point]]:
    """Each keeps to one quadrant of directions, and is at most `step` across."""
    runs: list[list[kdb.Point]] = []
    heading = None
    for start, end in pairwise([*points, points[0]]):
        way = end - start
        before, heading = heading, (np.sign(way.x), np.sign(way.y))
        if not all(heading):
            continue
        count = math.ceil(min(abs(way.x), abs(way.y)) / step)
        for one, other in pairwise(start + way * (n / count) for n in range(count + 1)):
            span = other - runs[-1][0] if before == heading else None
            if span and min(abs(span.x), abs(span.y)) <= step:
                runs[-1].append(other)
            else:
                runs.append([one, other])
            before = heading
    return runs


def blocks_of(cover: kdb.Region) -> list[kdb.Box]:
    """From each inner corner, the copper is cut across by the shorter way."""
    return [block for polygon in sorted(each.dup() for each in cover) for block in _cut(polygon)]


def _cut(polygon: kdb.Polygon) -> list[kdb.Box]:
    edges = np.array([(edge.x1, edge.y1, edge.x2, edge.y2) for edge in polygon.each_edge()])
    xs, ys = np.unique(edges[:, ::2]), np.unique(edges[:, 1::2])
    crossings = np.zeros((len(xs), len(ys) - 1), int)
    for x, *ends in edges[edges[:, 0] == edges[:, 2]][:, [0, 1, 3]]:
        crossings[np.searchsorted(xs, x), slice(*np.searchsorted(ys, sorted(ends)))] += 1
    inside = np.pad(np.cumsum(crossings, axis=0)[:-1] % 2 == 1, 1)
    # Even places are grid lines, which are copper between copper, and odd ones lie between them.
    doubled = inside.repeat(2, axis=0).repeat(2, axis=1).astype(int)
    around = doubled[:-1, :-1] + doubled[1:, :-1] + doubled[:-1, 1:] + doubled[1:, 1:]
    around = around[1:-1, 1:-1]
    solid = around == 4
    whole = solid.copy()
    for i, j in np.argwhere(around == 3):
        along_x, along_y = _reach(solid[:, j], i), _reach(solid[i], j)
        if np.ptp(xs[along_x // 2]) < np.ptp(ys[along_y // 2]):
            whole[slice(*along_x), j] = False
        else:
            whole[i, slice(*along_y)] = False
    found = ndimage.find_objects(ndimage.label(whole)[0])
    return [
        kdb.Box(*map(int, (xs[x.start // 2], ys[y.start // 2], xs[x.stop // 2], ys[y.stop // 2])))
        for x, y in found
    ]


def _reach(solid: Flags, at: int) -> Indices:
    """The two ends of the run of copper that starts at this place."""
    gaps = np.flatnonzero(~solid)
    place = np.searchsorted(gaps, at)
    return gaps[place : place + 2] if solid[at + 1] else gaps[place - 1 : place + 1]
