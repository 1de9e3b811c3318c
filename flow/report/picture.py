"""The board's picture, as a PNG."""

import io
import math

import klayout.db as kdb
import numpy as np
from PIL import Image, ImageDraw, ImageFont

from stripflow.draw.artwork import Artwork
from stripflow.report.view import FONT_SIZE, PALETTE, WIDTH, Dimension, Frame, coats

# Pillow fills polygons with hard edges, so they are drawn this much larger and then shrunk.
_OVERSAMPLING = 3


def board_png(artwork: Artwork) -> bytes:
    frame = Frame.around(artwork)
    image = Image.new("RGB", (WIDTH, frame.height), PALETTE["paper"])
    for name, region in coats(artwork).items():
        for polygon in sorted(polygon.resolved_holes() for polygon in region.each()):
            _paint(image, frame, polygon, PALETTE[name])
    for dimension in frame.dimensions():
        _annotate(image, dimension)
    file = io.BytesIO()
    image.save(file, "PNG", compress_level=3)
    return file.getvalue()


def _paint(image: Image.Image, frame: Frame, polygon: kdb.Polygon, colour: str) -> None:
    x, y = frame.pixel(*np.array([(p.x, p.y) for p in polygon.each_point_hull()], float).T)
    left, top = max(math.floor(x.min()), 0), max(math.floor(y.min()), 0)
    right, bottom = min(math.ceil(x.max()), image.width), min(math.ceil(y.max()), image.height)
    if right <= left or bottom <= top:
        return
    stencil = Image.new("L", ((right - left) * _OVERSAMPLING, (bottom - top) * _OVERSAMPLING))
    outline = np.column_stack([x - left, y - top]) * _OVERSAMPLING
    ImageDraw.Draw(stencil).polygon(outline.ravel().tolist(), fill=255)
    image.paste(colour, (left, top, right, bottom), stencil.reduce(_OVERSAMPLING))


def _annotate(image: Image.Image, dimension: Dimension) -> None:
    for stroke in dimension.strokes:
        image.paste(PALETTE["dimension"], stroke)
    # Pillow's own font, so that the picture does not depend on the machine's.
    font = ImageFont.load_default(FONT_SIZE)
    label = Image.new("L", (8 * FONT_SIZE, 2 * FONT_SIZE))
    middle = (label.width / 2, label.height / 2)
    ImageDraw.Draw(label).text(middle, dimension.label, fill=255, font=font, anchor="mm")
    if dimension.upright:
        label = label.transpose(Image.Transpose.ROTATE_90)
    x, y = dimension.centre
    image.paste(PALETTE["dimension"], (x - label.width // 2, y - label.height // 2), label)
