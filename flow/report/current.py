"""The current on a board's copper, as inline SVG."""

import numpy as np

from stripflow.em.solved import View
from stripflow.report.svg import document

_WIDTH, _TALLEST, _MARGIN = 700, 420, 8  # In pixels, by eye.
DEPTH = 40  # In dB, from the darkest colour to the lightest.
# From little current to much; they also darken in that order, for readers who see no hue.
_COLOURS = ("#e3e8ee", "#bcd3e6", "#8fb8dc", "#f2c14e", "#f08a3c", "#d9482b", "#9c1c3c", "#4a0d3a")


def current_svg(view: View) -> str:
    low, high = view.tiles[:, :2].min(axis=0), view.tiles[:, 2:].max(axis=0)
    scale = min(np.array([_WIDTH - 2 * _MARGIN, _TALLEST]) / (high - low))
    width, height = (high - low) * scale
    left, right = ((view.tiles[:, ::2] - low[0]) * scale + (_WIDTH - width) / 2).T
    bottom, top = ((high[1] - view.tiles[:, 1::2]) * scale + _MARGIN).T
    level = 1 + 20 * np.log10(np.maximum(view.density, 1e-9)) / DEPTH
    shades = np.clip(level * len(_COLOURS), 0, len(_COLOURS) - 1).astype(int)
    boxes = np.column_stack([left, top, right, bottom])
    markup = [
        f'<path fill="{colour}" stroke="{colour}" stroke-width=".4" d="'
        + "".join(f"M{a:.1f},{b:.1f}H{c:.1f}V{d:.1f}H{a:.1f}Z" for a, b, c, d in own)
        + '"/>'
        for shade, colour in enumerate(_COLOURS)
        if len(own := boxes[shades == shade])
    ]
    label = f"The current in the {view.label}"
    return document("current", label, _WIDTH, round(height) + 2 * _MARGIN, markup)
