"""A response as a Touchstone 1 file."""

from stripflow.export.escape import escaped
from stripflow.network.response import Response

# An exponent keeps ten digits however deep the stop band is.
_VALUE = "{: .9e}"


def touchstone_text(response: Response, comment: str) -> str:
    """ASCII, in Hz, as real and imaginary parts, under the lines of `comment`."""
    network = response.to_skrf("response")
    # Readers act on comments that open with words such as "Port Impedance" or "Gamma".
    network.comments = "\n".join(
        f" stripflow: {escaped(line)}" for line in comment.replace("Ω", "ohm").splitlines()
    )
    text = network.write_touchstone(
        return_string=True,
        skrf_comment=False,
        form="ri",
        format_spec_A=_VALUE,
        format_spec_B=_VALUE,
    )
    return str(text)
