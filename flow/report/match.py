"""What a page shows of a match: the load before and after."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from stripflow.network.elements import Band, Network
from stripflow.network.figures import shown_sweep
from stripflow.network.limits import Limit
from stripflow.network.match_figures import MatchFigures, Worst, match_figures, unmatched
from stripflow.network.noise_figure import NoiseFigures, noise_figures
from stripflow.network.response import Respond, Response, power_left
from stripflow.report.chart import Axis, Chart, Curve, Zone
from stripflow.report.device import StabilitySection, stability_sections
from stripflow.report.plots import frequency_axis
from stripflow.report.smith import Locus, smith_svg

_LOCUS_POINTS = 201  # Enough for a smooth curve.
# In dB: the return loss axis ends this far above the worst that is reached or required.
_HEADROOM = 15.0


@dataclass(frozen=True)
class MatchSection:
    band: Band
    rows: list[tuple[str, str, str, str]]
    smith: str
    plots: tuple[Chart, Chart]
    stabilities: list[StabilitySection]
    noise: NoiseFigures | None


def match_section(
    network: Network, after: Mapping[str, Respond], limits: Sequence[Limit]
) -> MatchSection | None:
    """None unless it is a match. `after` is named as `response_plots`' curves are."""
    judged = after.get("predicted") or [*after.values()][-1]
    if (figures := match_figures(network, judged)) is None:
        return None
    band, cases = figures.band, {"before": unmatched(network), **after}
    inside = np.linspace(*band, _LOCUS_POINTS)
    loci = [Locus(name, each(inside).reflection, f"s11 {name}") for name, each in cases.items()]
    required = {
        limit.level
        for limit in limits
        if limit.kind == "min_return_loss"
        and max(limit.edges[0], band[0]) <= min(limit.edges[1], band[1])
    }
    sweep = shown_sweep(network, inside)
    curves = {name: respond(sweep) for name, respond in cases.items()}
    plots = _return_loss_plot(curves, figures, limits), _gain_plot(curves, figures, limits)
    return MatchSection(
        band,
        figures.rows({f"after, {name}": Worst.of(each, band) for name, each in after.items()}),
        smith_svg(loci, band, sorted(required)),
        plots,
        stability_sections(network, judged),
        noise_figures(network, judged),
    )


def _gain_plot(
    curves: Mapping[str, Response], figures: MatchFigures, limits: Sequence[Limit]
) -> Chart:
    frequency = curves["before"].frequency
    x, hertz = frequency_axis(frequency[0], frequency[-1])
    lines = [
        Curve(name, frequency / hertz, each.gain, f"s21 {name}") for name, each in curves.items()
    ]
    if figures.fano_limit is not None:
        level = np.full(2, figures.fano_limit)
        lines.append(Curve("Bode-Fano limit", np.array(figures.band) / hertz, level, "fano"))
    zones = tuple(
        Zone("forbidden", _span(each, hertz), "below", power_left(each.level), "s21")
        for each in limits
        if each.kind == "max_loss"
    )
    least = min([figures.before.gain, figures.after.gain, *(zone.level for zone in zones)])
    y = Axis("Gain", max(0.0, least - max(0.5 * (1 - least), 0.01)), 1.0).rounded()
    return Chart("Transducer gain", x, y, (*lines, _edges(figures.band, hertz, y)), zones)


def _return_loss_plot(
    curves: Mapping[str, Response], figures: MatchFigures, limits: Sequence[Limit]
) -> Chart:
    frequency = curves["before"].frequency
    x, hertz = frequency_axis(frequency[0], frequency[-1])
    lines = [
        Curve(name, frequency / hertz, each.return_loss, f"s11 {name}")
        for name, each in curves.items()
    ]
    zones = tuple(
        Zone("forbidden", _span(each, hertz), "below", each.level, "s11")
        for each in limits
        if each.kind == "min_return_loss"
    )
    # A perfect match at one frequency would flatten all the rest.
    reached = min(figures.after.return_loss, 3 * _HEADROOM)
    highest = max([reached, *(zone.level for zone in zones)])
    y = Axis("Return loss (dB)", 0.0, highest + _HEADROOM).rounded()
    return Chart("Return loss", x, y, (*lines, _edges(figures.band, hertz, y)), zones)


def _span(limit: Limit, hertz: float) -> Band:
    return limit.edges[0] / hertz, limit.edges[1] / hertz


def _edges(band: Band, hertz: float, y: Axis) -> Curve:
    heights = np.tile([y.low, y.high, np.nan], 2)
    return Curve("band edges", np.repeat(band, 3) / hertz, heights, "band")
