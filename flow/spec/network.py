"""The [network] table: elements that the user lists."""

from typing import Annotated, Self

from pydantic import model_validator

from stripflow.pdk.base.errors import InputError
from stripflow.pdk.base.tables import Count
from stripflow.pdk.base.wording import show_count
from stripflow.spec.elements import ElementTable
from stripflow.spec.job import JobTable
from stripflow.spec.terminations import GivenTermination, show_given
from stripflow.spec.values import at_most, counted

MAX_ELEMENTS = 500  # A round figure, far beyond any board, that bounds the time.


class NetworkTable(JobTable):
    elements: Annotated[tuple[ElementTable, ...], at_most(MAX_ELEMENTS, "elements")]
    source: GivenTermination | None = None
    load: GivenTermination | None = None
    port: Annotated[Count, counted(1, 99)] = 1

    @model_validator(mode="after")
    def _check_count(self) -> Self:
        if not self.elements:
            raise InputError(f"lists 0 elements; give 1 to {MAX_ELEMENTS}", key="elements")
        return self

    @property
    def terminations(self) -> tuple[GivenTermination, GivenTermination]:
        source, load = (self.impedance if one is None else one for one in (self.source, self.load))
        return source, load

    @property
    def ports(self) -> None:
        return None

    def summary(self) -> str:
        count = len(self.elements)
        between = " to ".join(dict.fromkeys(map(show_given, self.terminations)))
        return f"Network of {show_count(count, 'element')}, {between}"
