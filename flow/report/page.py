"""A build's report: one HTML page that needs no other file."""

from collections import Counter
from functools import cache
from pathlib import Path

import jinja2

from stripflow.check.violations import RULES
from stripflow.draw.artwork import Artwork
from stripflow.pdk.units import MM, UM, show, show_band, show_mm
from stripflow.report.chart import chart_svg
from stripflow.report.layout import layout_svg
from stripflow.report.plots import response_plots
from stripflow.results import Build

# More than this would bury the picture under markers; the marker file has them all.
_MOST_VIOLATIONS = 100


def report_html(build: Build, artwork: Artwork) -> str:
    plots = response_plots(
        {"ideal": build.synthesis.response, "predicted": build.response},
        [verdict.limit for verdict in build.verdicts],
        build.network.passbands,
    )
    listed = build.violations[:_MOST_VIOLATIONS]
    template = _templates().get_template("report.html.j2")
    return template.render(
        build=build,
        board=build.board,
        layout=layout_svg(artwork, listed),
        plots=[(plot.title, chart_svg(plot)) for plot in plots],
        ideal={verdict.limit: verdict for verdict in build.synthesis.verdicts},
        missed=[verdict for verdict in build.verdicts if not verdict.met],
        checks=RULES,
        counts=Counter(violation.rule for violation in build.violations),
        listed=listed,
    )


@cache
def _templates() -> jinja2.Environment:
    templates = jinja2.Environment(
        loader=jinja2.FileSystemLoader(Path(__file__).parent),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        keep_trailing_newline=True,
    )
    templates.globals.update(show=show, show_band=show_band, show_mm=show_mm, MM=MM, UM=UM)
    templates.filters.update(fixed=_fixed, counted=_counted)
    return templates


def _fixed(value: float, form: str = ".3f") -> str:
    """With a true minus sign, which mere rounding noise does not earn."""
    return format(round(value, 6) + 0.0, form).replace("-", "−")


def _counted(count: int, noun: str) -> str:
    return f"{count} {noun}" + ("" if count == 1 else "s")
