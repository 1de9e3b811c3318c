"""What a matching network is asked to do, and what it may be made of."""

import math
from dataclasses import dataclass

from stripflow.network.elements import Band, Termination
from stripflow.network.limits import Limit

Range = tuple[float, float]


@dataclass(frozen=True)
class Problem:
    source: Termination
    load: Termination
    band: Band
    method: str
    """One of "lines", "mixed" and "lumped"."""
    lines: int | None = None
    stubs: int | None = None
    parts: int | None = None
    """A count that is None is left to the search."""
    angle: float | None = None
    """Of every line and stub, in radians at the upper edge; None leaves each free."""
    z_range: Range = (20.0, 120.0)
    """Of lines and stubs alike."""
    l_range: Range = (0.0, math.inf)
    c_range: Range = (0.0, math.inf)
    ideal: bool = False
    """Allows series stubs and a transformer."""
    limits: tuple[Limit, ...] = ()
