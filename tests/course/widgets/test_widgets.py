"""The explorer framework, on a toy explorer whose right picture is known."""

import base64
import io

import numpy as np
import pytest
from PIL import Image

import helpers as hp
from helpers.course.widgets import (
    Choice,
    Explorer,
    Points,
    Several,
    Slider,
    Steps,
    Toggle,
    bars,
    curve,
    dots,
    panels,
    segments,
)
from helpers.errors import warn


def pixels(png):
    return np.asarray(Image.open(io.BytesIO(png)).convert("RGB"))


def stored(box):
    return pixels(base64.b64decode(box._repr_mimebundle_()[0]["image/png"]))


def toy(**extra):
    figure, (ax,) = panels(1)
    ax.set(xlim=(0, 10), ylim=(0, 10))
    line, marks = curve(ax), dots(ax)
    columns, stems = bars(ax, [1, 2]), segments(ax)
    seen = []

    def update(slope, points, **others):
        if slope == 3:
            raise ZeroDivisionError("<b>too steep</b>")
        if slope == 2:
            warn("A doubt.")
        seen.append((slope, points, others))
        line.set_data([0, 10], [0, 10 * slope])
        marks.set_data(*points.T)
        columns([slope, np.nan])
        stems(points[:, 0], 0, *points.T)
        return {"Slope": f"{slope:.1f}"}

    box = Explorer(
        figure,
        update,
        title="Toy",
        alt="A line.",
        slope=Slider("slope", 0, 3, value=1, step=0.1),
        points=Points(ax, [(2, 3.333), (7, 8)], labels="ab"),
        **extra,
    )
    return box, seen


def test_a_frame_equals_a_full_redraw():
    box, _ = toy()
    box.set(slope=0.4)
    figure = box._painter.figure
    for artist in figure.findobj(lambda artist: artist.get_animated()):
        artist.set_animated(False)
    figure.canvas.draw()
    differs = (pixels(box.png) != np.asarray(figure.canvas.buffer_rgba())[..., :3]).any(axis=2)
    assert differs.mean() < 0.0005  # only where a moving artist meets the axis line


def test_a_slider_redraws_once_and_set_batches():
    box, seen = toy(flag=Toggle("flag"))
    box._controls["slope"].widgets[0].value = 0.1 + 0.2
    assert (len(seen), seen[-1][0], box.readout) == (2, 0.3, {"Slope": "0.3"})
    box.set(slope=0.5, flag=True, points=[(1, 1), (2, 2)])
    assert len(seen) == 3


def test_an_error_is_shown_as_text_raised_and_then_cleared():
    box, _ = toy()
    with pytest.raises(ZeroDivisionError):
        box._controls["slope"].widgets[0].value = 3
    assert "&lt;b&gt;too steep" in box._message.value
    box.set(slope=2)
    assert box._message.value == "A doubt."
    box.reset()
    assert box._message.value == ""


def test_a_drag_lands_on_the_data_under_the_mouse():
    box, _ = toy()
    target = box._picture.handles[1]
    box._picture.pointer = {"handle": 0, "x": target[0], "y": target[1], "released": True}
    np.testing.assert_allclose(box.values["points"], [(7, 8), (7, 8)])
    assert [slider.value for slider in box._controls["points"].widgets[:2]] == [7, 8]


def test_a_drag_off_the_picture_stays_inside_the_axes():
    box, _ = toy()
    box._picture.pointer = {"handle": 1, "x": 5, "y": 5, "released": True}
    np.testing.assert_allclose(box.values["points"][1], (9.7, 0.3))


def test_choosing_a_point_moves_no_data_and_the_sliders_then_move_that_point():
    box, _ = toy()
    x, y, menu = box._controls["points"].widgets
    y.value = 3.3 + 1e-12  # the browser's echo of the slider's own rounding
    box._picture.pointer = {"handle": 1, "x": None, "y": None, "released": True}
    assert menu.value == 1
    x.value = 5
    np.testing.assert_array_equal(box.values["points"], [(2, 3.333), (5, 8)])


def test_every_kind_of_control_resets():
    box, seen = toy(
        kind=Choice("kind", "abc", value="b"),
        size=Steps("size", [1, 10, 100], value=10),
        rows=Several("rows", [9, 22], value=[22]),
    )
    box.set(kind="c", size=100, rows=[9, 22])
    assert seen[-1][2] == {"kind": "c", "size": 100, "rows": (9, 22)}
    box.children[2].click()
    assert seen[-1][2] == {"kind": "b", "size": 10, "rows": (22,)}


@pytest.mark.parametrize(
    ("values", "words"),
    [({"slop": 1}, "Did you mean 'slope'"), ({"slope": 9}, "0 to 3"), ({"points": [1]}, "shape")],
)
def test_a_bad_setting_is_refused(values, words):
    with pytest.raises(hp.DataError, match=words):
        toy()[0].set(**values)


def test_a_start_between_steps_is_refused():
    with pytest.raises(ValueError, match="nearest step"):
        Slider("slope", 0, 1, value=0.25, step=0.1)


def test_a_reader_without_a_kernel_gets_the_picture_and_the_numbers():
    box, _ = toy()
    data, metadata = box._repr_mimebundle_()
    still, frame = stored(box).astype(int), pixels(box.png)
    spare = range(len(still) - len(frame))
    assert min(np.abs(still[top : top + len(frame)] - frame).mean() for top in spare[:60]) < 1
    assert data["text/plain"] == "Explorer: Toy\n  Slope: 1.0"
    assert metadata["image/png"]["alt"].startswith(
        "Toy. A line. Slope: 1.0. Settings — slope: 1.0; Point to move: a; x of the point: 2.0; "
        "y of the point: 3.3. This is a still picture."
    )


def test_the_title_the_numbers_and_the_settings_are_each_drawn_in_the_stored_picture():
    def card(title="Costs in $ and $_", number="1", flag=False):
        figure, _ = panels(1, height=1)
        flag = Toggle("flag", value=flag)
        return stored(Explorer(figure, lambda flag: {"n": number}, title=title, alt="", flag=flag))

    first = card()
    rows = [
        np.flatnonzero((np.abs(first.astype(int) - other) > 60).any(axis=(1, 2)))
        for other in (card(title="Other"), card(number="2"), card(flag=True))
    ]
    assert rows[0].max() < rows[1].min() < rows[1].max() < rows[2].min()


def test_frames_span_the_main_control_and_include_its_start():
    box = hp.explore.move_a_point()
    first = box.png
    frames, start = box._frames(9)
    assert 5 <= len(frames) <= 9
    assert frames[start].readout == box.readout
    assert len({frame.png for frame in frames}) == len(frames)
    assert box.png == first


def test_an_unknown_explorer_suggests_the_nearest():
    with pytest.raises(AttributeError, match="move_a_point"):
        hp.explore.move_point()


def test_a_drag_that_ends_after_reset_does_not_undo_it():
    box = hp.explore.move_a_point()
    start, place = box.readout, {"handle": 0, "x": 0.4, "y": 0.6}
    box._picture.pointer = place | {"released": False}
    assert box.readout != start
    box.reset()
    box._picture.pointer = place | {"released": True}
    assert box.readout == start
    box._picture.pointer = place | {"released": False}  # the next drag works as usual
    assert box.readout != start
