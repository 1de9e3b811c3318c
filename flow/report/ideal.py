"""An ideal network's page: one HTML file that needs no other."""

from functools import partial

from stripflow.network.analysis import analyse, group_delay, input_impedance
from stripflow.network.figures import shown_sweep
from stripflow.network.listing import element_rows
from stripflow.report.match import match_section
from stripflow.report.plots import detail_plots, response_plots
from stripflow.report.schematic import schematic_svg
from stripflow.report.surface import surface_svg
from stripflow.report.templates import render
from stripflow.results import Synthesis


def ideal_html(synthesis: Synthesis) -> str:
    network = synthesis.network
    limits = synthesis.limits
    sweep = shown_sweep(network, synthesis.response.frequency, limits)
    response = analyse(network, sweep)
    delay, impedance = group_delay(network, sweep), input_impedance(network, sweep)
    plots = [
        *response_plots({"ideal": response}, limits, network.paths),
        *detail_plots(response, delay, impedance, limits, network.passbands),
    ]
    return render(
        "ideal.html.j2",
        result=synthesis,
        network=network,
        match=match_section(network, {"ideal": partial(analyse, network)}, limits),
        schematic=schematic_svg(network),
        elements=element_rows(network),
        plots=plots,
        surface=surface_svg(network, response),
    )
