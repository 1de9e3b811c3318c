"""From a spec's job to its network. A new job or filter method is one line here."""

from collections.abc import Callable
from pkgutil import resolve_name

from stripflow.network.elements import Network
from stripflow.pdk.models.microstrip import impedance_range
from stripflow.spec.filter import FilterTable
from stripflow.spec.job import JobTable
from stripflow.spec.match import MatchTable
from stripflow.spec.model import ModelTable
from stripflow.spec.network import NetworkTable
from stripflow.spec.polynomials import PolynomialsTable
from stripflow.spec.spec import Spec
from stripflow.synthesis.filters.choice import choose_filter

# By name, so that a run imports only the numerics that it uses.
# A job takes its table and the spec; a method takes the table and an order.
_JOBS: dict[type[JobTable], str] = {
    FilterTable: "jobs:filter_network",
    MatchTable: "match.job:match_network",
    ModelTable: "data_model:model_network",
    NetworkTable: "given:given_network",
    PolynomialsTable: "algebra.ladder:ladder_network",
}
_METHODS = {
    "lumped": "filters.lumped:lumped_filter",
    "reflectance": "filters.reflectance:reflectance_filter",
    "lines": "filters.commensurate:lines_filter",
    "stubs": "filters.commensurate:stubs_filter",
    "mixed-stubs": "filters.mixed_stubs:mixed_stubs_filter",
    "mixed-lines": "filters.mixed_lines:mixed_lines_filter",
}
# In ohms: the most that microstrip spans on any usual laminate.
_LOWEST_Z, _HIGHEST_Z = 8, 180


def network_for(spec: Spec) -> Network:
    return _function(_JOBS[type(spec.job)])(spec.job, spec)


def filter_network(table: FilterTable, spec: Spec) -> Network:
    etchable = None
    if spec.board:
        edge = table.cutoff or max(table.edges or ())
        etchable = impedance_range(spec.board.substrate, spec.board.rules.track, edge)
    network = choose_filter(_function(_METHODS[table.method]), table, spec.limits, etchable)
    impedances = [element.z for element in network.elements if element.z]
    if not impedances or _LOWEST_Z <= min(impedances) <= max(impedances) <= _HIGHEST_Z:
        return network
    return network.noting(
        f"Its impedances run from {min(impedances):.3g} to {max(impedances):.3g} Ω, and microstrip "
        f"seldom has less than {_LOWEST_Z} or more than {_HIGHEST_Z}; the lumped method has no "
        "such limit."
    )


def _function(name: str) -> Callable[..., Network]:
    function: Callable[..., Network] = resolve_name(f"stripflow.synthesis.{name}")
    return function
