"""The grids that sizes are rounded to. All take metres."""

from stripflow.pdk.base.units import UM

# Twice the layout's unit, so that half a width is still a whole number of them.
_GRID = 2e-9
_MICROMETRE_GRID = 2e-6


def on_grid(size: float) -> float:
    return round(round(size / _GRID) * _GRID, 12)


def rounded(size: float) -> float:
    """A size of our own choosing needs no more digits than a fab can hold."""
    return on_grid(round(size / _MICROMETRE_GRID) * _MICROMETRE_GRID)


def micrometres(length: float) -> float:
    """In the unit of cells, on the layout's grid."""
    return round(length / UM, 3)
