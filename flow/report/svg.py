"""The pieces of SVG that the charts and the layout both write."""

from collections.abc import Iterable
from html import escape

from stripflow.pdk.base.arrays import Real


def document(style: str, label: str, width: int, height: int, markup: Iterable[str]) -> str:
    """An SVG that scales to its container. It has no ids, so a page can hold any number."""
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" class="{style}" viewBox="0 0 {width} {height}" '
        f'role="img" aria-label="{escape(label)}">{"".join(markup)}</svg>'
    )


def polyline(x: Real, y: Real) -> str:
    """Path data through the points."""
    return "M" + " ".join(map("{:.2f},{:.2f}".format, x.tolist(), y.tolist()))
