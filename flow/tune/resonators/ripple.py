"""Tunes a model of resonators to its ideal response: equal ripple, between the right edges.

A lossless filter that is the same from both ends has a real characteristic K = S11 / jS21. That is
all but a polynomial in the sizes, so a fit to it finds its way from several bandwidths off.
"""

from dataclasses import replace

import numpy as np

from stripflow.network.analysis import cascade_of
from stripflow.network.bank import Bank
from stripflow.network.response import Respond
from stripflow.pdk.base.arrays import Real
from stripflow.tune.resonators.surrogate import Surrogate, fitted

_LEAST_REACH = 0.12  # Of the centre: further than first sizes are off.
_SCAN = np.linspace(-1, 1, 121)
# Of the width, as tan δ. With the first, a detuned filter still shows where it lies.
_BLUR, _DAMPED = 0.15, 3.0
_ROUGH, _ENOUGH = 0.2, 0.005  # Of a fit. The second is about 0.1 dB of return loss.
_SKIRT = 2.0  # As K: 7 dB down.


def surroundings(bank: Bank) -> Real:
    """Frequencies among which an untuned board has its band."""
    return np.asarray(bank.centre * np.exp(max(_LEAST_REACH, 1.2 * bank.width) * _SCAN))


def in_band(bank: Bank) -> Real:
    """Four points to each ripple."""
    if bank.stops:
        return np.asarray(bank.frequency(np.linspace(-1.5, 1.5, 6 * bank.order + 1)))
    return np.asarray(bank.frequency(-np.cos(np.linspace(0, np.pi, 4 * bank.order + 1))))


def edge_reflection(model: Surrogate) -> float:
    element = model.section.element
    cascade = cascade_of([element], np.array(model.bank.edges[0]))
    return float(abs(cascade.waves(element.z, element.z)[0]))


def middle_of(respond: Respond, bank: Bank) -> float:
    frequency = surroundings(bank)
    response = respond(frequency)
    weights = abs(response.reflection) ** 6 if bank.stops else response.gain**2
    return float(np.exp(np.average(np.log(frequency), weights=weights)))


def brought_near(model: Surrogate) -> Surrogate:
    """With its band about where it should be."""
    for _ in range(3):
        blurred = replace(model, is_lossless=False, loss=_BLUR * model.bank.width)
        model = model.stretched(middle_of(blurred, model.bank) / model.bank.centre)
    return model


def equal_ripple(start: Surrogate, slack: float = 1.0) -> Surrogate:
    """As it would be with no loss. `slack` is that of `fitted`."""
    lossless = replace(start, is_lossless=True, residual=None)
    tuned = (_notched if start.bank.stops else _passing)(lossless, slack)
    return replace(start, design=tuned.design)


def _passing(model: Surrogate, slack: float) -> Surrogate:
    bank = model.bank
    # Where a Chebyshev response touches its ripple.
    x = -np.cos(np.linspace(0, np.pi, bank.order + 1))
    # Without a point on each skirt, a far wider filter would pass for a near miss.
    outward = np.geomspace(1.05, 8, 60)
    skirt = outward[np.argmin(abs(abs(_ideal(model, bank.frequency(outward))) - _SKIRT))]
    frequency = bank.frequency(np.array([-skirt, *x, skirt]))
    wanted = _ideal(model, frequency)
    wanted *= np.sign(wanted[-1]) * _sign(model)
    if not model.factors:
        model = _through(model, frequency, wanted, slack, _ROUGH)
    wanted = wanted[1:-1]
    model = _through(model, frequency[1:-1], wanted, slack, _ENOUGH)
    if np.allclose(abs(wanted), abs(wanted[0])):
        model = _through(model, _extremes(model, x, wanted), wanted, slack, _ENOUGH)
    return model


def _sign(model: Surrogate) -> float:
    """Of K above the band, which each coupling's phase has a say in.

    On the skirts a transmission zero could hide it, but under a heavy loss K is its leading term.
    """
    bank = model.bank
    damped = replace(model, is_lossless=False, loss=min(_DAMPED * bank.width, 0.5))
    reflection, transmission = damped.waves(np.array([bank.centre]))
    return float(np.sign((reflection / transmission * 1j ** (bank.order - 1)).real.item()))


def _through(
    model: Surrogate, frequency: Real, wanted: Real, slack: float, enough: float
) -> Surrogate:
    unit = 3 * edge_reflection(model)

    def misfit(trial: Surrogate) -> Real:
        found = _characteristic(trial, frequency)
        return np.asarray(np.arcsinh(found / unit) - np.arcsinh(wanted / unit))

    return fitted(model, misfit, slack, enough)


def _extremes(model: Surrogate, x: Real, wanted: Real) -> Real:
    """A wide band is lopsided, so its ripples lie beside the prototype's (Remez's exchange)."""
    reach = np.minimum(np.diff(x)[:-1], np.diff(x)[1:])[:, None] / 2
    near = model.bank.frequency(x[1:-1, None] + reach * np.linspace(-1, 1, 15))
    found = _characteristic(model, near.ravel()).reshape(near.shape) * wanted[1:-1, None]
    low, high = model.bank.edges
    return np.array([low, *near[np.arange(len(near)), found.argmax(axis=1)], high])


def _notched(model: Surrogate, slack: float) -> Surrogate:
    """Each resonator makes a notch of its own, so each is tuned alone."""
    section = model.section
    sizes: dict[str, float] = {}
    for n, own in enumerate(zip(section.lengths, section.gaps, strict=True)):
        names = {f"{size} 1": f"{size} {n + 1}" for size in ("length", "gap")}
        bank = replace(model.bank, prototype=model.bank.prototype[n : n + 1], load=1.0)
        element = replace(section.element, bank=bank)
        alone = replace(
            model.sized({"element": element, "lengths": own[:1], "gaps": own[1:]}),
            factors={name: model.factors.get(own, 1.0) for name, own in names.items()},
        )
        if not model.factors:
            alone = brought_near(alone)
        tuned = _one_notch(alone, slack).section.sizes
        sizes |= {own: tuned[name] for name, own in names.items()}
    return model.sized(sizes)


def _one_notch(model: Surrogate, slack: float) -> Surrogate:
    """1/K is linear in frequency, and ±1 at half power."""
    wanted = np.array([-1.0, 1.0])
    frequency = model.bank.frequency(model.bank.prototype[0] / 2 * wanted)

    def inverted(trial: Surrogate) -> Real:
        # With no feeds, whose own small reflection would rule far from the notch.
        bare = replace(trial.design.entrances[0], length=0.0, launch=None)
        bared = replace(trial, design=replace(trial.design, entrances=(bare, bare)))
        return 1 / _characteristic(bared, frequency)

    wanted *= np.sign(np.diff(inverted(model)))
    return fitted(model, lambda trial: inverted(trial) - wanted, slack, _ENOUGH)


def _characteristic(model: Surrogate, frequency: Real) -> Real:
    reflection, transmission = model.waves(frequency)
    return np.asarray((reflection / transmission).imag)


def _ideal(model: Surrogate, frequency: Real) -> Real:
    """A ladder's is real or imaginary, as its order is even or odd."""
    element = model.section.element
    reflection, transmission = cascade_of([element], frequency).waves(element.z, element.z)
    ratio = reflection / transmission
    return np.asarray(ratio.real + ratio.imag)
