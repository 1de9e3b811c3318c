"""The tolerance corners that are worth a run."""

from typing import NamedTuple

from stripflow.pdk.base.units import UM

# A tolerance of 100 % must still leave a laminate.
_MOST_THINNING = 0.9


class Corner(NamedTuple):
    """How far off the drawing: εr and height as shares, the etch in metres of width."""

    er: float = 0.0
    height: float = 0.0
    etch: float = 0.0

    def __str__(self) -> str:
        return (
            f"εr {100 * self.er:+.1f} %, height {100 * self.height:+.1f} %, "
            f"width {self.etch / UM:+.0f} µm"
        )


def corners_of(er: float, height: float, etch: float) -> list[Corner]:
    """Four of the eight: a thin laminate and wide lines both lower every impedance, so they go
    together, and the four in which they partly cancel are left out.
    """
    corners = (
        Corner(slow * er + 0.0, max(-wide * height, -_MOST_THINNING) + 0.0, wide * etch + 0.0)
        for slow in (1, -1)
        for wide in (1, -1)
    )
    return [corner for corner in dict.fromkeys(corners) if any(corner)]
