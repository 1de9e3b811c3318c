"""What every job table has."""

from abc import abstractmethod

from stripflow.pdk.base.tables import Impedance, Table


class JobTable(Table):
    impedance: Impedance = 50.0
    """Of the ports, and the reference of the S-parameters."""

    @property
    def ports(self) -> float | None:
        """What a board works between, in ohms; None for the network's own source and load."""
        return self.impedance

    @abstractmethod
    def summary(self) -> str:
        """What is asked for, in one line."""

    def _settle(self, key: str, value: object) -> None:
        """Fills in a key that follows from others, although the table is frozen."""
        object.__setattr__(self, key, value)
