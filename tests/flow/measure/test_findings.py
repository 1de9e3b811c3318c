import numpy as np
import pytest

from stripflow.measure.findings import judge_points
from stripflow.network.limits import Limit
from stripflow.network.response import Response


def sloping(frequency):
    """1 dB of loss for each GHz."""
    gain = 10 ** (-frequency / 1e10)
    return Response(frequency, np.zeros((len(frequency), 2, 2)), 50, (0 * gain, np.sqrt(gain)))


@pytest.mark.parametrize(
    ("sweep", "edges", "level", "met"),
    [
        ((0.05, 4, 80), (0, 1), 2, True),
        ((0.5, 4, 80), (0, 1), 2, None),
        ((1, 4, 80), (3, 5), 9, None),
        ((1, 4, 80), (3, 5), 3.5, False),
        ((1, 4, 80), (5, 6), 1, None),
        ((1, 4, 4), (2.2, 2.4), 9, None),
        ((1, 4, 31), (2, 2.95), 2.92, False),
    ],
)
def test_only_a_covered_band_is_passed(sweep, edges, level, met):
    limit = Limit("max_loss", level, (edges[0] * 1e9, edges[1] * 1e9))
    assert judge_points(limit, sloping(np.linspace(*sweep) * 1e9)).met is met
