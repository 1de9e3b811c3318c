"""The EM runs at the tolerance corners, on a report's charts."""

from collections.abc import Sequence
from dataclasses import replace

from stripflow.network.response import Response
from stripflow.report.chart import Chart, Curve

EM = "EM"
"""The name of the solver's curve."""


def with_corners(chart: Chart, corners: Sequence[Response]) -> Chart:
    """Faint, under the others. They are on the sweep of the chart's own EM curves."""
    faint = [
        Curve(
            f"{quantity.upper()} corners",
            curve.x,
            -(each.loss if quantity == "s21" else each.return_loss),
            f"{curve.style} corner",
        )
        for curve in chart.curves
        for quantity in ("s21", "s11")
        if curve.style == f"{quantity} {EM}"
        for each in corners
    ]
    return replace(chart, curves=(*faint, *chart.curves))
