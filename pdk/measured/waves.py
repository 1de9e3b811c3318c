"""From any network parameter and reference to S at 50 ohm.

Everything goes through port voltages and currents, never through Z, which an open lacks.
"""

import numpy as np

from stripflow.pdk.base.arrays import Complex, Value

REFERENCE = 50.0

# Whether a port's row gives its voltage (from its current) or its current.
_GIVES_VOLTAGE = {"z": [True], "y": [False], "h": [True, False], "g": [False, True]}


def from_scattering(s: Complex, references: Value, definition: str = "traveling") -> Complex:
    """Renormalizes S. The wave definitions differ only for complex references."""
    if np.all(references == REFERENCE):
        return s
    z = _per_row(references, s)
    one = np.eye(s.shape[1])
    if definition == "power":
        return _scattering((z.conj() * one + z * s) / z.real**0.5, (one - s) / z.real**0.5)
    scale = np.abs(z) / z.real**0.5 if definition == "pseudo" else z**0.5
    return _scattering((one + s) * scale, (one - s) * scale / z)


def from_immittance(matrix: Complex, parameter: str, normalized_to: Value) -> Complex:
    """Z, Y, H or G, whose voltages are divided by √normalized_to and currents multiplied."""
    gives_voltage = np.array(_GIVES_VOLTAGE[parameter])[:, None]
    one = np.eye(matrix.shape[1])
    root = _per_row(normalized_to, matrix) ** 0.5
    return _scattering(
        np.where(gives_voltage, matrix, one) * root, np.where(gives_voltage, one, matrix) / root
    )


def port_reflection(s: Complex, index: int, terminations: Value) -> Complex:
    """The reflection at one port, with the others ended in these impedances."""
    z = _per_row(terminations, s)
    echo = (z - REFERENCE) / (z + REFERENCE)
    echo[:, index] = 0
    if echo.any():
        s = _divide(s, np.eye(s.shape[1]) - echo * s)
    return s[:, index, index]


def _per_row(impedances: Value, matrix: Complex) -> Complex:
    return np.broadcast_to(impedances, matrix.shape[:2]).astype(complex)[:, :, None]


def _scattering(voltage: Complex, current: Complex) -> Complex:
    return _divide(voltage - REFERENCE * current, voltage + REFERENCE * current)


def _divide(top: Complex, bottom: Complex) -> Complex:
    """top · bottom⁻¹ at each frequency, and not finite where there is no inverse."""
    if bottom.shape[1] == 1:
        return top / bottom
    sound = (np.abs(np.linalg.det(bottom)) > 0)[:, None, None]
    inverse = np.linalg.inv(np.where(sound, bottom, np.eye(bottom.shape[1])))
    return np.where(sound, top @ inverse, np.nan)
