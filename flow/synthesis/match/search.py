"""The best matching network: over topologies and values, and over sizes where counts are free."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import count, islice

from stripflow.network.elements import Element, Network
from stripflow.pdk.base.errors import InputError
from stripflow.synthesis.match.batch import Batch, Grid, excess
from stripflow.synthesis.match.descent import polish, race
from stripflow.synthesis.match.double import double_match_starts
from stripflow.synthesis.match.equalizer import equalizer_starts
from stripflow.synthesis.match.goal import POINTS, allowing, gain, sample, thinned
from stripflow.synthesis.match.problem import Problem
from stripflow.synthesis.match.space import Space
from stripflow.synthesis.match.topologies import Topology, counts, least_size, topologies

# Random starts at one size: for each topology, and in all. Time against the best design.
_USUAL_EACH, _LEAST_EACH = 12, 2
_LEAST_STARTS, _MOST_STARTS = 250, 2000
# Past this many topologies, a size is reached only by insertion into the best of the size before.
_MOST_TOPOLOGIES = 2000
# Where insertion gives starts too, this share of the random ones is enough.
_SHARE_WHEN_GROWING = 0.3
_BEAM = 10  # Designs that the next size grows from; the same trade.
_WORTH_AN_ELEMENT = 0.005  # Of gain: 0.02 dB, which a real element's loss would take back.
_MOST_UNASKED, _MOST_FOR_LIMITS = 6, 8  # Elements; the topologies multiply with each.
_BISECTIONS = 6  # They narrow the sacrifice to 0.05 neper.
# In nepers of mismatch: how much of the band's match may be given up to meet the limits.
_MOST_SACRIFICE = 3.0
# In nepers: limits are aimed past by this, as a peak may lie between the points of the grid.
_SPARE = 1e-3


@dataclass(frozen=True)
class _Found:
    size: int
    elements: tuple[Element, ...]
    gain: float
    meets: bool
    beam: Batch
    """The designs that the next size grows from."""


def search_match(problem: Problem) -> Network:
    """The elements with the highest worst gain in the band, among those that meet the limits."""
    free = None in counts(problem).values()
    if not free and not least_size(problem):
        raise InputError("the counts leave no element; raise one or leave it out", key="match")
    sizes = _sizes(problem, free)
    chosen, notes, tried = _fewest(problem, sizes) if free else (next(sizes), [], [])
    claims = tuple(notes) if chosen.meets and problem.limits else ()
    if tried:
        table = ", ".join(f"{each.gain:.3f} with {each.size}" for each in tried)
        notes.append(f"The ideal network's worst gain, by the number of elements: {table}.")
    figures = [("worst_gain", chosen.gain), *((f"gain_with_{e.size}", e.gain) for e in tried)]
    return Network(
        chosen.elements,
        passbands=(problem.band,),
        notes=tuple(notes),
        claims=claims,
        figures=tuple(figures),
    )


def _fewest(problem: Problem, sizes: Iterator[_Found]) -> tuple[_Found, list[str], list[_Found]]:
    """The design to take, why, and all that were tried."""
    tried = [next(sizes)]
    while problem.limits:
        if (last := tried[-1]).meets:
            why = f"The fewest ideal elements found to meet the requirements: {last.size}."
            return last, [why], [*tried, next(sizes)]
        if last.size >= _MOST_FOR_LIMITS:
            why = (
                f"No network of up to {last.size} elements was found that meets the requirements; "
                "this one has the best gain. Narrow the band or ease them."
            )
            return max(tried, key=lambda each: round(each.gain, 3)), [why], tried
        tried.append(next(sizes))
    for at in count():
        # Two ahead, because a resonator takes two elements and the first alone may gain nothing.
        here = tried[at]
        tried += islice(sizes, at + (2 if here.size >= _MOST_UNASKED - 1 else 3) - len(tried))
        ahead = [each for each in tried[at + 1 :] if each.size <= _MOST_UNASKED]
        if all(e.gain - here.gain < (e.size - here.size) * _WORTH_AN_ELEMENT for e in ahead):
            break
    why = (
        f"Elements are added while each gains {_WORTH_AN_ELEMENT}, up to {_MOST_UNASKED}; "
        "give counts or a [[require]] table for another size."
    )
    return here, [why], tried


def _sizes(problem: Problem, free: bool) -> Iterator[_Found]:
    """The best design of each size that the counts allow, from the smallest."""
    grid = sample(problem)
    space = Space(problem, grid[:POINTS])
    least = max(least_size(problem), 1)
    direct = _listed(problem, least, _MOST_TOPOLOGIES)
    beam = None
    for size in count(least if direct else 1):
        share = 1.0 if size == least and not (free and size < 3) else _SHARE_WHEN_GROWING
        starts = space.adopted(_published(problem) if size == least_size(problem) else [], size)
        if beam:
            starts += space.grown(beam)
        if listed := _listed(problem, size, round(_MOST_TOPOLOGIES * share**2)):
            total = share * min(max(_USUAL_EACH * len(listed), _LEAST_STARTS), _MOST_STARTS)
            starts += space.scattered(listed, max(round(total / len(listed)), _LEAST_EACH))
        if size < least:
            beam = _race(starts, space, grid[:POINTS])[:_BEAM]
            continue
        found = _best(starts, space, grid, size)
        beam = found.beam
        yield found


def _listed(problem: Problem, size: int, most: int) -> list[Topology]:
    """All the topologies, or none if there are too many."""
    listed = list(islice(topologies(problem, size), most + 1))
    return listed if len(listed) <= most else []


def _published(problem: Problem) -> list[tuple[Element, ...]]:
    return [each.elements for each in equalizer_starts(problem) + double_match_starts(problem)]


def _best(starts: Batch, space: Space, grid: Grid, size: int) -> _Found:
    band, limits = grid[:POINTS], grid[POINTS:]
    finalists = _race(starts, space, band)
    finalists = _race(space.rearranged(finalists[:_BEAM]) + finalists, space, band)
    best = _polish(finalists, space, band)[:1]
    beam = best + finalists[:_BEAM]
    problem = space.problem
    # A ceiling on the whole band asks for nothing but the maximin design.
    plain = all(each.kind != "min_loss" and each.edges == problem.band for each in problem.limits)
    if not plain and _worst(best, limits) > 0:
        least = _worst(best, band)
        loose = allowing(band, least + _MOST_SACRIFICE) + limits
        rivals = _race(starts + finalists, space, loose)
        beam += rivals[:_BEAM]
        best = _steered(rivals, space, grid, least) or best
    meets = not problem.limits or _worst(best, limits) <= 0
    return _Found(size, space.elements(best), gain(_worst(best, band)), meets, beam)


def _steered(rivals: Batch, space: Space, grid: Grid, least: float) -> Batch | None:
    """The best in the band that meets the limits, by bisecting what the band may be allowed."""
    band, limits = grid[:POINTS], grid[POINTS:]
    best, level = None, least + _MOST_SACRIFICE
    for _ in range(_BISECTIONS + 1):
        both = allowing(band, level) + limits
        if best:
            rivals = _race(rivals + best, space, both)
        trial = _polish(rivals, space, both)[:1]
        if _worst(trial, limits) <= -_SPARE:
            best = trial
        elif best:
            least = level
        else:
            return None
        level = (least + _worst(best, band)) / 2
    return best


def _race(starts: Batch, space: Space, grid: Grid) -> Batch:
    return race(starts, space, grid[thinned(grid, 9 + 2 * starts.kinds.shape[1])])


def _polish(batch: Batch, space: Space, grid: Grid) -> Batch:
    return polish(batch, space, grid, thinned(grid, 41))


def _worst(design: Batch, grid: Grid) -> float:
    return float(excess(design, grid).max())
