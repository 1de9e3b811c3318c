"""Sets a measurement beside its board: chooses the band, fits, and judges."""

import math
from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np

from stripflow.board.board import Board
from stripflow.measure.as_made import Traces, waves
from stripflow.measure.comparison import Comparison
from stripflow.measure.findings import Finding, judge_points
from stripflow.measure.fit import BoardFit, fit_board
from stripflow.measure.fit_advice import fit_notes, fit_warnings
from stripflow.network.cascade import Cascade
from stripflow.network.elements import Band
from stripflow.network.figures import is_known
from stripflow.network.response import Response
from stripflow.network.span import default_sweep, highest_edge
from stripflow.pdk.base.apart import show_bands, show_beside
from stripflow.pdk.base.arrays import Real, Value
from stripflow.pdk.base.errors import InputError
from stripflow.pdk.base.units import show
from stripflow.pdk.measured.read import Measurement
from stripflow.pdk.measured.unmeasured import show_entries
from stripflow.pdk.measured.waves import REFERENCE
from stripflow.spec.spec import Spec

# Round figures: more points than the fit has values, and more than a plot has pixels.
_LEAST_POINTS, _PLOTTED_POINTS = 10, 2001
# A passive board stays under 1, give or take its calibration.
_MOST_WAVE = 2.0
# The models fail from the top down. A fit must still see the skirt above the highest band edge.
_NARROWING, _SKIRT = 0.85, 1.5
# The first band that passes still ends where the models fail, which pulls εr by some percent.
_CLOSE_RMS = 0.02


def compared(spec: Spec, board: Board, data: Measurement, asked: Band | None) -> Comparison:
    """`asked` is the band to fit, if the user gave one."""
    traces = _traces(data)
    if board.solved:
        # The fit varies the drawn sizes, so the field solution must add to their model.
        board = replace(board, corrected=None)
    band = asked or (spec.sweep.edges if spec.sweep else None) or _usual_band(spec, board)
    whole = _points_to_fit(data, band)
    least_top = math.inf if asked else _SKIRT * highest_edge(board.network, spec.limits)
    fitted, fit = _widest_good_fit(board, traces, whole, least_top)
    traces = traces.swapped() if fit.swapped else traces
    findings, unjudged = _findings(spec, board, traces)

    top = max([fitted[-1], *(limit.edges[1] for limit in spec.limits)])
    shown = np.flatnonzero((data.frequency <= top) & (data.frequency > 0))
    if (known := shown[is_known(board.network, data.frequency[shown])]).size > 1:
        shown = known
    shown = shown[:: math.ceil(len(shown) / _PLOTTED_POINTS)]
    sweep = data.frequency[shown]
    curves = {
        "measured": _terminated(board, Traces(sweep, traces.waves[:, shown])),
        "predicted": board.response(sweep),
        "fitted": _terminated(board, Traces(sweep, waves(board, sweep, fit.values))),
    }
    warnings = (
        *data.warnings,
        *board.beyond_the_model(fitted[-1]),
        *fit_warnings(board, fit),
        *unjudged,
    )
    notes = [*fit_notes(board, fit), *_judging_notes(board, findings, data.frequency[0])]
    if data.missing.any():
        notes.append(f"The file has no measurement of {show_entries(data.missing)}.")
    if len(fitted) < len(whole):
        notes.insert(
            0,
            f"The fit up to {show(data.frequency[whole[-1]], 'Hz')} was poor, so this one ends at "
            f"{show(fitted[-1], 'Hz')}; --edges sets the band.",
        )
    return Comparison(
        spec.name,
        Path(data.file).name,
        board,
        (float(fitted[0]), float(fitted[-1])),
        fit,
        curves,
        findings,
        board.verdicts(spec.limits),
        tuple(notes),
        warnings,
    )


def _traces(data: Measurement) -> Traces:
    if data.missing.all():
        raise InputError("holds only fillers, and no measurement; save it again", file=data.file)
    if data.missing.any() and np.any(data.references != REFERENCE):
        raise InputError(
            f"lacks {show_entries(data.missing)}, so it cannot be brought to 50 Ω; measure all "
            "four S-parameters, or measure at 50 Ω",
            file=data.file,
        )
    return Traces.of(data.frequency, data.s)


