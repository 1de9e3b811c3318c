"""The [polynomials] table: Belevitch polynomials to extract a ladder from."""

import math
from collections.abc import Mapping
from typing import Annotated, Any

from pydantic import BeforeValidator, model_validator

from stripflow.pdk.base.tables import Frequency, Number, quantity
from stripflow.pdk.base.units import show
from stripflow.pdk.base.words import plain
from stripflow.spec.job import JobTable
from stripflow.spec.values import BandName, show_band_name

# Here λ = j, so both variables reach their unit at the same frequency.
USUAL_ANGLE = math.pi / 4


def _in_rows(rows: object) -> object:
    if not isinstance(rows, list | tuple) or not all(isinstance(r, list | tuple) for r in rows):
        raise ValueError(
            "should be a list of rows, one for each power of p; write [[1], [2], [3]] for "
            "1 + 2p + 3p² (lumped), or [[1, 2, 3]] for 1 + 2λ + 3λ² (lines and stubs)"
        )
    return rows


_Rows = Annotated[tuple[tuple[Number, ...], ...], BeforeValidator(_in_rows)]


class PolynomialsTable(JobTable):
    h: _Rows
    g: _Rows
    ladder: BandName | None = None
    at: Frequency | None = None
    """Where ω = 1 falls; without it the network stays at 1 rad/s."""
    angle: Annotated[float, quantity("angle", "0.1 deg", "360 deg")] = USUAL_ANGLE
    """Of each line at ω = 1, in radians."""

    @model_validator(mode="before")
    @classmethod
    def _stay_normalized(cls, table: Any) -> Any:
        """Polynomials with nothing to scale them by give the values that a paper prints."""
        if isinstance(table, Mapping) and not {"at", "impedance"} & {plain(str(k)) for k in table}:
            return {**table, "impedance": "1 ohm"}
        return table

    def summary(self) -> str:
        kind = f"{show_band_name(self.ladder).capitalize()} ladder" if self.ladder else "Ladder"
        where = show(self.at, "Hz") if self.at else "1 rad/s"
        return f"{kind} from polynomials, {where}, {show(self.impedance, 'Ω')}"
