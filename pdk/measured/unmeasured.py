"""Finds the S-parameters that an instrument did not measure, but filled in.

The fillers are zero, -200 dB, and 0 dB or 1 + j0. Ideal networks hold such values too, so each is
taken as data where the rest of the matrix bears it out.
"""

import numpy as np

from stripflow.pdk.base.arrays import Complex, Flags

_NOTHING = 1e-9  # -180 dB, under any analyser's noise.
_FAINT = 1.01e-5  # -100 dB can be measured, but not as the same number at every frequency.
_ROUNDING = 1e-12


def measured_entries(s: Complex) -> Flags:
    """Port × port, for S as the file has it: renormalizing would mix fillers into the data."""
    ports = s.shape[1]
    if ports == 1:
        return np.ones((1, 1), bool)
    size = abs(s).max(axis=0)
    constant = (abs(s - s[0]) <= _ROUNDING).all(axis=0) & (len(s) > 1)
    zero = (size <= _NOTHING) | (constant & (size <= _FAINT))
    one = constant & (abs(s[0] - 1) <= _ROUNDING)
    # A true through or open takes all the power, and leaves none in its row or column.
    alone = ((~zero).sum(axis=0) == 1) & ((~zero).sum(axis=1, keepdims=True) == 1)
    measured: Flags = ~zero & (~one | alone)
    # Only an ideal network is exactly reciprocal, so it may be exactly matched as well.
    reciprocal = (abs(s - s.transpose(0, 2, 1)) <= _ROUNDING).all()
    if reciprocal and zero.diagonal().all() and measured.any():
        np.fill_diagonal(measured, True)
    return measured


def without_fillers(s: Complex) -> tuple[Complex, Flags]:
    """S with zeros for whatever was not measured, and which entries were."""
    measured = measured_entries(s)
    return np.where(measured, s, 0), measured


def show_entries(chosen: Flags) -> str:
    """Like "S12 and S22"."""
    *others, last = (f"S{row + 1}{column + 1}" for column, row in np.argwhere(chosen.T))
    return f"{', '.join(others)} and {last}" if others else last
