"""The [filter] table."""

from typing import Annotated, Literal, Self

from pydantic import model_validator

from stripflow.pdk.errors import InputError
from stripflow.pdk.tables import Count, Frequency, quantity
from stripflow.pdk.units import show, show_band
from stripflow.spec.job import JobTable
from stripflow.spec.values import Edges, counted

MAX_ORDER = 40


class FilterTable(JobTable):
    band: Literal["lowpass", "highpass", "bandpass", "bandstop"] = "lowpass"
    response: Literal["chebyshev", "butterworth"] = "chebyshev"
    order: Annotated[Count, counted(1, MAX_ORDER)] | None = None
    ripple: Annotated[float, quantity("level", "0.00001 dB", "20 dB")] | None = None
    """The loss at the pass band's edge, in dB; a Butterworth response has 3 dB without it."""
    cutoff: Frequency | None = None
    edges: Edges | None = None
    method: Literal["reflectance"] = "reflectance"
    lines: Annotated[Count, counted(1, 2 * MAX_ORDER)] | None = None
    angle: Annotated[float, quantity("angle", "1 deg", "89 deg")] | None = None
    """Of each line at the cutoff, in radians."""
    fit: Edges | None = None
    points: Annotated[Count, counted(2, 2001)] | None = None
    refine: bool = True
    first: Literal["shunt", "series"] = "shunt"
    terminations: Literal["equal", "natural", "single"] = "equal"

    @model_validator(mode="after")
    def _check_band(self) -> Self:
        if self.band in ("lowpass", "highpass"):
            needed, other, example = "cutoff", "edges", '"1 GHz"'
        else:
            needed, other, example = "edges", "cutoff", '["2.3 GHz", "2.5 GHz"]'
        way_out = f"give {needed} = {example}"
        if getattr(self, other) is not None:
            raise InputError(
                f"does not apply to a {self.band} filter; {way_out} instead, or change band",
                key=other,
            )
        if getattr(self, needed) is None:
            raise InputError(f"is missing; {way_out}", key=needed)
        if self.edges and self.edges[0] == 0:
            raise InputError("starts at 0 Hz; make it a lowpass or highpass filter", key="edges")
        return self

    @model_validator(mode="after")
    def _check_ripple(self) -> Self:
        if self.response == "chebyshev" and self.ripple is None:
            raise InputError(
                'is missing; give one like "0.1 dB", or set response = "butterworth"', key="ripple"
            )
        return self

    def summary(self) -> str:
        ripple = f"{self.ripple:g} dB " if self.ripple else ""
        order = f" of order {self.order}" if self.order else ""
        where = show_band(*self.edges) if self.edges else show(self.cutoff or 0, "Hz")
        return (
            f"{ripple}{self.response.title()} {self.band[:-4]}-{self.band[-4:]}{order}, {where}, "
            f"{show(self.impedance, 'Ω')}, {self.method} method"
        )
