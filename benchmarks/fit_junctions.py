"""Fits the models of steps, ends and junctions to the planar solver, and prints their constants.

It takes 7 minutes or so. The shapes are random, and none is a board of `em_cases`: those check
the result against openEMS. With no loss and copper of no thickness, sizes count in heights.
"""

from collections.abc import Sequence
from itertools import chain
from types import ModuleType

import numpy as np
from junction_shapes import (
    Sample,
    Swept,
    free_edges,
    junction,
    open_end,
    short_section,
    step,
    swept_section,
    swept_short,
    swept_stubs,
    via_row,
)
from scipy.optimize import least_squares
from scipy.stats import qmc

from stripflow.pdk.base.arrays import Real, Value
from stripflow.pdk.models import discontinuities, junctions

ER, LINES, ARMS = (2.2, 10.2), (0.3, 7.0), (0.3, 14.0)
# εr, the line's width, how much wider the section is, and its length.
SECTIONS = ER, (0.3, 3), (2, 16), (0.4, 6)


def spread(count: int, *ranges: tuple[float, float], seed: int = 0) -> list[list[float]]:
    """Points that fill these ranges evenly on a log scale, the same on every run."""
    shares = qmc.Halton(len(ranges), seed=seed).random(count)
    return np.exp(qmc.scale(shares, *np.log(ranges).T)).round(2).tolist()


def fit(module: ModuleType, samples: Sequence[Sample], **guesses: Value) -> None:
    """Leaves the module with the constants that fit best, for the fits that build on them."""
    ends = np.cumsum([np.size(guess) for guess in guesses.values()])

    def misfit(values: Real) -> Real:
        for name, own in zip(guesses, np.split(values, ends[:-1]), strict=True):
            setattr(module, name, tuple(own.tolist()) if own.size > 1 else own.item())
        return residuals(samples)

    # The loss keeps the few points beside a sharp resonance from ruling a sweep.
    misfit(least_squares(misfit, np.hstack(list(guesses.values())), loss="soft_l1").x.round(3))
    for name in guesses:
        print(f"{name} = {getattr(module, name)}")


def residuals(samples: Sequence[Sample]) -> Real:
    return np.hstack([(each.modelled() - each.solved) / each.unit for each in samples])


def report(what: str, samples: Sequence[Sample], unit: str = "h") -> None:
    errors = residuals(samples)
    print(
        f"    {len(samples):3} {what:<44}mean {errors.mean():+.3f}, rms "
        f"{np.sqrt(np.mean(errors**2)):.3f}, worst {errors[abs(errors).argmax()]:+.3f} {unit}",
        flush=True,
    )


def report_figures(what: str, sweeps: Sequence[Swept]) -> None:
    found = zip(*(each.figures() for each in sweeps), strict=True)
    for figure, each in zip(("3 dB", "notch"), found, strict=True):
        samples = list(chain(*each))
        if kept := [sample for sample in samples if np.isfinite(sample.modelled())]:
            report(f"{what}: {figure}", kept, "%")
        if missed := len(samples) - len(kept):
            print(f"    {missed:3} {what}: the model has no {figure}")


def fit_steps() -> None:
    steps = [step(*sizes) for sizes in spread(16, ER, (1.5, 14), (0.1, 0.8))]
    sections = [short_section(*sizes) for sizes in spread(20, *SECTIONS)]
    fits = {"inductance": {"STEP_REACH": 1}, "fringe": {"STEP_FRINGE": (1, 1), "SHORT_FRINGE": 0}}
    for number, (what, guesses) in enumerate(fits.items()):
        fit(discontinuities, [each[number] for each in steps + sections], **guesses)
        report(f"steps: {what}", [each[number] for each in steps])
        report(f"short sections: {what}", [each[number] for each in sections])


def fit_ends() -> None:
    ends = [open_end(*sizes) for sizes in spread(12, ER, ARMS)]
    fit(discontinuities, ends, OPEN_END=1)
    report("open ends", ends)
    rows = [via_row(*sizes) for sizes in spread(24, ER, (0.2, 1.2), (0.3, 9))]
    fit(discontinuities, rows, VIA_REACH=(0, 0, 0), VIA_RETARDATION=0)
    report("rows of vias", rows)


def fit_stars() -> None:
    sizes = spread(32, ER, LINES, ARMS)
    tees = [junction(er, w, w, arm) for er, w, arm in sizes]
    crosses = [junction(er, w, w, arm, arm) for er, w, arm in sizes[:16]]
    guesses = {"SPILL": (1, 1), "FACING_SPILL": 1, "TEE_LEG": (1, 0, 0), "CROSS_LINK": (1, 0, 0)}
    fit(junctions, tees + crosses, **guesses)
    report("tees", tees)
    report("crosses", crosses)
    edges = [free_edges(*each) for each in sizes]
    edges += [free_edges(*each, each[-1]) for each in sizes[:16]]
    fit(junctions, edges, CORNER=1)
    report("tees and crosses: fringe", edges)
    unequal = [junction(er, w, w, *arms) for er, w, *arms in spread(8, ER, LINES, ARMS, ARMS)]
    report("unequal crosses, not fitted", unequal)
    narrowed = [
        junction(er, w, round(share * w, 2), arm)
        for er, w, share, arm in spread(16, ER, (1.5, 7), (0.15, 0.7), ARMS)
    ]
    fit(junctions, narrowed, NARROWING=(1, 1))
    report("tees between unequal lines", narrowed)


def stubs_of(seed: int) -> dict[str, list[Swept]]:
    line, long, squat = (0.5, 4), (1, 4), (0.5, 1)
    kinds = {
        "long stubs": spread(24, ER, line, (1, 14), (2, 6), seed=seed),
        "square stubs": spread(12, ER, line, (4, 14), (1, 2), seed=seed),
        "squat stubs": spread(24, ER, line, (6, 14), squat, seed=seed),
        "crosses": spread(12, ER, line, (2, 14), long, long, seed=seed),
    }
    found = {kind: [swept_stubs(*sizes) for sizes in each] for kind, each in kinds.items()}
    shorted = spread(24, ER, line, (1, 10), (1.5, 6), seed=seed)
    return found | {"shorted stubs": [swept_short(*sizes) for sizes in shorted]}


def fit_stubs() -> None:
    samples = [each.sample() for each in chain(*stubs_of(seed=0).values())]
    fit(junctions, samples, STEM=(1 / 6, 0), RETARDATION=(0, 0, 0), TRANSVERSE=(1, 1))
    report("stubs and crosses: phase", samples, "%")
    for kind, sweeps in stubs_of(seed=1).items():
        report_figures(f"other {kind}, not fitted", sweeps)


def main() -> None:
    """Each fit starts from plain guesses, so the result owes nothing to the source's values."""
    fit_steps()
    fit_ends()
    fit_stars()
    fit_stubs()
    sections = [swept_section(*sizes) for sizes in spread(20, *SECTIONS, seed=1)]
    report_figures("other short sections, not fitted", sections)


if __name__ == "__main__":
    main()
