"""What a match gains over the bare load."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import partial

from stripflow.network.analysis import analyse
from stripflow.network.elements import Band, Network
from stripflow.network.fano import fano_limit
from stripflow.network.limits import Limit, judge
from stripflow.network.response import Respond, power_left

# Beyond these, the digits mean nothing.
_HIGHEST_VSWR, _HIGHEST_DB = 1000, 80


@dataclass(frozen=True)
class Worst:
    """The least gain, and the least return loss in dB, over a band."""

    gain: float
    return_loss: float

    @classmethod
    def of(cls, respond: Respond, band: Band) -> "Worst":
        limits = Limit("max_loss", 0.0, band), Limit("min_return_loss", 0.0, band)
        loss, return_loss = judge(limits, respond)
        return cls(power_left(loss.worst), return_loss.worst)

    def cells(self) -> tuple[str, str, str]:
        """Return loss, VSWR and gain, for people."""
        reflection = 10 ** (-self.return_loss / 20)
        vswr = (1 + reflection) / (1 - reflection) if reflection < 1 else math.inf
        level = round(self.return_loss, 2) + 0.0
        return (
            f"{level:.2f} dB" if level < _HIGHEST_DB else f"over {_HIGHEST_DB} dB",
            f"{vswr:.2f}" if vswr < _HIGHEST_VSWR else f"over {_HIGHEST_VSWR}",
            f"{self.gain:.4f}",
        )


@dataclass(frozen=True)
class MatchFigures:
    band: Band
    before: Worst
    """With the source straight on the load."""
    after: Worst
    fano_limit: float | None
    """The lower of the two terminations' Bode-Fano limits on the gain."""

    def rows(self, after: Mapping[str, Worst] | None = None) -> list[tuple[str, str, str, str]]:
        """A name, then return loss, VSWR and gain. `after` replaces the one row of that name."""
        cases = {"before": self.before, **(after or {"after": self.after})}
        if (gain := self.fano_limit) is not None:
            return_loss = -10 * math.log10(1 - gain) if gain < 1 else math.inf
            cases["Bode-Fano limit"] = Worst(gain, return_loss)
        return [(name, *worst.cells()) for name, worst in cases.items()]

    def to_json(self) -> dict[str, float | None]:
        return {
            "gain_before": self.before.gain,
            "gain_after": self.after.gain,
            "return_loss_before": self.before.return_loss,
            "return_loss_after": self.after.return_loss,
            "fano_limit": self.fano_limit,
        }


def match_band(network: Network) -> Band | None:
    """None unless the network is a match."""
    return network.passbands[0] if network.load_model and network.passbands else None


def unmatched(network: Network) -> Respond:
    """The response of its source straight on its load."""
    return partial(analyse, replace(network, elements=()))


def match_figures(network: Network, respond: Respond) -> MatchFigures | None:
    """Of the network or of its board, whichever responds; None unless it is a match."""
    if (band := match_band(network)) is None:
        return None
    limits = (fano_limit(model, band) for model in (network.source_model, network.load_model))
    return MatchFigures(
        band,
        Worst.of(unmatched(network), band),
        Worst.of(respond, band),
        min((limit for limit in limits if limit is not None), default=None),
    )
