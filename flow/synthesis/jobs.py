"""From a spec's job to its network. A new job or filter method is one line here."""

from collections.abc import Callable
from functools import partial
from pkgutil import resolve_name

from stripflow.network.elements import Network
from stripflow.spec.filter import FilterTable
from stripflow.spec.job import JobTable
from stripflow.spec.network import NetworkTable
from stripflow.spec.spec import Spec
from stripflow.synthesis.order import lowest_order

# By name, so that a run imports only the numerics that it uses.
# A job takes its table and the spec; a method takes the table and an order.
_JOBS: dict[type[JobTable], str] = {
    FilterTable: "jobs:filter_network",
    NetworkTable: "given:given_network",
}
_METHODS = {
    "reflectance": "reflectance:reflectance_filter",
}


def network_for(spec: Spec) -> Network:
    return _function(_JOBS[type(spec.job)])(spec.job, spec)


def filter_network(table: FilterTable, spec: Spec) -> Network:
    design = partial(_function(_METHODS[table.method]), table)
    return design(table.order) if table.order else lowest_order(design, spec.limits)


def _function(name: str) -> Callable[..., Network]:
    function: Callable[..., Network] = resolve_name(f"stripflow.synthesis.{name}")
    return function
