"""Tunes a model of resonators to its ideal response: equal ripple, between the right edges.

A lossless filter that is the same from both ends has a real characteristic K = S11 / jS21. That is
all but a polynomial in the sizes, so a fit to it finds its way from several bandwidths off.
"""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from stripflow.board.feed_model import feed_lead
from stripflow.network.analysis import cascade_of
from stripflow.network.bank import Bank
from stripflow.network.kinds import BANKS
from stripflow.network.response import Respond
from stripflow.pdk.base.arrays import Complex, Real
from stripflow.tune.resonators.surrogate import Surrogate, fitted

SLACK = 8.0
"""A gap is followed this far under the fab's, to say what it would have to be."""
_LEAST_REACH = 0.12  # Of the centre: further than first sizes are off.
_SCAN = np.linspace(-1, 1, 121)
_BLUR = 0.15  # Of the width, as tan δ: a detuned filter then still shows where it lies.
# These keep a rough fit, and a fine one, from straying to another filter with a like response.
_CAUTION, _STIFFNESS = 1.0, 0.4
_UNEVEN, _RISE = 0.1, 0.4  # Of the ripple. Beyond an edge, the ideal response has risen by 1.
_ROUGH, _ENOUGH = 0.2, 0.005  # Of a fit. The second is about 0.1 dB of return loss.
_LEAST_RIPPLE = 0.05  # As K. A smaller one would make the fit all but singular.
_SKIRT = 2.0  # As K: 7 dB down.


def surroundings(bank: Bank) -> Real:
    """Frequencies among which an untuned board has its band."""
    return np.asarray(
        bank.centre * np.exp(max(_LEAST_REACH, (1.7 if bank.stops else 1.2) * bank.width) * _SCAN)
    )


def in_band(bank: Bank) -> Real:
    """Four points to each ripple, and one just beyond each edge; or across and round a notch."""
    if bank.stops:
        return np.asarray(bank.frequency(np.tan(np.linspace(-1.25, 1.25, 8 * bank.order + 1))))
    beyond = max(np.cosh(np.arccosh(2) / bank.order), 1.1)
    inside = -np.cos(np.linspace(0, np.pi, 4 * bank.order + 1))
    return np.asarray(bank.frequency(np.array([-beyond, *inside, beyond])))


def edge_reflection(model: Surrogate) -> float:
    element = model.section.element
    cascade = cascade_of([element], np.array(model.bank.edges[0]))
    return float(abs(cascade.waves(element.z, element.z)[0]))


def middle_of(respond: Respond, bank: Bank) -> float:
    frequency = surroundings(bank)
    response = respond(frequency)
    weights = abs(response.reflection) ** 6 if bank.stops else response.gain**2
    return float(np.exp(np.average(np.log(frequency), weights=weights)))


def from_first_sizes(start: Surrogate) -> Surrogate:
    """With equal ripple.

    Many resonators that are all off could settle on a lower order, so a few are tuned first.
    """
    model = replace(start, is_lossless=True)
    if not model.bank.stops:
        model = _brought_near(_with_ends_tuned(model)) if model.bank.order > 3 else _roughly(model)
    return equal_ripple(replace(start, design=model.design))


def equal_ripple(start: Surrogate) -> Surrogate:
    """From sizes that are near it, as it would be with no loss."""
    bank, near = start.bank, replace(start, is_lossless=True)
    if bank.stops:
        return replace(start, design=_notched(near).design)
    x = _nodes(bank)
    wanted = _sign(near) * _ideal(near, bank.frequency(x))
    model = _through(near, bank.frequency(x), wanted, _ENOUGH)
    is_chebyshev = np.allclose(abs(wanted), abs(wanted[0]))
    model = _through(
        model, _extremes(model, x, wanted) if is_chebyshev else bank.frequency(x), wanted, _ENOUGH
    )
    if excess_of(model) > _UNEVEN:
        # Couplings past the neighbours crowd the ripples of a long filter until they merge.
        model = min(model, _under_its_ripple(near), key=excess_of)
    return replace(start, design=model.design)


def excess(reflection: Complex, ripple: float) -> Real:
    """Over the ripple at the points of `in_band`, as a share.

    An edge must have just that much, and more must follow it, or it would be a ripple's crest.
    """
    over = abs(reflection) / ripple - 1
    over[2:-2] = np.maximum(over[2:-2], 0)
    over[[0, -1]] = np.minimum(over[[0, -1]] - _RISE * (1 - ripple) ** 2, 0)
    return np.asarray(over)


def excess_of(model: Surrogate) -> float:
    """The worst, with no loss."""
    reflection, _ = replace(model, is_lossless=True).waves(in_band(model.bank))
    return float(abs(excess(reflection, edge_reflection(model))).max())


def _under_its_ripple(model: Surrogate) -> Surrogate:
    frequency, ripple = in_band(model.bank), edge_reflection(model)
    for stiffness in (_CAUTION, _STIFFNESS):
        model = fitted(
            model,
            lambda trial: excess(trial.waves(frequency)[0], ripple),
            SLACK,
            _ENOUGH,
            stiffness,
        )
    return model


def _nodes(bank: Bank) -> Real:
    """Where a Chebyshev prototype touches its ripple."""
    return np.asarray(-np.cos(np.linspace(0, np.pi, bank.order + 1)))


def brought_to(middle: float, model: Surrogate) -> Surrogate:
    """Stretched until its band lies there."""
    for _ in range(3):
        model = model.stretched(middle_of(model, model.bank) / middle)
    return model


