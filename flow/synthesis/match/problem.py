"""What a matching network is asked to do, and what it may be made of."""

import math
from dataclasses import dataclass

from stripflow.network.elements import Band, Termination
from stripflow.network.limits import Limit
from stripflow.spec.match import MatchMethod

Range = tuple[float, float]
USUAL_Z = (20.0, 120.0)
"""In ohms, where no laminate or range is given: round figures for what usual laminates make."""


@dataclass(frozen=True)
class Problem:
    source: Termination
    load: Termination
    band: Band
    method: MatchMethod
    lines: int | None = None
    stubs: int | None = None
    parts: int | None = None
    """A count that is None is left to the search."""
    angle: float | None = None
    """Of every line and stub, in radians at the upper edge; None leaves each free."""
    z_range: Range = USUAL_Z
    """Of lines and stubs alike."""
    l_range: Range = (0.0, math.inf)
    c_range: Range = (0.0, math.inf)
    ideal: bool = False
    """Allows series stubs and a transformer."""
    limits: tuple[Limit, ...] = ()
    dc_block: bool = False
    longest: float = math.pi / 2
    """Of a line or stub whose angle is free, in radians at the upper edge."""
