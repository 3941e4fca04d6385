"""The picture of a line of a PDF, so that a reader can see what a finding is about."""

import base64
import io
from functools import lru_cache
from typing import Any

from assignbench.importers.documents.pages import Crop

_PIXELS_A_POINT = 2
_MOST_PIXELS = 4000  # along the longer side of a page
_MARGIN = 3  # points


def picture(crop: Crop) -> str:
    """A PNG image, as an address that holds it."""
    image, scale = _page(crop.pdf, crop.page, crop.turn)
    left, top, right, bottom = crop.box
    box = left - _MARGIN, top - _MARGIN, right + _MARGIN, bottom + _MARGIN
    image.crop([round(scale * edge) for edge in box]).save(data := io.BytesIO(), "PNG")
    return f"data:image/png;base64,{base64.b64encode(data.getvalue()).decode()}"


@lru_cache(maxsize=2)
def _page(pdf: bytes, number: int, turn: int) -> tuple[Any, float]:
    import pdfplumber

    with pdfplumber.open(io.BytesIO(pdf)) as document:
        page = document.pages[number - 1]
        scale = min(_PIXELS_A_POINT, _MOST_PIXELS / max(page.width, page.height))
        image = page.to_image(72 * scale, antialias=True, force_mediabox=True).original
    return image.rotate(turn, expand=True), scale
