"""A build's report: one HTML page that needs no other file."""

from collections import Counter

from stripflow.check.violations import RULES
from stripflow.draw.artwork import Artwork
from stripflow.report.chart import chart_svg
from stripflow.report.layout import layout_svg
from stripflow.report.plots import response_plots
from stripflow.report.schematic import schematic_svg
from stripflow.report.templates import render
from stripflow.results import Build

# More than this would bury the picture under markers; the marker file has them all.
_MOST_VIOLATIONS = 100


def report_html(build: Build, artwork: Artwork) -> str:
    plots = response_plots(
        {"ideal": build.synthesis.response, "predicted": build.response},
        [verdict.limit for verdict in build.verdicts],
        build.network.passbands,
        build.spread,
    )
    listed = build.violations[:_MOST_VIOLATIONS]
    return render(
        "report.html.j2",
        build=build,
        board=build.board,
        layout=layout_svg(artwork, listed),
        schematic=schematic_svg(build.network),
        plots=[(plot.title, chart_svg(plot)) for plot in plots],
        ideal={verdict.limit: verdict for verdict in build.synthesis.verdicts},
        missed=[verdict for verdict in build.verdicts if not verdict.met],
        checks=RULES,
        counts=Counter(violation.rule for violation in build.violations),
        listed=listed,
    )
