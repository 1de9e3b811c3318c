"""The [sweep] table."""

from typing import Annotated

from stripflow.pdk.base.tables import Count, Table
from stripflow.spec.values import Edges, counted


class SweepTable(Table):
    edges: Edges | None = None
    points: Annotated[Count, counted(2, 100_001)] | None = None
