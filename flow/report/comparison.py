"""A measured board's page: one HTML file that needs no other."""

from stripflow.measure.comparison import Comparison
from stripflow.report.plots import response_plots
from stripflow.report.templates import render


def comparison_html(comparison: Comparison) -> str:
    limits = [finding.limit for finding in comparison.findings]
    return render(
        "comparison.html.j2",
        result=comparison,
        plots=response_plots(comparison.curves, limits, comparison.board.network.paths),
        notes=comparison.notes,
        warnings=comparison.warnings,
    )
