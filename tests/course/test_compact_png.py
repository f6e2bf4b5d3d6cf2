"""A stored picture is small, and keeps the colours that fill large areas."""

import io

import numpy as np
import pytest
from PIL import Image

from helpers.course.figures import compact_png


def compacted(pixels):
    buffer = io.BytesIO()
    Image.fromarray(pixels).save(buffer, "png")
    picture = Image.open(io.BytesIO(compact_png(buffer.getvalue())))
    assert picture.mode == "P"
    return np.asarray(picture.convert("RGB"))


def test_flat_colours_stay_exact_among_thousands_of_others():
    pixels = np.full((300, 400, 3), 255, dtype=np.uint8)
    pixels[:50] = np.random.default_rng(0).integers(256, size=(50, 400, 3))
    pixels[100:130, :100] = (200, 200, 200)
    pixels[200:260, :50] = (86, 180, 233)
    result = compacted(pixels)
    assert np.array_equal(result[50:], pixels[50:])
    assert np.abs(result.astype(int) - pixels).mean() < 4


@pytest.mark.parametrize("shape", [(1, 1), (3, 5)])
def test_a_picture_of_few_colours_is_unchanged(shape):
    pixels = np.random.default_rng(0).integers(256, size=(*shape, 3), dtype=np.uint8)
    assert np.array_equal(compacted(pixels), pixels)
