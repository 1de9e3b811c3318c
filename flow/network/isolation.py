"""How little gets from one output of a diplexer to the other."""

from collections.abc import Sequence
from typing import Any

from stripflow.network.elements import Band, Network
from stripflow.network.limits import Limit, Verdict, judge
from stripflow.network.response import Respond


def isolation_of(
    network: Network, limits: Sequence[Limit], respond: Respond
) -> tuple[Verdict, ...]:
    """The least in each band that must pass, or else in each arm's own. A two-port has none."""
    if not network.is_diplexer:
        return ()
    bands: list[Band] = []
    for port, own in network.paths.items():
        asked = [each.edges for each in limits if (each.kind, each.output) == ("max_loss", port)]
        bands += dict.fromkeys(asked or own)
    return judge(
        [Limit("min_loss", 0.0, band) for band in bands], lambda at: respond(at).between_outputs()
    )


def isolation_json(isolation: Sequence[Verdict]) -> dict[str, Any]:
    entries = [
        {"edges": list(each.limit.edges), "worst": each.worst, "frequency": each.frequency}
        for each in isolation
    ]
    return {"isolation": entries} if entries else {}
