from math import pi

import numpy as np
import pytest

from stripflow.network.analysis import analyse
from stripflow.network.spurious import spurious_bands
from stripflow.pdk.base.errors import DesignError
from stripflow.pdk.models.line_model import ZRange
from stripflow.spec.filter import MixedTable
from stripflow.synthesis.filters.mixed_lines import (
    least_alpha,
    mixed_lines_filter,
    unit_element_ladder,
)
from stripflow.synthesis.responses.prototype import lowpass_prototype
from stripflow.synthesis.responses.ripple import checked_ripple

# The designs of Sümer (2007), recomputed: response, order, ripple, α, least α, values.
THESIS = [
    ("butterworth", 3, 1.0, 2, 1.25258, "0.555412 1.59671 1.11082 0.38954 0.746609 "),
    ("butterworth", 4, 1.0, 2, 1.184, "0.449714 1.29285 1.0857 0.425946 1.51259 0.646423 "),
    (
        "butterworth",
        5,
        1.0,
        2,
        1.45605,
        "0.375621 1.07984 0.983388 0.526039 1.21553 2.9684 0.983388 0.401578 0.483047 ",
    ),
    (
        "butterworth",
        6,
        1.0,
        2,
        1.50782,
        "0.321769 0.925026 0.879088 0.691482 1.20086 2.76076 1.20086 0.323622 1.2281 0.462513 ",
    ),
    (
        "butterworth",
        7,
        1.0,
        2,
        1.69981,
        "0.281128 0.808192 0.787704 0.973543 1.13826 2.29876 1.26338 0.312796 1.13826 2.95951 "
        "0.787704 0.519046 0.326924 ",
    ),
    (
        "butterworth",
        8,
        1.0,
        2,
        1.8592,
        "0.249465 0.717165 0.710415 1.54337 1.06321 1.51317 1.25414 0.339608 1.25414 3.26582 "
        "1.06321 0.363592 0.976298 0.358583 ",
    ),
    (
        "butterworth",
        9,
        1.0,
        2.1,
        2.04952,
        "0.219037 0.676578 0.630691 2.12719 0.966275 0.857521 1.18531 0.40078 1.26138 3.49548 "
        "1.18531 0.296279 0.966275 2.68843 0.630691 0.634451 0.225709 ",
    ),
    (
        "butterworth",
        10,
        1.0,
        2.3,
        2.23985,
        "0.189547 0.672588 0.550087 2.14993 0.856781 0.890265 1.07961 0.369329 1.19675 "
        "3.87722 1.19675 0.250712 1.07961 3.58016 0.856781 0.362204 0.801875 0.292429 ",
    ),
    ("chebyshev", 3, 1.0, 2, 0.997098, "1.40781 4.04719 0.691593 0.574343 1.95785 "),
    ("chebyshev", 4, 1.0, 2, 0.882835, "1.4603 4.1981 0.740527 0.528911 2.78264 0.789199 "),
    (
        "chebyshev",
        5,
        1.0,
        2,
        1.01986,
        "1.48523 4.26976 0.759079 0.513345 2.08773 5.4885 0.759079 0.499996 2.0823 ",
    ),
    (
        "chebyshev",
        6,
        1.0,
        2,
        0.972102,
        "1.49894 4.30918 0.768141 0.506021 2.13121 5.62082 0.80129 0.470443 2.89878 0.810081 ",
    ),
    (
        "chebyshev",
        7,
        1.0,
        2,
        1.01794,
        "1.50727 4.33311 0.773273 0.501948 2.15224 5.68534 0.816414 0.460585 2.15224 5.7267 "
        "0.773273 0.488186 2.11624 ",
    ),
    (
        "chebyshev",
        8,
        1.0,
        2,
        0.992584,
        "1.51269 4.34872 0.776472 0.499435 2.16413 5.72204 0.823613 0.456002 2.19058 5.84152 "
        "0.813667 0.461264 2.93248 0.817513 ",
    ),
    (
        "chebyshev",
        9,
        1.0,
        2,
        1.01482,
        "1.51643 4.35945 0.778607 0.497768 2.17157 5.7451 0.827651 0.453456 2.20858 5.89581 "
        "0.827651 0.452543 2.17157 5.79032 0.778607 0.484109 2.13022 ",
    ),
    (
        "chebyshev",
        10,
        1.0,
        2,
        0.99921,
        "1.5191 4.36714 0.780105 0.496604 2.17656 5.76062 0.830167 0.451878 2.21858 5.92613 "
        "0.834139 0.448581 2.20801 5.89906 0.818342 0.458071 2.94705 0.820976 ",
    ),
    ("butterworth", 3, None, 2, 1, "0.695696 2 1.39139 0.285714 0.967212 "),
    (
        "butterworth",
        7,
        None,
        2,
        1.54342,
        "0.309614 0.890084 0.867519 0.729677 1.2536 2.8742 1.39139 0.273817 1.2536 3.33006 "
        "0.867519 0.455858 0.378389 ",
    ),
]


