"""Show a lesson's figures: one style, and a description with every picture."""

import base64
import io
from typing import Any

import matplotlib
import numpy as np
from matplotlib.figure import Figure
from PIL import Image

from helpers.errors import DataError
from helpers.plots.style import STYLE

DPI = 150  # sharp on a projector
SCREEN_DPI = 100
FLAT = 0.005  # a colour with this share of a picture is kept exact


def use_style() -> None:
    """Give every later matplotlib figure the course's colour-blind-safe style."""
    import matplotlib.pyplot as plt

    plt.switch_backend(plt.get_backend())  # Jupyter's backend resets some styles when it loads
    matplotlib.rcParams.update(STYLE)


def show(description: str, figure: Figure | None = None) -> None:
    """Display a figure in a notebook with a text description, and close it.

    Parameters
    ----------
    description
        What the figure shows. It becomes the picture's alternative text.
    figure
        By default, pyplot's current figure.
    """
    import matplotlib.pyplot as plt
    from IPython.display import display

    if figure is None:
        if not plt.get_fignums():
            raise DataError("There is no figure to show. Draw one in the same cell first.")
        figure = plt.gcf()
    buffer = io.BytesIO()
    figure.savefig(buffer, format="png", dpi=DPI)
    plt.close(figure)
    data, metadata = still(
        buffer.getvalue(), f"Figure: {description}", alt=description, inches=figure.get_figwidth()
    )
    display(data, metadata=metadata, raw=True)  # type: ignore[no-untyped-call]


def still(
    png: bytes, text: str, *, alt: str, inches: float
) -> tuple[dict[str, Any], dict[str, Any]]:
    """The data and metadata of a notebook output that shows a picture, or else `text`."""
    data = {"image/png": base64.b64encode(compact_png(png)).decode(), "text/plain": text}
    return data, {"image/png": {"width": screen_width(inches), "alt": alt}}


def screen_width(inches: float) -> int:
    """The width, in pixels, at which a page shows a figure."""
    return round(inches * SCREEN_DPI)


def compact_png(png: bytes) -> bytes:
    """The same picture in 256 colours and without metadata: about a third of the size."""
    picture = Image.open(io.BytesIO(png)).convert("RGB")
    picture.info.clear()
    compact = picture.quantize(method=Image.Quantize.MAXCOVERAGE, dither=Image.Dither.NONE)
    _restore_flat_colours(compact, picture)
    buffer = io.BytesIO()
    compact.save(buffer, "png")
    return buffer.getvalue()


def _restore_flat_colours(compact: Image.Image, original: Image.Image) -> None:
    """Put each colour that fills a large area into the palette, in place of its approximation.

    The palette is chosen without regard to area, and a slight tint shows on a flat grey.
    """
    grid = (100, 100)  # a sample is enough to find them
    colours, entries = (
        np.asarray(image.resize(grid, Image.Resampling.NEAREST)) for image in (original, compact)
    )
    colours, entries = colours.reshape(-1, 3), entries.ravel()
    _, first, counts = np.unique(colours @ [65536, 256, 1], return_index=True, return_counts=True)
    palette = np.array(compact.getpalette(), dtype=np.uint8).reshape(-1, 3)
    for count, pixel in sorted(zip(counts, first, strict=True)):  # the commonest has the last word
        if count >= FLAT * entries.size:
            palette[entries[pixel]] = colours[pixel]
    compact.putpalette(palette.tobytes())
