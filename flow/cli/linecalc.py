"""`stripflow linecalc`."""

import math
from typing import Annotated, Any

import typer

from stripflow.cli.outcome import AsJson
from stripflow.cli.terminal import print_json, print_table, say, warn
from stripflow.pdk.base.errors import InputError
from stripflow.pdk.base.tables import validate
from stripflow.pdk.base.units import MM, UM, parse_within, show, show_mm
from stripflow.pdk.library.laminates import Laminate, Substrate, load_laminate
from stripflow.pdk.library.rules import Rules
from stripflow.pdk.models import microstrip

_DB_PER_NEPER = 20 / math.log(10)


def _option(metavar: str, text: str) -> Any:
    return typer.Option(metavar=metavar, help=text)


def linecalc(
    freq: Annotated[str, _option("F", "The frequency, like 2.4GHz.")],
    laminate: Annotated[str | None, _option("NAME", "A name from `list`, or a TOML file.")] = None,
    height: Annotated[str | None, _option("H", "The dielectric's height, like 20mil.")] = None,
    copper: Annotated[str | None, _option("T", "The copper's thickness, like 35um or 1oz.")] = None,
    er: Annotated[str | None, _option("X", "εr, in place of the laminate's.")] = None,
    tand: Annotated[str | None, _option("X", "tan δ, in place of the laminate's.")] = None,
    z0: Annotated[str | None, _option("Z", "Find the width of this impedance, in ohms.")] = None,
    angle: Annotated[str | None, _option("A", "Find its length; 90 degrees by default.")] = None,
    width: Annotated[str | None, _option("W", "Find the impedance of this width.")] = None,
    length: Annotated[str | None, _option("L", "Find the angle of this length.")] = None,
    as_json: AsJson = False,
) -> None:
    """Size a microstrip line, or analyse one of given size."""

    if (z0 is None) == (width is None):
        raise InputError("give either --z0, to find a width, or --width, to find an impedance")
    if angle is not None and length is not None:
        raise InputError("give --angle or --length, not both")
    substrate = _substrate(laminate, er=er, tand=tand, height=height, copper=copper)
    frequency = _quantity("freq", freq, "frequency", "1 Hz", "1 THz")
    if width is None:
        impedance = _quantity("z0", z0, "impedance", "0.001 ohm", "1000 kohm")
        strip = microstrip.width_for(substrate, impedance, frequency)
    else:
        strip = _quantity("width", width, "length", "1 um", "1 m")
    mode = microstrip.mode(substrate, strip, frequency)
    if length is None:
        radians = _quantity("angle", _with_degrees(angle), "angle", "0 deg", "1000000 deg")
        metres = radians / mode.gamma.imag
    else:
        metres = _quantity("length", length, "length", "0 mm", "1000 m")
        radians = metres * mode.gamma.imag
    line = {
        "z0": mode.z0,
        "width": strip,
        "length": metres,
        "angle": math.degrees(radians),
        "eps_eff": mode.eps_eff,
        "loss_db_per_m": mode.gamma.real * _DB_PER_NEPER,
    }
    if as_json:
        print_json(line)
    else:
        _print_line(line, substrate, frequency)
    warn(microstrip.range_warnings(substrate, [strip], frequency))
    if strip < (track := Rules().track):
        warn([f"The line is narrower than the standard rules' least track, {show_mm(track)}."])


def _with_degrees(angle: str | None) -> str:
    if angle is None:
        return "90 deg"
    return f"{angle} deg" if angle.strip()[-1:].isdigit() else angle


def _quantity(option: str, text: str | None, kind: str, low: str, high: str) -> float:

    try:
        return parse_within(text, kind, low, high)
    except ValueError as error:
        raise InputError(str(error), key=f"--{option}") from None


def _substrate(name: str | None, **options: str | None) -> Substrate:
    """The named laminate, or one of no name, with the given options in place of its own values."""

    given = {key: text for key, text in options.items() if text is not None}
    if name is None and "er" not in given:
        raise InputError("give --laminate, or --er with --height")
    base = Laminate(er=1) if name is None else load_laminate(name)
    try:
        checked = validate(Laminate, {"er": base.er} | given)
        return base.model_copy(update={key: getattr(checked, key) for key in given}).substrate()
    except InputError as error:
        raise InputError(error.cause, key=f"--{error.key}") from None


def _print_line(line: dict[str, float], substrate: Substrate, frequency: float) -> None:
    er, tand = substrate.dielectric(frequency)
    say(
        f"{substrate.name} at {show(frequency, 'Hz')}: εr {er:.4g}, tan δ {tand:.3g}, "
        f"{show_mm(substrate.height)} high, {substrate.copper / UM:.4g} µm copper\n"
    )
    rows = [
        ("impedance", f"{line['z0']:.2f} Ω"),
        ("width", f"{line['width'] / MM:.4f} mm"),
        ("length", f"{line['length'] / MM:.3f} mm"),
        ("angle", f"{line['angle']:.2f}°"),
        ("εeff", f"{line['eps_eff']:.4f}"),
        ("loss", f"{line['loss_db_per_m']:.4g} dB/m"),
    ]
    print_table(("quantity", "value"), rows)
