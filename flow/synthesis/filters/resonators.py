"""Narrow filters of coupled resonators. The methods differ only in how they print them."""

from math import inf

from stripflow.network.bank import Bank
from stripflow.network.elements import Element, Network
from stripflow.pdk.base.errors import DesignError
from stripflow.pdk.models.line_model import ZRange
from stripflow.spec.filter import RESONATORS, FilterTable
from stripflow.synthesis.responses.prototype import lowpass_prototype


def resonator_filter(table: FilterTable, order: int, etchable: ZRange) -> Network:
    if order not in RESONATORS:
        raise DesignError(
            f"the {table.method} method makes orders {RESONATORS[0]} to {RESONATORS[-1]}, and not "
            f"{order}; take another order or method"
        )
    assert table.edges
    stops = table.band == "bandstop"
    # A coupling transforms, so a band-pass can have the textbook load. A notch's line cannot.
    prototype = lowpass_prototype(
        table.response, order, table.ripple, terminations="equal" if stops else "natural"
    )
    values = tuple(each.l or each.c for each in prototype.elements)
    bank = Bank(table.edges, values, prototype.load, stops)
    (low, high), z = table.edges, table.impedance
    return Network(
        (Element(table.method.replace("-", "_"), z=z, bank=bank),),
        z,
        z,
        ((0.0, low), (high, inf)) if stops else ((low, high),),
    )
