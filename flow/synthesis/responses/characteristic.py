"""The optimum low-pass response of lines and stubs (Horton and Wenzel 1965), and its polynomials.

The gain is 1 / (1 + ε²K²). With x = tan θ / tan θc and y = sin θ / sin θc, m stubs and n lines have
K = xᵐyⁿ (Butterworth) or K = cos(m·acos x + n·acos y) (Chebyshev). With no lines, that is the
lumped response in x.
"""

from dataclasses import dataclass
from math import atan2, cos, hypot, pi, sin, tan
from typing import Literal

import numpy as np

from stripflow.pdk.base.arrays import Real, Value
from stripflow.pdk.base.errors import DesignError
from stripflow.synthesis.algebra.polynomials import Polynomial, add, from_roots, multiply

_BISECTIONS = 60  # More than a float has bits.
_MOST_PASSES = 500  # A round figure, only to end a search that will not settle.
_ROUGH = 1e-10  # Within reach of floats; Newton's steps add the other digits.


@dataclass(frozen=True)
class Characteristic:
    response: Literal["chebyshev", "butterworth"]
    epsilon: float
    stubs: int
    lines: int
    angle: float
    """θc, the length of each line and stub at the edge."""
    modified: bool = False
    """Stretches an even Chebyshev response until its lowest reflection zero lies at DC."""

    @property
    def order(self) -> int:
        return self.stubs + self.lines

    def loss(self, x: Real) -> Real:
        """In dB."""
        slope, shift = self._stretch(self._tangent**2)
        x = np.sqrt(x**2 * (1 - shift) + shift)
        y = x * np.sqrt((1 + slope) / (1 + slope * x**2))
        if self.response == "butterworth":
            k = x**self.stubs * y**self.lines
        else:
            k = np.cos(self.stubs * np.arccos(x + 0j) + self.lines * np.arccos(y + 0j))
        return np.asarray(20 * np.log10(np.hypot(1, self.epsilon * np.abs(k))))

    def polynomials(self) -> tuple[Polynomial, Polynomial]:
        """h and g in λ, with the digits that extraction needs. A stub in front is in shunt."""
        import mpmath

        mp = mpmath.MPContext()
        # Very short or very long lines lose more than the usual three digits each.
        mp.dps = 30 + self.order * max(3, int(2 + 2 * abs(np.log10(tan(self.angle)))))
        edge, epsilon = mp.tan(self.angle), mp.mpf(self.epsilon)
        slope, shift = self._stretch(edge**2 if self.lines else mp.zero)
        kappa = mp.sqrt(1 + slope)
        if self.response == "butterworth":
            q: Polynomial = [0] * self.order + [kappa**self.lines]
            poles = self._solve(epsilon**2, kappa**2, mp.zero, slope)
        else:
            q = _chebyshev_numerator([1] * self.stubs + [kappa] * self.lines)
            # In u = exp(2j·acos x), each line adds the phase of (u + a) / (1 + a·u).
            a = (kappa - 1) / (kappa + 1)
            roots = self._solve(mp.exp(2 * mp.asinh(1 / epsilon)), mp.one, a, a)
            poles = [((u + 2 + 1 / u) / 4 - shift) / (1 - shift) for u in roots]
        if self.modified:
            q = _substituted(q, shift)
        size = epsilon / mp.sqrt(1 + slope * shift) ** self.lines
        h = [-size * (-1) ** ((self.order - i) // 2) * c / edge**i for i, c in enumerate(q)]
        g = from_roots(-edge * mp.sqrt(-square) for square in poles)
        return h, [c * mp.hypot(1, h[0]) / g[0] for c in g]

    @property
    def _tangent(self) -> float:
        """tan θc, which matters only to lines."""
        return tan(self.angle) if self.lines else 0.0

    def _stretch(self, slope: Value) -> tuple[Value, Value]:
        """The modified response is the plain one in x²·(1 − shift) + shift, with another tan² θc.

        That keeps the edge, the ripple and the transmission zeros. Gives that tan² and the shift.
        """
        if not self.modified:
            return slope, 0
        low, high = 0.0, pi / 2  # Of acos y at DC, where K must be zero.
        for _ in range(_BISECTIONS):
            phase = (low + high) / 2
            stub_phase = atan2(hypot(sin(phase), self._tangent), cos(phase))
            short = self.stubs * stub_phase + self.lines * phase < (self.order - 1) * pi / 2
            low, high = (phase, high) if short else (low, phase)
        share = sin(phase) ** 2
        return slope / share, 1 - (slope + share) / (1 + slope)

    def _solve(self, gain: Value, scale: Value, a: Value, b: Value) -> list[Value]:
        """Every t with gain·tᵐ·(scale·(t + a) / (1 + b·t))ⁿ = −1, to the precision of `gain`.

        Multiplied out, that polynomial is ill-conditioned. In this form Aberth's iteration finds
        the roots in floats, and each Newton step then doubles their digits.
        """

        def newton_step(t: Value, gain: Value, scale: Value, a: Value, b: Value) -> Value:
            left = gain * t**self.stubs * (scale * (t + a) / (1 + b * t)) ** self.lines
            rising = self.stubs / t + self.lines / (t + a)
            return (left + 1) / (left * rising + self.lines * b / (1 + b * t))

        rough = np.exp(2j * pi * (np.arange(self.order) + 0.3) / self.order)
        with np.errstate(all="ignore"):
            for _ in range(_MOST_PASSES):
                step = newton_step(rough, float(gain), float(scale), float(a), float(b))
                gaps = rough[:, None] - rough
                np.fill_diagonal(gaps, np.inf)
                step /= 1 - step * (1 / gaps).sum(axis=1)
                rough -= step
                if np.all(np.abs(step) <= _ROUGH * np.abs(rough)):
                    break
            else:
                raise DesignError("the poles do not settle; lower the order, or widen the band")
        roots = [gain.context.mpc(root) for root in rough]
        for _ in range((gain.context.dps // 8).bit_length()):
            roots = [t - newton_step(t, gain, scale, a, b) for t in roots]
        return roots


def _chebyshev_numerator(weights: list[Value]) -> Polynomial:
    """Of K, in powers of x: the addition theorems of cosine and sine, once for each element."""
    cosine: Polynomial = [1]
    sine: Polynomial = []
    for weight in weights:
        cosine, sine = (
            add(add([0, 0, *sine], sine, -1), [0, *cosine], weight)[: len(cosine) + 1],
            add(cosine, [0, *sine], weight),
        )
    return cosine


def _substituted(even: Polynomial, shift: Value) -> Polynomial:
    """With x²·(1 − shift) + shift in place of x²."""
    result = [even[-1]]
    for coefficient in even[-3::-2]:
        result = add(multiply(result, [shift, 0, 1 - shift]), [coefficient])
    return result
