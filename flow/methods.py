"""The published methods and the analysis, on plain values. See docs/reference/python.md."""

from stripflow.network.analysis import analyse, group_delay, input_impedance
from stripflow.network.elements import Element, Network
from stripflow.network.kuroda import dual, kuroda, shunt_only
from stripflow.network.spurious import spurious_bands
from stripflow.network.terminations import Circuit
from stripflow.synthesis.algebra.belevitch import belevitch
from stripflow.synthesis.algebra.ladder import extract_ladder
from stripflow.synthesis.algebra.modelling import Model, best_fit, fixed_point_fit
from stripflow.synthesis.filters.mixed_lines import least_alpha, unit_element_ladder
from stripflow.synthesis.filters.mixed_stubs import mixed_stub_ladder
from stripflow.synthesis.jobs import design_filter
from stripflow.synthesis.match.double import double_match, mixed_network
from stripflow.synthesis.match.equalizer import equalizer
from stripflow.synthesis.responses.prototype import lowpass_prototype

__all__ = [
    "Circuit",
    "Element",
    "Model",
    "Network",
    "analyse",
    "belevitch",
    "best_fit",
    "design_filter",
    "double_match",
    "dual",
    "equalizer",
    "extract_ladder",
    "fixed_point_fit",
    "group_delay",
    "input_impedance",
    "kuroda",
    "least_alpha",
    "lowpass_prototype",
    "mixed_network",
    "mixed_stub_ladder",
    "shunt_only",
    "spurious_bands",
    "unit_element_ladder",
]
