"""The [diplexer] table: a low-pass and a high-pass on one junction."""

from typing import Annotated, Literal, Self, get_args

from pydantic import model_validator

from stripflow.pdk.base.errors import InputError
from stripflow.pdk.base.tables import Count, Frequency, quantity
from stripflow.pdk.base.units import show
from stripflow.spec.filter import ripple_of
from stripflow.spec.job import JobTable
from stripflow.spec.values import counted

ARM_ORDERS = range(2, 16)
"""Past these, the loss of real parts outweighs what one more rejects."""

DiplexerMethod = Literal["lumped", "stubs", "lines"]


class DiplexerTable(JobTable):
    crossover: Frequency | None = None
    """Where ports 2 and 3 each get half the power."""
    response: Literal["chebyshev", "butterworth"] = "chebyshev"
    order: Annotated[Count, counted(ARM_ORDERS[0], ARM_ORDERS[-1])] | None = None
    """Of each arm."""
    ripple: Annotated[float, quantity("level", "0.00001 dB", "2 dB")] | None = None
    return_loss: Annotated[float, quantity("level", "5 dB", "56 dB")] | None = None
    method: DiplexerMethod = "lumped"

    @model_validator(mode="after")
    def _check_ripple(self) -> Self:
        if self.return_loss:
            if self.ripple not in (None, ripple_of(self.return_loss)):
                raise InputError(
                    "and ripple set the same thing; keep one of them", key="return_loss"
                )
            self._settle("ripple", ripple_of(self.return_loss))
        return self

    def by_each_method(self, free_order: bool) -> dict[str, "DiplexerTable"]:
        order = None if free_order else self.order
        return {
            name: self.model_copy(update={"method": name, "order": order})
            for name in get_args(DiplexerMethod)
        }

    def summary(self) -> str:
        order = f" of order {self.order}" if self.order else ""
        where = (
            f"crossing at {show(self.crossover, 'Hz')}"
            if self.crossover
            else "for the requirements"
        )
        return (
            f"{self.response.title()} diplexer{order}, {where}, {show(self.impedance, 'Ω')}, "
            f"{self.method} method"
        )
