"""The families of response. Validation, synthesis and the form read this list."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, Literal

from stripflow.pdk.base.errors import InputError
from stripflow.pdk.base.words import meant

ResponseName = Literal["chebyshev", "butterworth", "elliptic", "inverse-chebyshev", "bessel"]

# Seven zeros. Beyond that, comparing all their orders takes many seconds.
_MOST_WITH_ZEROS = 16

_HERE = "stripflow.synthesis.responses"


@dataclass(frozen=True)
class Approximation:
    """Its functions are named as "module:name", as a method's are."""

    title: str
    prototype: str
    """From a `Shape` to its `Ladder`."""
    loss: str
    """In dB, from a `Shape` and the low-pass variable x, which is 1 at the pass band's edge."""
    ripples: bool = False
    """Whether its pass band does. If not, `ripple` may be left out, for half power."""
    has_zeros: bool = False
    """Whether its stop band has transmission zeros, and between them a least loss."""
    flat_delay: bool = False
    most_order: int | None = None
    """Where that is less than a filter's order may otherwise be."""


RESPONSES = {
    "chebyshev": Approximation(
        "Chebyshev", f"{_HERE}.classic:chebyshev", f"{_HERE}.classic:chebyshev_loss", ripples=True
    ),
    "butterworth": Approximation(
        "Butterworth", f"{_HERE}.classic:butterworth", f"{_HERE}.classic:butterworth_loss"
    ),
    "elliptic": Approximation(
        "elliptic",
        f"{_HERE}.elliptic:elliptic",
        f"{_HERE}.elliptic:elliptic_loss",
        ripples=True,
        has_zeros=True,
        most_order=_MOST_WITH_ZEROS,
    ),
    "inverse-chebyshev": Approximation(
        "inverse Chebyshev",
        f"{_HERE}.elliptic:inverse_chebyshev",
        f"{_HERE}.elliptic:inverse_chebyshev_loss",
        has_zeros=True,
        most_order=_MOST_WITH_ZEROS,
    ),
    "bessel": Approximation(
        "Bessel", f"{_HERE}.bessel:bessel", f"{_HERE}.bessel:bessel_loss", flat_delay=True
    ),
}


def response_in(keys: Mapping[str, Any]) -> str:
    """Of a [filter] that is not yet validated. The default stands in for a word that is unknown."""
    word = meant(keys.get("response"))
    return next((name for name in RESPONSES if meant(name) == word), "chebyshev")


def check_rejection(response: str, rejection: float, ripple: float) -> None:
    """Both in dB. Raises InputError."""
    if not RESPONSES[response].has_zeros:
        able = " or ".join(f'"{name}"' for name, one in RESPONSES.items() if one.has_zeros)
        raise InputError(
            f"does not apply to a {RESPONSES[response].title} response, which has no zeros; give "
            f"min_loss in a [[require]] instead, or set response = {able}",
            key="rejection",
        )
    if not rejection > ripple:
        raise InputError(
            f'must be more than the ripple of {ripple:.3g} dB; give one like "40 dB"',
            key="rejection",
        )
