"""The [diplexer] table: a low-pass and a high-pass on one junction."""

from collections.abc import Mapping
from typing import Annotated, Any, Literal, Self, get_args

from pydantic import model_validator

from stripflow.network.response import HALF_POWER_DB
from stripflow.pdk.base.errors import InputError
from stripflow.pdk.base.tables import Count, Frequency, quantity
from stripflow.pdk.base.units import show
from stripflow.spec.filter import Rejection, given_ripple
from stripflow.spec.job import JobTable
from stripflow.spec.responses import RESPONSES, ResponseName, check_rejection, response_in
from stripflow.spec.values import counted

ARM_ORDERS = range(2, 16)
"""Past these, the loss of real parts outweighs what one more rejects."""

DiplexerMethod = Literal["lumped", "stubs", "lines"]


class DiplexerTable(JobTable):
    crossover: Frequency | None = None
    """Where ports 2 and 3 each get half the power."""
    response: ResponseName = "chebyshev"
    order: Annotated[Count, counted(ARM_ORDERS[0], ARM_ORDERS[-1])] | None = None
    """Of each arm."""
    ripple: Annotated[float, quantity("level", "0.00001 dB", "2 dB")] | None = None
    return_loss: Annotated[float, quantity("level", "5 dB", "56 dB")] | None = None
    rejection: Rejection | None = None
    method: DiplexerMethod = "lumped"

    @model_validator(mode="after")
    def _check_response(self) -> Self:
        self._settle("ripple", given_ripple(self.ripple, self.return_loss))
        if RESPONSES[self.response].flat_delay:
            raise InputError(
                "falls too slowly to give arms that match together; take another, such as "
                '"butterworth"',
                key="response",
            )
        if self.rejection:
            check_rejection(self.response, self.rejection, HALF_POWER_DB)
        if self.method not in self._methods:
            raise InputError(
                f"the {self.method} method cannot make a response with zeros; use method = "
                '"lumped"',
                key="response",
            )
        return self

    @property
    def _methods(self) -> tuple[str, ...]:
        return ("lumped",) if RESPONSES[self.response].has_zeros else get_args(DiplexerMethod)

    @classmethod
    def keys_for(cls, given: Mapping[str, Any]) -> set[str]:
        has_zeros = RESPONSES[response_in(given)].has_zeros
        return set(cls.model_fields) - (set() if has_zeros else {"rejection"})

    def by_each_method(self, free_order: bool) -> dict[str, "DiplexerTable"]:
        order = None if free_order else self.order
        return {
            name: self.model_copy(update={"method": name, "order": order}) for name in self._methods
        }

    def summary(self) -> str:
        order = f" of order {self.order}" if self.order else ""
        where = (
            f"crossing at {show(self.crossover, 'Hz')}"
            if self.crossover
            else "for the requirements"
        )
        title = RESPONSES[self.response].title
        return (
            f"{title[0].upper()}{title[1:]} diplexer{order}, {where}, {show(self.impedance, 'Ω')}, "
            f"{self.method} method"
        )
