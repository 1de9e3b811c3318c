"""The [[require]] tables."""

from typing import Annotated, Self, get_args

from pydantic import AfterValidator, BeforeValidator, model_validator

from stripflow.network.limits import Limit, LimitKind
from stripflow.pdk.base.errors import InputError
from stripflow.pdk.base.tables import Count, Table, quantity
from stripflow.pdk.base.units import parse
from stripflow.spec.values import EdgesOrSpot

MAX_REQUIREMENTS = 100  # A round figure, beyond any mask; every tuning step pays for each.


def _as_a_loss(value: object) -> object:
    """An analyser shows S11 and S21 below zero, and people copy that."""
    if (level := parse(value, "level")) < 0:
        raise ValueError(f'{value!r} is negative, but losses count upward; write "{-level:g} dB"')
    return value


def _an_output(port: int) -> int:
    if port not in (2, 3):
        raise ValueError(
            f"{port} is no output; the loss is from port 1 to port 2, or to port 3 of a diplexer"
        )
    return port


_Level = Annotated[float, quantity("level", "0 dB", "300 dB"), BeforeValidator(_as_a_loss)]


class RequireTable(Table):
    edges: EdgesOrSpot
    max_loss: _Level | None = None
    min_loss: _Level | None = None
    min_return_loss: _Level | None = None
    max_delay_ripple: Annotated[float, quantity("delay", "0.001 ps", "1 s")] | None = None
    """Of the group delay, from its least to its most."""
    port: Annotated[Count, AfterValidator(_an_output)] = 2

    @model_validator(mode="after")
    def _check_limits(self) -> Self:
        if not self.limits():
            raise ValueError(
                "sets no limit; add max_loss, min_loss, min_return_loss or max_delay_ripple"
            )
        if self.max_delay_ripple and self.edges[0] == self.edges[1]:
            raise InputError("needs a band; give two different edges", key="max_delay_ripple")
        if self.max_loss is not None and (self.min_loss or 0) > self.max_loss:
            raise ValueError("min_loss is above max_loss; give each band its own [[require]]")
        return self

    def limits(self, requirement: int = 0, *, of_diplexer: bool = False) -> list[Limit]:
        return [
            Limit(kind, level, self.edges, requirement, port=self.port if of_diplexer else None)
            for kind in get_args(LimitKind)
            if (level := getattr(self, kind)) is not None
        ]
