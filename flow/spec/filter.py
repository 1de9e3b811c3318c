"""The [filter] table."""

from collections.abc import Callable, Mapping
from typing import Annotated, Any, Literal, NamedTuple, Self, get_args

from pydantic import Field, model_validator

from stripflow.pdk.base.errors import InputError
from stripflow.pdk.base.tables import Count, Frequency, plain, quantity
from stripflow.pdk.base.units import show, show_band
from stripflow.spec.job import JobTable
from stripflow.spec.values import BandName, Edges, counted

MAX_ORDER = 40


class _Method(NamedTuple):
    bands: tuple[str, ...]
    keys: tuple[str, ...]
    """Beside those that every method takes, such as `first` and `terminations`."""
    singly_terminated: bool = False


_ALL_BANDS = get_args(BandName)
_METHODS = {
    "lumped": _Method(_ALL_BANDS, (), singly_terminated=True),
    "reflectance": _Method(("lowpass",), ("lines", "angle", "fit", "points", "refine")),
    "lines": _Method(("lowpass", "bandstop"), ("lines", "angle")),
    "stubs": _Method(_ALL_BANDS, ("lines", "stubs", "angle")),
    "mixed-stubs": _Method(_ALL_BANDS, ("angle", "weight"), singly_terminated=True),
    "mixed-lines": _Method(("lowpass",), ("angle", "weight"), singly_terminated=True),
}
_OWN_KEYS = {key for method in _METHODS.values() for key in method.keys}


class FilterTable(JobTable):
    band: BandName = "lowpass"
    response: Literal["chebyshev", "butterworth"] = "chebyshev"
    order: Annotated[Count, counted(1, MAX_ORDER)] | None = None
    ripple: Annotated[float, quantity("level", "0.00001 dB", "20 dB")] | None = None
    """The loss at the pass band's edge, in dB; a Butterworth response has 3 dB without it."""
    cutoff: Frequency | None = None
    edges: Edges | None = None
    method: Literal["lumped", "reflectance", "lines", "stubs", "mixed-stubs", "mixed-lines"] = (
        "reflectance"
    )
    """Left out, it is "stubs" for every band but the low-pass."""
    lines: Annotated[Count, counted(0, 2 * MAX_ORDER)] | None = None
    stubs: Annotated[Count, counted(0, MAX_ORDER)] | None = None
    weight: Annotated[float, Field(ge=1e-6, le=1e6, allow_inf_nan=False, strict=True)] | None = None
    """Of the distributed elements in a mixed filter."""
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

    @model_validator(mode="after")
    def _check_method(self) -> Self:
        if "method" not in self.model_fields_set and self.band != "lowpass":
            self._settle("method", "stubs")
        self._require("band", f"make a {self.band} filter", lambda one: self.band in one.bands)
        if self.terminations == "single":
            self._require("terminations", 'take "single"', lambda one: one.singly_terminated)
        for key in sorted(self.model_fields_set):
            takers = [name for name, one in _METHODS.items() if key in one.keys]
            if takers and self.method not in takers and getattr(self, key) is not None:
                raise InputError(
                    f"does not apply to the {self.method} method; remove it, or {_use(takers)}",
                    key=key,
                )
        if self.angle and self._edges_fix_angle:
            raise InputError(
                "follows from the edges, since the lines are a quarter wave long midway between "
                "them; remove it",
                key="angle",
            )
        return self

    @model_validator(mode="after")
    def _check_counts(self) -> Self:
        if self.lines == 0 and self.method != "stubs":
            raise InputError("0 is out of range; give 1 or more", key="lines")
        if self.method not in ("lines", "stubs"):
            return self
        stubs = 0 if self.method == "lines" else self.stubs
        given = (self.lines or 0) + (stubs or 0)
        both = self.lines is not None and stubs is not None
        if given > MAX_ORDER or (both and not given):
            raise InputError(
                f"lines and stubs add up to order {given}; give 1 to {MAX_ORDER} in all",
                key="lines",
            )
        if self.order and (given > self.order or (both and given != self.order)):
            raise InputError(
                f"is {self.order}, but lines and stubs add up to {given}; leave one of them out",
                key="order",
            )
        if both:
            self._settle("order", given)
        return self

    def _require(self, key: str, what: str, can: Callable[[_Method], bool]) -> None:
        if not can(_METHODS[self.method]):
            others = [name for name, one in _METHODS.items() if can(one)]
            raise InputError(f"the {self.method} method cannot {what}; {_use(others)}", key=key)

    @property
    def _edges_fix_angle(self) -> bool:
        return self.edges is not None and self.method in ("lines", "stubs")

    @property
    def free_angle(self) -> bool:
        """Whether an angle applies, and was left out."""
        applies = "angle" in _METHODS[self.method].keys and not self._edges_fix_angle
        return applies and self.angle is None and self.band != "bandstop"

    @classmethod
    def keys_for(cls, given: Mapping[str, Any]) -> set[str]:
        band = plain(str(given.get("band", "lowpass")))
        named = plain(str(given.get("method", "reflectance" if band == "lowpass" else "stubs")))
        own = next((one.keys for name, one in _METHODS.items() if plain(name) == named), _OWN_KEYS)
        unused = {"cutoff" if band.startswith("band") else "edges", *_OWN_KEYS.difference(own)}
        if band == "bandstop" or (band == "bandpass" and named == "stubs"):
            unused.add("angle")
        return set(cls.model_fields) - unused

    def by_each_method(self, free_order: bool = False) -> dict[str, "FilterTable"]:
        common = {key: value for key, value in self if key not in _OWN_KEYS}
        common |= {"order": None} if free_order else {}
        return {
            name: FilterTable.model_construct(None, **common | {"method": name})
            for name, method in _METHODS.items()
            if self.band in method.bands
            and (method.singly_terminated or self.terminations != "single")
        }

    def summary(self) -> str:
        ripple = f"{self.ripple:g} dB " if self.ripple else ""
        order = f" of order {self.order}" if self.order else ""
        where = show_band(*self.edges) if self.edges else show(self.cutoff or 0, "Hz")
        return (
            f"{ripple}{self.response.title()} {self.band[:-4]}-{self.band[-4:]}{order}, {where}, "
            f"{show(self.impedance, 'Ω')}, {self.method} method"
        )


def methods_for(band: str) -> list[str]:
    return [name for name, method in _METHODS.items() if band in method.bands]


def _use(methods: list[str]) -> str:
    return "use method = " + " or ".join(f'"{name}"' for name in methods)
