"""A measured board's page: one HTML file that needs no other."""

from stripflow.measure.comparison import Comparison
from stripflow.report.chart import chart_svg
from stripflow.report.plots import response_plots
from stripflow.report.templates import render


def comparison_html(comparison: Comparison) -> str:
    limits = [finding.limit for finding in comparison.findings]
    plots = response_plots(comparison.curves, limits, comparison.board.network.passbands)
    return render(
        "comparison.html.j2",
        result=comparison,
        plots=[(plot.title, chart_svg(plot)) for plot in plots],
        notes=comparison.notes,
        warnings=comparison.warnings,
    )
