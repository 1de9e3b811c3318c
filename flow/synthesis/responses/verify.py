"""A synthesis checks itself, by analysing its result against the closed form."""

from collections.abc import Callable
from math import inf

import numpy as np

from stripflow.network.analysis import analyse
from stripflow.network.elements import Network
from stripflow.pdk.base.arrays import Real
from stripflow.pdk.base.errors import DesignError

_TOLERANCE_DB = 1e-3  # Far above rounding, and under anything that can be measured.
_DEEPEST_DB = 120.0  # Nearer a transmission zero, rounding decides the loss.
_REMEDY = "lower the order, or take a less extreme band or angle"


def verified(
    network: Network, loss: Callable[[Real], Real], frequency: Callable[[Real], Real]
) -> Network:
    """The network, if its values are positive and its loss in dB is `loss`.

    Both functions take the low-pass variable x, which is 1 at the pass band's edge.
    """
    values = [value for element in network.elements for value in element.values.values()]
    if not all(0 < value < inf for value in (network.load, *values)):
        raise DesignError(f"the synthesis gives a value that is not positive; {_REMEDY}")
    passing = np.sin(np.linspace(0.01, np.pi / 2, 4 * len(network.elements) + 8))
    x = np.append(passing, 1 + np.geomspace(1e-3, 10, 24))
    wanted = loss(x)
    shallow = wanted < _DEEPEST_DB
    error = np.abs(analyse(network, frequency(x[shallow])).loss - wanted[shallow]).max()
    if not error <= _TOLERANCE_DB:
        raise DesignError(f"the synthesis misses its response by {error:.2g} dB; {_REMEDY}")
    return network
