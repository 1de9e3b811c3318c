"""The [model] table."""

from typing import Annotated

from stripflow.pdk.base.tables import Count, Frequency, quantity
from stripflow.spec.job import JobTable
from stripflow.spec.values import DataFile, Edges, counted

_MOST_SECTIONS = 20  # A round figure; extraction in floats loses a digit for each.


class ModelTable(JobTable):
    data: DataFile
    port: Annotated[Count, counted(1, 99)] = 1
    edges: Edges | None = None
    lines: Annotated[Count, counted(0, _MOST_SECTIONS)] | None = None
    stubs: Annotated[Count, counted(0, _MOST_SECTIONS)] = 0
    dc_zeros: Annotated[Count, counted(0, _MOST_SECTIONS)] = 0
    """How many of the stubs block DC."""
    angle: Annotated[float, quantity("angle", "1 deg", "180 deg")] | None = None
    at: Frequency | None = None
    refine: bool = True

    def summary(self) -> str:
        return f"Lines and stubs fitted to S{self.port}{self.port} of {self.data.name}"
