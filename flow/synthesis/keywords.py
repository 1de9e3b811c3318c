"""A filter from Python keywords, whose bare numbers are in SI units."""

from stripflow.network.elements import Network
from stripflow.spec.spec import load_spec
from stripflow.synthesis.jobs import network_for

_SI_UNITS = {"cutoff": "Hz", "edges": "Hz", "fit": "Hz", "angle": "rad"}


def design_filter(**keys: object) -> Network:
    """The network of a [filter] table, given as keywords: `order=5, cutoff=1e9, …`."""
    table = {key: _with_unit(value, _SI_UNITS.get(key)) for key, value in keys.items()}
    return network_for(load_spec({"filter": table}))


def _with_unit(value: object, unit: str | None) -> object:
    if isinstance(value, list | tuple):
        return [_with_unit(each, unit) for each in value]
    return f"{value} {unit}" if unit and isinstance(value, int | float) else value
