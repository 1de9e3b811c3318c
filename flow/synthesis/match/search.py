"""The best matching network: over topologies and values, and over sizes where counts are free."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import count, islice

from stripflow.network.device import aim_of, is_for_noise
from stripflow.network.elements import Element, Network
from stripflow.pdk.base.errors import InputError
from stripflow.synthesis.match.batch import Batch, Grid, excess
from stripflow.synthesis.match.bounds import pressed_bounds
from stripflow.synthesis.match.descent import polish, race
from stripflow.synthesis.match.double import double_match_starts
from stripflow.synthesis.match.equalizer import equalizer_starts
from stripflow.synthesis.match.goal import POINTS, allowing, gain, return_loss, sample, thinned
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
_FEW_TOPOLOGIES = 100  # So many are all tried again with longer lines; else only the leading ones.
_BEAM = 10  # Designs that the next size grows from; the same trade.
_WORTH_AN_ELEMENT = 0.005  # Of gain: 0.02 dB, which a real element's loss would take back.
_MOST_UNASKED, _MOST_FOR_LIMITS = 6, 8  # Elements; the topologies multiply with each.
_BISECTIONS = 6  # They narrow the sacrifice to 0.05 neper.
# In nepers of mismatch: how much of the band's match may be given up to meet the limits.
_MOST_SACRIFICE = 3.0
# In nepers: limits are aimed past by this, as a peak may lie between the points of the grid.
_SPARE = 1e-3
# In nepers of mismatch to Γopt: nearer than this gains under 0.01 dB of noise figure.
_NEAR_OPTIMUM = -2.5


# In dB of return loss: what lines past a quarter wave must gain, what a bound must cost to be
# named, and what counts as perfect.
_WORTH_LONG_LINES, _WORTH_NAMING, _PERFECT = 1.0, 0.3, 60.0


@dataclass(frozen=True)
class _Found:
    size: int
    elements: tuple[Element, ...]
    mismatch: float
    """The worst in the band, in nepers."""
    meets: bool
    beam: Batch
    """The designs that the next size grows from."""
    design: Batch

    @property
    def gain(self) -> float:
        return gain(self.mismatch)

    @property
    def return_loss(self) -> float:
        return min(return_loss(self.mismatch), _PERFECT)


def search_match(problem: Problem) -> Network:
    """The elements with the highest worst gain in the band, among those that meet the limits."""
    return matches(problem)[0]


def matches(problem: Problem) -> list[Network]:
    """That network and, if it has lines past a quarter wave, the best that is shorter."""
    free = None in counts(problem).values()
    if not free and not least_size(problem):
        raise InputError("the counts leave no element; raise one or leave it out", key="match")
    sizes = _sizes(problem, free)
    short, notes, tried = _fewest(problem, sizes) if free else (next(sizes), [], [])
    networks = [_network(problem, short, notes, tried)]
    lengthened = replace(problem, longest=math.pi)
    if long := _longer(lengthened, short):
        why = (
            f"Lines or stubs are longer than 90° at the upper edge, for a {_figure(problem)} of "
            f"{_shown(long.return_loss)} in place of {_shown(short.return_loss)}."
        )
        kept = notes if short.meets else []
        tried = [long if each is short else each for each in tried]
        networks.insert(0, _network(lengthened, long, kept, tried).noting(why))
    return networks


def _network(problem: Problem, chosen: _Found, why: list[str], tried: list[_Found]) -> Network:
    notes = list(why)
    if tried:
        table = ", ".join(f"{_shown(e.return_loss)} with {e.size}" for e in tried)
        notes.append(
            f"The ideal network's worst {_figure(problem)}, by the number of elements: {table}."
        )
    figures = [("worst_gain", chosen.gain), *((f"gain_with_{e.size}", e.gain) for e in tried)]
    return Network(
        chosen.elements,
        passbands=(problem.band,),
        notes=(*notes, *_holding_back(problem, chosen)),
        claims=tuple(why) if chosen.meets and problem.limits else (),
        figures=tuple(figures),
    )


def _figure(problem: Problem) -> str:
    return "return loss against Γopt" if is_for_noise(problem.load) else "return loss"


def _shown(level: float) -> str:
    return f"{level:.1f} dB" if level < _PERFECT else f"over {_PERFECT:g} dB"


def _longer(problem: Problem, short: _Found) -> _Found | None:
    """As many elements, if longer lines make them clearly better."""
    has_lines = any(each.is_distributed for each in short.elements)
    if problem.angle or not has_lines or (short.meets and short.return_loss == _PERFECT):
        return None
    grid = sample(problem)
    space = Space(problem, grid[:POINTS])
    listed = _listed(problem, short.size, _FEW_TOPOLOGIES) or space.topologies(short.beam)
    starts = short.beam + space.scattered(listed, max(_LEAST_STARTS // len(listed), _LEAST_EACH))
    long = _best(starts, space, grid, short.size)
    gained = long.return_loss - short.return_loss >= _WORTH_LONG_LINES
    is_long = max(each.delay for each in long.elements) * problem.band[1] > 0.25
    return (
        long
        if is_long and (long.meets > short.meets or (long.meets == short.meets and gained))
        else None
    )


def _holding_back(problem: Problem, found: _Found) -> Iterator[str]:
    """A note for each bound that the design lies on, and would do better without."""
    if found.return_loss == _PERFECT:
        return
    band = sample(problem)[:POINTS]

    def polished(own: Problem) -> float:
        best = _polish(found.design, Space(own, band), band)
        return min(return_loss(_worst(best[:1], band)), _PERFECT)

    for bound, eased in pressed_bounds(problem, found.elements):
        if (gained := polished(eased) - polished(problem)) >= _WORTH_NAMING:
            yield f"{bound} holds the match back; a quarter more room would gain {gained:.1f} dB."


def _fewest(problem: Problem, sizes: Iterator[_Found]) -> tuple[_Found, list[str], list[_Found]]:
    """The design to take, why, and all that were tried."""
    tried = [next(sizes)]
    while problem.limits:
        if (last := tried[-1]).meets:
            if is_for_noise(problem.load):
                break  # The limits say nothing of the noise, which more elements may lower.
            why = f"The fewest ideal elements found to meet the requirements: {last.size}."
            return last, [why], [*tried, next(sizes)]
        if last.size >= _MOST_FOR_LIMITS:
            why = (
                f"No network of up to {last.size} elements was found that meets the requirements; "
                "this one has the best gain. Narrow the band or ease them."
            )
            return max(tried, key=lambda each: round(each.gain, 3)), [why], tried
        tried.append(next(sizes))
    for at in count(len(tried) - 1):
        # Two ahead, because a resonator takes two elements and the first alone may gain nothing.
        here = tried[at]
        tried += islice(sizes, at + (2 if here.size >= _MOST_UNASKED - 1 else 3) - len(tried))
        ahead = [each for each in tried[at + 1 :] if each.size <= _MOST_UNASKED and each.meets]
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
    least = max(least_size(problem) + (problem.dc_block and counts(problem)["parts"] is None), 1)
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
    problem = replace(problem, load=aim_of(problem.load))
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
    for_noise = is_for_noise(problem.load)
    if problem.limits and (for_noise or not plain) and _worst(best, limits) > 0:
        least = max(_worst(best, band), _NEAR_OPTIMUM) if for_noise else _worst(best, band)
        loose = allowing(band, least + _MOST_SACRIFICE) + limits
        rivals = _race(starts + finalists, space, loose)
        beam += rivals[:_BEAM]
        best = _steered(rivals, space, grid, least) or best
    meets = not problem.limits or _worst(best, limits) <= 0
    return _Found(size, space.elements(best), _worst(best, band), meets, beam, best)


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
