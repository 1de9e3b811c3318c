"""An ideal network's page: one HTML file that needs no other."""

from stripflow.network.listing import element_rows
from stripflow.report.chart import chart_svg
from stripflow.report.plots import detail_plots, response_plots
from stripflow.report.schematic import schematic_svg
from stripflow.report.surface import surface_svg
from stripflow.report.templates import render
from stripflow.results import Synthesis


def ideal_html(synthesis: Synthesis) -> str:
    network, response = synthesis.network, synthesis.response
    limits = [verdict.limit for verdict in synthesis.verdicts]
    plots = [
        *response_plots({"ideal": response}, limits, network.passbands),
        *detail_plots(
            response, synthesis.group_delay, synthesis.input_impedance, limits, network.passbands
        ),
    ]
    return render(
        "ideal.html.j2",
        result=synthesis,
        schematic=schematic_svg(network),
        elements=element_rows(network),
        plots=[(plot.title, chart_svg(plot)) for plot in plots],
        surface=surface_svg(network, response),
    )