def design(order, **keys):
    return mixed_lines_filter(
        MixedTable(method="mixed-lines", cutoff="1 GHz", **keys), order, ZRange()
    )


def published(response, order, ripple, alpha=2, first="series"):
    prototype = lowpass_prototype(response, order, ripple, first, "natural")
    return prototype, unit_element_ladder(prototype, alpha, pi / 20)


@pytest.mark.parametrize("case", THESIS, ids=lambda case: "-".join(map(str, case[:3])))
def test_the_tables_of_the_thesis(case):
    *inputs, least, values = case
    prototype, ladder = published(*inputs)
    assert least_alpha(prototype) == pytest.approx(least, rel=1e-5)
    expected = [float(value) for value in values.split()]
    assert [e.l or e.c or e.z for e in ladder.elements] == pytest.approx(expected, rel=1e-5)


@pytest.mark.parametrize("first", ["series", "shunt"])
def test_the_published_ladder_and_its_dual_have_one_response(first):
    _, ladder = published("chebyshev", 4, 1.0, first=first)
    assert ladder.elements[0].kind.startswith(first)
    loss = analyse(ladder, np.array([1, 2, 3]) / (2 * pi)).loss
    assert loss == pytest.approx([1.0396489, 33.328482, 47.92363])
    least = min(band.loss for band in spurious_bands(ladder, 20 / (2 * pi)))
    assert least == pytest.approx(29.37, abs=0.01)


@pytest.mark.parametrize("order", range(3, 11))
@pytest.mark.parametrize("response", ["chebyshev", "butterworth"])
@pytest.mark.parametrize(
    ("ripple", "keys"),
    [
        (0.01, {}),
        (0.1, {"first": "series"}),
        (0.5, {"terminations": "natural"}),
        (1.0, {"weight": 2.5}),
        (3.0, {}),
    ],
)
def test_the_ripple_is_restored(order, response, ripple, keys):
    network = design(order, response=response, ripple=ripple, **keys)
    loss = analyse(network, np.linspace(0, 1e9, 2001)).loss
    assert [loss.max(), loss[-1]] == pytest.approx([ripple, ripple], abs=min(0.02, ripple / 50))
    assert all(value > 0 for e in network.elements for value in e.values.values())
    prototype = lowpass_prototype(response, order, ripple)
    assert analyse(network, 2e9).loss > 0.85 * analyse(prototype, 1 / pi).loss - 0.5
    if "weight" not in keys:
        assert all(19.999 < e.z < 130.001 for e in network.elements if e.z)


@pytest.mark.parametrize(("order", "least", "most"), [(5, 0, 0.5), (6, -0.5, 0)])
def test_behind_a_voltage_source(order, least, most):
    network = design(order, ripple=0.5, terminations="single")
    loss = analyse(network, np.linspace(0, 1e9, 2001)).loss
    assert [loss.min(), loss.max()] == pytest.approx([least, most], abs=0.02)


def test_order_40():
    network = design(40, ripple=0.1)
    loss = analyse(network, np.linspace(0, 1e9, 4001)).loss
    assert loss.max() == pytest.approx(0.1, abs=0.002)
    assert any(note.startswith("Spurious pass band from 10.") for note in network.notes)


@pytest.mark.parametrize(
    ("order", "keys", "message"),
    [
        (1, {}, "order of 3 or more"),
        (2, {}, "order of 3 or more"),
        (5, {"weight": 1, "angle": "9 deg"}, "between 1.456 and 6.392"),
        (5, {"weight": 7, "angle": "9 deg"}, "between 1.456 and 6.392"),
        (5, {"angle": "60 deg"}, "under 43.38°"),
    ],
)
def test_impossible_designs_name_the_limit(order, keys, message):
    with pytest.raises(DesignError, match=message):
        design(order, response="butterworth", ripple=1.0, **keys)


def test_the_check_refuses_the_published_ripple():
    prototype, ladder = published("butterworth", 7, 1.0)
    with pytest.raises(DesignError, match=r"misses the ripple asked for by 0\.049 dB"):
        checked_ripple(ladder, prototype)