def _widest_good_fit(
    board: Board, traces: Traces, points: Value, least_top: float
) -> tuple[Real, BoardFit]:
    """The frequencies and their fit; all of `points` where no narrower band fits well either."""

    def fit_of(inside: Value) -> tuple[Real, BoardFit]:
        frequency = traces.frequency[inside]
        return frequency, fit_board(board, Traces(frequency, traces.waves[:, inside]))

    best = fit_of(points)
    top = least_top if best[1].good else best[0][-1]
    while top > least_top:
        top = max(_NARROWING * top, least_top)
        points = points[traces.frequency[points] <= top]
        if len(points) < _LEAST_POINTS:
            break
        frequency, fit = fit_of(points)
        if fit.good and fit.rms <= _CLOSE_RMS:
            return frequency, fit
        if fit.good and not best[1].good:
            best = frequency, fit
    return best


def _usual_band(spec: Spec, board: Board) -> Band:
    """The default sweep, as far up as the line model holds."""
    sweep = default_sweep(board.network, spec.limits)
    holding = (top for top in sweep[::-1] if not board.beyond_the_model(top))
    return 0.0, float(next(holding, sweep[-1]))


def _points_to_fit(data: Measurement, band: Band) -> Value:
    frequency = data.frequency
    inside = np.flatnonzero((frequency > 0) & (frequency >= band[0]) & (frequency <= band[1]))
    if len(inside) < _LEAST_POINTS:
        swept, wanted = show_bands((frequency[0], frequency[-1]), band)
        raise InputError(
            f"covers {swept}, with {len(inside)} of its points in the band to fit, {wanted}; "
            f"measure at least {_LEAST_POINTS} there, "
            "or choose another band with --edges",
            file=data.file,
        )
    if not 0 < (largest := abs(data.s[inside]).max()) <= _MOST_WAVE:
        raise InputError(
            f"its largest |S| is {show_beside(largest, _MOST_WAVE)}, which no passive board gives; "
            "check the calibration, and the format (DB, MA or RI) in its # line",
            file=data.file,
        )
    return inside


def _terminated(board: Board, traces: Traces) -> Response:
    s11, s21, s22 = traces.waves
    cascade, frequency = (
        Cascade.of_scattering(np.array([[s11, s21], [s21, s22]]).transpose(2, 0, 1)),
        traces.frequency,
    )
    return cascade.response(frequency, *board.network.terminations(frequency), REFERENCE)


def _has_plain_terminations(board: Board) -> bool:
    network = board.network
    modelled = network.source_model or network.load_model
    return not modelled and network.source == network.load == REFERENCE


def _findings(spec: Spec, board: Board, traces: Traces) -> tuple[tuple[Finding, ...], list[str]]:
    """And a warning for each limit that is unjudged."""
    response = _terminated(board, traces)
    s11, s21, s22 = (row.any() for row in traces.waves)
    findings, warnings = [], []
    for limit in spec.limits:
        watched = s11 if limit.kind == "min_return_loss" else s21
        measured = watched if _has_plain_terminations(board) else all((s11, s21, s22))
        findings.append(judge_points(limit, response) if measured else Finding(limit, None))
        if findings[-1].met is None:
            swept, wanted = show_bands((traces.frequency[0], traces.frequency[-1]), limit.edges)
            cause = (
                f"the file's {len(traces.frequency)} points, {swept}, do not cover {wanted}"
                if measured
                else "it needs an S-parameter that was not measured"
            )
            warnings.append(f"unjudged: {limit}; {cause}")
    return tuple(findings), warnings


def _judging_notes(board: Board, findings: Sequence[Finding], lowest: float) -> list[str]:
    notes = []
    if any(one.met and one.limit.band[0] == 0 < lowest for one in findings):
        notes.append(f"A band from 0 Hz is judged from the first point, {show(lowest, 'Hz')}.")
    if not _has_plain_terminations(board):
        notes.append(
            "Loss and return loss are between the design's own source and load, put where the "
            "analyser was calibrated; the connectors' delay counts."
        )
    return notes