def _brought_near(model: Surrogate) -> Surrogate:
    blurred = replace(model, is_lossless=False, loss=_BLUR * model.bank.width)
    return replace(model, design=brought_to(model.bank.centre, blurred).design)


def _part_of(model: Surrogate, prototype: Sequence[float], **sizes: Sequence[float]) -> Surrogate:
    bank = replace(model.bank, prototype=tuple(prototype), load=1.0)
    return model.sized({"element": replace(model.section.element, bank=bank), **sizes})


def _with_ends_tuned(model: Surrogate) -> Surrogate:
    """In a filter of three, with the same feed and first coupling."""
    own, (first, second, *_) = model.section, model.bank.prototype
    three = _part_of(model, (first, second, first), lengths=own.lengths[:2], gaps=own.gaps[:1])
    tuned = _roughly(three).section
    lengths = (tuned.lengths[0], *[tuned.lengths[1]] * (len(own.lengths) - 1))
    gaps = tuple(gap * tuned.gaps[0] / own.gaps[0] for gap in own.gaps)
    return model.sized(
        {"lengths": lengths, "gaps": gaps, "tap": tuned.tap, "feed_gap": tuned.feed_gap}
    )


def _roughly(model: Surrogate) -> Surrogate:
    model, bank = _brought_near(model), model.bank
    # Without a point on each skirt, a far wider filter would pass for a near miss.
    outward = np.geomspace(1.05, 8, 60)
    skirt = outward[np.argmin(abs(abs(_ideal(model, bank.frequency(outward))) - _SKIRT))]
    frequency = bank.frequency(np.array([-skirt, *_nodes(bank), skirt]))
    return _through(model, frequency, _sign(model) * _ideal(model, frequency), _ROUGH, _CAUTION)


def _sign(model: Surrogate) -> float:
    """Of K above the band, which goes by whether its highest mode is even or odd at the ports."""
    kind, is_odd = model.section.element.kind, bool(model.bank.order % 2)
    # A half wave inverts the signal, and a combline's coupling has the other sign.
    is_turned = not BANKS[kind].has_vias if is_odd else kind == "combline"
    return 1.0 if is_turned else -1.0


def _through(
    model: Surrogate, frequency: Real, wanted: Real, enough: float, stiffness: float = _STIFFNESS
) -> Surrogate:
    unit = 3 * max(edge_reflection(model), _LEAST_RIPPLE)

    def misfit(trial: Surrogate) -> Real:
        found = _characteristic(trial, frequency)
        return np.asarray(np.arcsinh(found / unit) - np.arcsinh(wanted / unit))

    return fitted(model, misfit, SLACK, enough, stiffness)


def _extremes(model: Surrogate, x: Real, wanted: Real) -> Real:
    """A wide band is lopsided, so its ripples lie beside the prototype's (Remez's exchange)."""
    reach = np.minimum(np.diff(x)[:-1], np.diff(x)[1:])[:, None] / 2
    near = model.bank.frequency(x[1:-1, None] + reach * np.linspace(-1, 1, 15))
    found = _characteristic(model, near.ravel()).reshape(near.shape) * wanted[1:-1, None]
    low, high = model.bank.edges
    return np.array([low, *near[np.arange(len(near)), found.argmax(axis=1)], high])


def _notched(model: Surrogate) -> Surrogate:
    """Each resonator makes a notch of its own, so each is first tuned alone."""
    own = model.section
    alone = (
        _part_of(model, [g], lengths=(length,), gaps=(gap,))
        for g, length, gap in zip(model.bank.prototype, own.lengths, own.gaps, strict=False)
    )
    tuned = [_one_notch(_brought_near(each)).section for each in alone]
    lengths, gaps = zip(*((*each.lengths, *each.gaps) for each in tuned), strict=True)
    # The line between them has the couplings' strays on it, so they are then tuned together.
    frequency = in_band(model.bank)
    wanted = np.arctan(abs(_ideal(model, frequency)))
    return fitted(
        model.sized({"lengths": lengths, "gaps": gaps}),
        lambda trial: np.arctan(abs(_characteristic(trial, frequency))) - wanted,
        SLACK,
        _ENOUGH,
        _STIFFNESS,
    )


def _one_notch(model: Surrogate) -> Surrogate:
    """1/K is linear in frequency, and ±1 at half power."""
    wanted = np.array([-1.0, 1.0])
    frequency = model.bank.frequency(model.bank.prototype[0] / 2 * wanted)

    def inverted(trial: Surrogate) -> Real:
        # With no feeds, whose own small reflection would rule far from the notch.
        bare = replace(trial.design.entrances[0], length=0.0, launch=None)
        bared = replace(trial, design=replace(trial.design, entrances=(bare, bare)))
        return 1 / _characteristic(bared, frequency)

    wanted *= np.sign(np.diff(inverted(model)))
    return fitted(model, lambda trial: inverted(trial) - wanted, SLACK, _ENOUGH)


def _characteristic(model: Surrogate, frequency: Real) -> Real:
    """K is imaginary only between feeds of one length, so their difference is taken out."""
    reflection, transmission = model.waves(frequency)
    lead = feed_lead(*model.design.entrances, model.design.process.substrate, frequency)
    return np.asarray((reflection / transmission * np.exp(1j * lead)).imag)


def _ideal(model: Surrogate, frequency: Real) -> Real:
    """Positive above the band. A ladder's is real or imaginary, as its order is even or odd."""
    element = model.section.element
    cascade = cascade_of([element], np.append(frequency, model.bank.frequency(10.0)))
    ratio = np.divide(*cascade.waves(element.z, element.z))
    found = ratio.real + ratio.imag
    return np.asarray(found[:-1] * np.sign(found[-1]))
