"""The inductance of the loop that two chips side by side make with their pads."""

import numpy as np

from stripflow.pdk.base.arrays import Value
from stripflow.pdk.library.pads import Footprint

# H/m of the slot between two pads, and the height in slot widths under which the ground shields
# it. benchmarks/fit_pad_loop.py fits both to the planar solver.
SLOT_INDUCTANCE, SHIELDING = 0.57e-6, 0.43


def pad_loop(
    height: Value, pads: Footprint, slot: float = SLOT_INDUCTANCE, shielding: float = SHIELDING
) -> Value:
    """Beyond that of the chips' own gaps. A branch's first pads are one with the line: no slot."""
    if len(pads.lands) < 2:
        return 0.0
    length = sum(land.along for land in pads.lands) / 2 + pads.spacing
    slots = 1 if pads.neck < 0 else 2
    return slots * slot * length * np.tanh(height / (shielding * pads.spacing))
