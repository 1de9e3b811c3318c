"""What every job table has."""

from abc import abstractmethod

from stripflow.pdk.tables import Impedance, Table


class JobTable(Table):
    impedance: Impedance = 50.0
    """Of the ports, and the reference of the S-parameters."""

    @abstractmethod
    def summary(self) -> str:
        """What is asked for, in one line."""
