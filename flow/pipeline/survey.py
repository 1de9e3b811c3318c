"""The same requirements by every method, side by side."""

from dataclasses import asdict, dataclass, replace
from typing import Any

from stripflow.assess.monte_carlo import tolerances_of
from stripflow.assess.repeats import passes_again
from stripflow.assess.yields import analyse_yield
from stripflow.network.figures import key_figures
from stripflow.pdk.base.errors import DesignError, InputError
from stripflow.pdk.base.progress import one_stage
from stripflow.pdk.base.units import show
from stripflow.pipeline.design import design_board
from stripflow.spec.methods import by_each_method
from stripflow.spec.spec import Spec, SpecSource, load_spec

HEADINGS = (
    "method", "elements", "area/cm²", "parts", "loss/dB", "rejection/dB", "spurious from", "yield",
    "meets",
)  # fmt: skip


@dataclass(frozen=True)
class Entry:
    """One method's tuned board, in SI units. Figures that do not apply are None."""

    method: str
    met: bool = False
    refusal: str | None = None
    elements: int | None = None
    area: float | None = None
    parts: int | None = None
    loss: float | None = None
    """The worst in dB, over the required pass bands or else the network's own."""
    rejection: float | None = None
    """The least in dB, over the required stop bands."""
    spurious: float | None = None
    """Where the loss first falls back under 10 dB, above the highest pass band."""
    share: float | None = None

    def cells(self) -> list[str]:
        """Under `HEADINGS`, for people."""

        def shown(value: float | None, form: str, scale: float = 1) -> str:
            return "–" if value is None else format(value * scale, form)

        return [
            self.method,
            shown(self.elements, "d"),
            shown(self.area, ".1f", 1e4),
            shown(self.parts, "d"),
            shown(self.loss, ".2f"),
            shown(self.rejection, ".1f"),
            show(self.spurious, "Hz", 3) if self.spurious else "–",
            shown(self.share, ".0%"),
            "no board" if self.refusal else "yes" if self.met else "no",
        ]

    def to_json(self) -> dict[str, Any]:
        return {"yield" if key == "share" else key: value for key, value in asdict(self).items()}


def survey(spec: SpecSource) -> tuple[Entry, ...]:
    """Designs the spec's board by each method. Given a stop band, each takes the order it needs."""
    spec = load_spec(spec)
    # A field solution for each method would take far longer.
    spec = spec.with_board(layout=None, model="circuit")
    tables = by_each_method(spec.job, any(limit.kind == "min_loss" for limit in spec.limits))
    if not tables:
        raise InputError("has no methods to compare; give a [filter] or a [match]", file=spec.file)
    entries = []
    for method, table in tables.items():
        try:
            with one_stage(method):
                entries.append(_entry(method, replace(spec, job=table, file="")))
        except DesignError as error:
            entries.append(Entry(method, refusal=str(error)))
    return tuple(entries)


def _entry(method: str, spec: Spec) -> Entry:
    synthesis, board, verdicts, _ = designed = design_board(spec)
    sweep, network = synthesis.response.frequency, board.network
    losses = [each for each in verdicts if each.limit.kind == "max_loss"] or [
        each
        for each in key_figures(board.response, network, sweep).worst
        if each.limit.kind == "max_loss"
    ]
    stopped = [each.worst for each in verdicts if each.limit.kind == "min_loss"]
    analysis = analyse_yield(
        board, tolerances_of(board, spec.board_table.laminate), verdicts, sweep, designed.implied
    )
    return Entry(
        method,
        designed.passed,
        elements=len(network.elements),
        area=board.size[0] * board.size[1],
        parts=len(board.placements()),
        loss=max(each.worst for each in losses),
        rejection=min(stopped, default=None),
        spurious=passes_again(board),
        share=analysis.share,
    )
