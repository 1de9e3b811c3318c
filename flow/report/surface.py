"""A mixed network's gain over its two variables, as a heat map."""

import io

import numpy as np
from PIL import Image

from stripflow.network.analysis import gain_surface, unit_delay
from stripflow.network.elements import Network
from stripflow.network.response import Response
from stripflow.pdk.base.arrays import Real
from stripflow.report.chart import Axis, Chart, Curve, chart_svg, colour_bar_svg
from stripflow.report.plots import frequency_axis

_COLUMNS, _ROWS = 404, 260  # The pixels of a chart's frame.
_PATH_POINTS = 4001  # Ten for each column, so that the path reaches the edges where it wraps.
# Degrees after which the gain repeats.
_PERIOD = 180.0
# Ever lighter, so that the order survives a black-and-white print.
_COLOURS = np.array([(16, 28, 66), (20, 86, 156), (56, 160, 170), (170, 216, 160), (253, 248, 205)])


def surface_svg(network: Network, response: Response) -> str:
    """The map up to the response's top frequency, and its colour bar; empty unless it is mixed."""
    if network.source_model or network.load_model or network.is_diplexer:
        # A termination's own frequency would be a third variable, and a diplexer has two gains.
        return ""
    delay = unit_delay(network)
    if delay is None or not any(element.l or element.c for element in network.elements):
        return ""
    top = float(response.frequency[-1])
    x, hertz = frequency_axis(0.0, top)
    angles = np.radians(_PERIOD * _centres(_ROWS)[::-1])
    gain = gain_surface(network, top * _centres(_COLUMNS), angles)
    # Only an ideal voltage source gives more than 1.
    scale = Axis("Gain", 0.0, max(1.0, round(float(response.gain.max()), 2))).rounded()
    frequency = np.linspace(0, top, _PATH_POINTS)
    angle = 360 * frequency * delay % _PERIOD
    angle[np.flatnonzero(np.diff(angle) < 0) + 1] = np.nan
    chart = Chart(
        "Gain over two variables",
        Axis(x.title.replace("Frequency", "ω/2π of the lumped parts"), x.low, x.high),
        Axis("Angle of the shortest line (°)", 0.0, _PERIOD),
        (Curve("The network's own path", frequency / hertz, angle, "path"),),
        backdrop=_png(gain / scale.high),
    )
    return chart_svg(chart) + colour_bar_svg(scale, _png(_centres(_COLUMNS)[None]))


def _centres(count: int) -> Real:
    return (np.arange(count, dtype=float) + 0.5) / count


def _png(shares: Real) -> bytes:
    image = Image.fromarray(np.round(255 * np.clip(shares, 0, 1)).astype(np.uint8))
    stops = np.linspace(0, 255, len(_COLOURS))
    palette = np.column_stack([np.interp(range(256), stops, channel) for channel in _COLOURS.T])
    image.putpalette(palette.astype(np.uint8).tobytes())
    file = io.BytesIO()
    image.save(file, "PNG")
    return file.getvalue()
