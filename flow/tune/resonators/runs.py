"""Space mapping for resonators: solves a board, fits the model to that, and tunes on it again.

A detuned narrow filter's response says little by itself. But the sizes that the model needs to give
that response say just which resonator and which gap is off, and by how much.
"""

from collections.abc import Callable, Iterator
from dataclasses import replace
from itertools import count

import numpy as np

from stripflow.board.board import Board
from stripflow.board.design import Design
from stripflow.network.cascade import Cascade
from stripflow.network.limits import judge, least_margin
from stripflow.network.response import Respond
from stripflow.pdk.base.arrays import Complex, Real
from stripflow.place.corrections import Corrections
from stripflow.tune.resonators.margins import (
    Aims,
    apart,
    least_margin_of,
    tuned_to_limits,
)
from stripflow.tune.resonators.ripple import (
    brought_to,
    edge_reflection,
    equal_ripple,
    in_band,
    middle_of,
)
from stripflow.tune.resonators.surrogate import Surrogate, descended, units_of
from stripflow.tune.space_mapping import Run, Solve, margin_to_keep

# In the size of S11. Within this of its promise, a board is near enough for a residual to hold.
_NEAR = 0.25
# As a share of the ripple's S11, which is 0.4 dB; and the least, for the mesh's own steps.
_SETTLED, _LEAST = 0.05, 0.002
_PROGRESS, _MORE_CAUTION = 0.6, 2.0
_BAND_ENDS = 0.5  # As S11/S21.
_MAPPINGS = 2
_STIFFNESS, _ALIKE = 0.05, 0.3  # These keep a size that hardly shows where it was.
_MOST_FACTOR = 1.1  # As a logarithm: a size's error that is larger is a fit gone astray.


def resonator_runs(
    first: Board, aims: Aims, solver: Solve, board_of: Callable[[Design], Board]
) -> Iterator[Run]:
    """Until a solution does what was promised of it."""
    model = Surrogate(first.design)
    acting: dict[str, float] = {}
    promise: Respond = first.response
    promised, is_informed = 0.0, bool(first.solved)
    caution, last_off = 1.0, np.inf
    frequency, ripple = in_band(model.bank), edge_reflection(model)
    for number in count():
        board = board_of(model.design)
        truth = solver(board)
        # Fitted again and again, the factors would drift to explain what the model lacks.
        if number < _MAPPINGS or not is_informed:
            model = _mapped(model, truth)
        corrections = Corrections(1.0, [model.factors])
        board = replace(board, corrected=corrections.applied(board.design), solved=truth)
        verdicts = judge(aims.limits, board.response)
        off = abs(abs(truth(frequency).s[:, 0, 0]) - abs(promise(frequency).s[:, 0, 0])).max()
        # Where the edges are free, only the margins count.
        allowed = _NEAR / 4 if model.bank.is_free else _SETTLED * ripple + _LEAST
        wanted = margin_to_keep(promised)
        astray = max(off / allowed - 1, wanted - least_margin(verdicts) if verdicts else 0.0, 0.0)
        yield Run(board, corrections, verdicts, np.empty(0), astray + (not is_informed))
        if is_informed and not astray:
            return
        # Not before it is needed: a saved layout is solved once, and never tuned.
        acting = acting or equal_ripple(Surrogate(first.corrected or first.design)).section.sizes
        ideal = model.sized({name: size / model.factors[name] for name, size in acting.items()})
        # Steps that overshoot are shortened.
        caution *= _MORE_CAUTION if is_informed and off > _PROGRESS * last_off else 1
        start = _with_residual(model, truth) if is_informed or off < _NEAR else ideal
        if not is_informed:
            start = replace(start, design=ideal.design)
        is_informed, last_off = bool(start.residual), off
        better = tuned_to_limits(ideal, aims, start, caution)
        promise, promised = better, least_margin_of(better, aims.limits)
        model = replace(model, design=better.as_made())


def _with_residual(model: Surrogate, truth: Respond) -> Surrogate:
    known: dict[bytes, Complex] = {}

    def residual(frequency: Real) -> Complex:
        if (key := frequency.tobytes()) not in known:
            known[key] = truth(frequency).s - model.scattering(frequency)
        return known[key]

    return replace(model, residual=residual)


def _mapped(model: Surrogate, truth: Respond) -> Surrogate:
    """With the factors, loss and delay that bring it nearest to `truth`."""
    bank, names = model.bank, list(model.section.sizes)
    middle, z = middle_of(truth, bank), model.section.element.z
    if not model.factors:
        stretched = brought_to(middle, model).section.sizes
        factors = {name: stretched[name] / size for name, size in model.section.sizes.items()}
        model = replace(model, factors=factors)
    frequency = bank.frequency(np.linspace(-1.5, 1.5, 5 * bank.order + 6)) * middle / bank.centre
    wanted = Cascade.of_scattering(truth(frequency).s).waves(z, z)
    ratio = wanted[0] / wanted[1]
    # On the skirts, couplings that the model lacks take over.
    scale = np.hypot(0.5, abs(ratio)) * (1 + abs(ratio) / (3 + 3 * abs(ratio).min()))
    units = np.append(units_of(model), bank.width / 4)
    before = np.append(np.log([model.factors[name] for name in names]), model.loss) / units

    # The inner resonators are alike, and so are their errors and those of the gaps.
    kinds = np.array([name.split()[0] if name != "length 1" else "" for name in (*names, "loss")])
    alike = [kinds == "length", kinds == "gap"]

    def at(point: Real) -> Surrogate:
        *logs, loss = (point * units).tolist()
        return replace(
            model, factors=dict(zip(names, np.exp(logs).tolist(), strict=True)), loss=loss
        )

    def as_polynomial(waves: tuple[Complex, Complex]) -> Real:
        error = (waves[0] / waves[1] - ratio) / scale
        return np.asarray(np.arcsinh(np.concatenate([error.real, error.imag])) / len(error) ** 0.5)

    def in_the_band(waves: tuple[Complex, Complex]) -> Real:
        return apart(waves, wanted, 1.0 if bank.stops else _BAND_ENDS)

    def fit(misfit: Callable[[tuple[Complex, Complex]], Real], start: Real) -> Real:
        def held(point: Real) -> Real:
            moved = point - before
            unlike = (moved[kind] - moved[kind].mean() for kind in alike if kind.any())
            rows = [misfit(at(point).waves(frequency)), _STIFFNESS * moved]
            return np.concatenate([*rows, *(_ALIKE * each for each in unlike)])

        return descended(held, start, -_MOST_FACTOR / units, _MOST_FACTOR / units)

    # The first fit finds its way from afar, but trusts the skirts too much.
    model = at(fit(in_the_band, before if bank.stops else fit(as_polynomial, before)))
    turn = np.angle(np.vdot(model.waves(frequency), wanted))
    return replace(model, delay=model.delay - turn / (4 * np.pi * middle))
