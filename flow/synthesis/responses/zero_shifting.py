"""The ladder of a low-pass with transmission zeros, by zero shifting (Saal and Ulbrich 1958).

Part of an inductor is taken out, so that what is left has no reactance at one of the zeros. The
resonator that makes this zero can then be taken out in shunt, and so on. Each order of the zeros
gives another ladder. But for its first inductor, what is left depends only on which zeros are
gone, so the precise arithmetic is done once for each set, and the orders are compared in floats.
"""

from collections.abc import Iterator, Sequence
from math import inf
from typing import NamedTuple

from stripflow.pdk.base.arrays import Value
from stripflow.synthesis.responses.immittance import Immittance

_BETTER = 1 - 1e-9  # A ladder and its mirror image must not be told apart by rounding.

Branches = list[tuple[float, float]]
"""Each is a value, and the partner that resonates it or 0."""
_Seen = dict[int, tuple[Value, Value]]
"""At each zero that is left: a reactance and its slope, without those of the pole at infinity."""


class _Section(NamedTuple):
    """A resonator in shunt, and what it adds to the inductors on its two sides."""

    before: float
    value: float
    partner: float
    after: float


class ZeroShifting:
    def __init__(self, seen: Immittance, zeros: Sequence[Value]) -> None:
        """`zeros` rise, in rad/s."""
        self._zeros, self._pole = zeros, seen.pole
        at = {n: seen.reactance(omega) for n, omega in enumerate(zeros)}
        self._seen = {frozenset(at): self._without(at, seen.pole)}
        self._sections: dict[tuple[frozenset[int], int], _Section] = {}
        # The usual order, with the highest zeros outermost, comes first and rules most others out.
        falling = list(reversed(at))
        self._usual = falling[::2] + falling[1::2][::-1]

    def ladders(self, beside: Sequence[float] = ()) -> Iterator[Branches]:
        """Positive ones, each with less spread than the last: its largest value over its least.

        The values `beside` the ladder count toward that.
        """
        self._spread = inf
        low, high = min(beside, default=inf), max(beside, default=0.0)
        return self._grown([], float(self._pole), self._usual, low, high)

    def _grown(
        self, done: Branches, pole: float, left: list[int], low: float, high: float
    ) -> Iterator[Branches]:
        if not left and pole > 0 and (spread := max(high, pole) / min(low, pole)) < self._spread:
            self._spread = _BETTER * spread
            yield [*done, (pole, 0.0)]
        for zero in left:
            before, value, partner, after = self._section(frozenset(left), zero)
            new = (pole + before, value, partner)
            least, most = min(low, *new), max(high, *new)
            if least > 0 and most / least < self._spread:
                more = [*done, (new[0], 0.0), (value, partner)]
                yield from self._grown(more, after, [n for n in left if n != zero], least, most)

    def _section(self, left: frozenset[int], zero: int) -> _Section:
        if (left, zero) not in self._sections:
            seen, omega = self._seen[left], self._zeros[zero]
            before = seen[zero][0] / omega
            partner = (seen[zero][1] - before) / 2
            value = 1 / (omega**2 * partner)
            after = -1 / (1 / before + 1 / partner)
            self._sections[left, zero] = _Section(*map(float, (before, value, partner, after)))
            if (rest := left - {zero}) not in self._seen:
                shifted = self._without({n: seen[n] for n in rest}, before)
                behind = {n: self._behind(*shifted[n], n, value, partner) for n in rest}
                self._seen[rest] = self._without(behind, after)
        return self._sections[left, zero]

    def _without(self, seen: _Seen, inductance: Value) -> _Seen:
        return {
            n: (x - self._zeros[n] * inductance, slope - inductance)
            for n, (x, slope) in seen.items()
        }

    def _behind(self, x: Value, slope: Value, n: int, c: Value, l: Value) -> tuple[Value, Value]:
        """What is seen behind a series resonator in shunt."""
        omega = self._zeros[n]
        own, own_slope = omega * l - 1 / (omega * c), l + 1 / (omega**2 * c)
        rest = 1 / (1 / x - 1 / own)
        return rest, rest**2 * (slope / x**2 - own_slope / own**2)
