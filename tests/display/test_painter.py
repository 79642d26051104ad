"""A painter's short cuts must give the picture that Matplotlib gives without them."""

import numpy as np
import pytest
from matplotlib.backends.backend_agg import FigureCanvasAgg

from pcgbook.display._narrow import SITE_WIDTHS, render_for_site
from pcglib.display import figure
from pcglib.display._painter import Painter


def plot(change=lambda axes: None):
    drawing, (top, bottom) = figure(2)
    top.plot([0, 1, 4], label="a line")
    top.set(xlabel="Time (s)", ylabel="Size")
    drawing.colorbar(bottom.imshow(np.eye(3), aspect="auto"), label="dB")
    change(top)
    return drawing


CHANGES = {
    "data": lambda axes: axes.plot([4, 1, 0]),
    "limits": lambda axes: axes.invert_yaxis(),
    "longer numbers": lambda axes: axes.set_ylim(-12345, 0),
    "an offset": lambda axes: axes.set_ylim(0, 4e9),
    "names": lambda axes: axes.set_yticks([0, 4], ["a long name", "b"]),
    "a label": lambda axes: axes.set_ylabel("Other"),
    "a label's colour": lambda axes: axes.set_xlabel("Time (s)", color="red"),
    "one tick's colour": lambda axes: axes.get_xticklabels()[2].set_color("red"),
    "larger ticks": lambda axes: axes.tick_params(labelsize=20),
    "turned ticks": lambda axes: axes.tick_params("x", rotation=90),
    "a grid": lambda axes: axes.grid(color="red"),
    "a title": lambda axes: axes.set_title("Two\nlines"),
    "a title over an offset": lambda axes: (axes.set_title("Left"), axes.set_ylim(0, 4e9)),
    "a legend above": lambda axes: axes.legend(loc="lower left", bbox_to_anchor=(0, 1)),
    "a title over ticks": lambda axes: (axes.set_title("Left"), axes.xaxis.tick_top()),
    "a figure's label": lambda axes: axes.figure.supylabel("Amplitude"),
    "a figure's legend": lambda axes: axes.figure.legend(loc="outside upper left"),
    "a log scale": lambda axes: axes.set(yscale="log", ylim=(0.1, 10)),
}


def beside(words):
    return lambda axes: axes.legend([words], loc="upper left", bbox_to_anchor=(1.1, 1))


def through_zero(low):
    return lambda axes: (axes.spines.bottom.set_position("zero"), axes.set_ylim(low, low + 9))


PAIRS = {name: (lambda axes: None, change) for name, change in CHANGES.items()} | {
    "a longer legend": (beside("AS"), beside("mitral regurgitation")),
    "a much shorter legend": (beside("mitral regurgitation"), beside("AS")),
    "a spine that follows the data": (through_zero(-2), through_zero(-7)),
}


@pytest.mark.parametrize("change", PAIRS)
def test_a_second_picture_is_what_matplotlib_alone_would_draw(change):
    painter, (before, after) = Painter(), PAIRS[change]
    first = np.asarray(painter.paint(plot(before)), int)
    second = np.asarray(painter.paint(plot(after)), int)
    canvas = FigureCanvasAgg(plot(after))
    canvas.draw()
    plain = np.asarray(canvas.buffer_rgba())[..., :3]
    assert np.sum(np.abs(second - plain) > 60) < 0.05 * np.sum(np.abs(first - plain) > 60)


def test_axes_stay_where_they_are_when_their_numbers_get_shorter():
    painter, first, second = Painter(), plot(CHANGES["longer numbers"]), plot(CHANGES["data"])
    for drawing in (first, second):
        painter.paint(drawing)
    assert second.axes[0].bbox.bounds == pytest.approx(first.axes[0].bbox.bounds)


def test_ticks_are_not_made_again_for_a_like_figure():
    painter, first, second = Painter(), plot(), plot(CHANGES["data"])
    for drawing in (first, second):
        painter.paint(drawing)
    assert len(second.axes[0].xaxis.majorTicks) == 1 < len(first.axes[0].xaxis.majorTicks)


def test_a_figure_is_left_as_it_was():
    drawing = plot(lambda axes: axes.yaxis.set_visible(False))
    engine, top = drawing.get_layout_engine(), drawing.axes[0]
    parts = drawing.get_children() + top.get_children()
    Painter().paint(drawing, "a stamp")
    assert drawing.get_children() + top.get_children() == parts
    assert drawing.get_layout_engine() is engine
    assert (top.xaxis.get_visible(), top.yaxis.get_visible()) == (True, False)


@pytest.mark.parametrize(
    ("hide", "crowded"),
    [
        (lambda axes: None, True),
        (lambda axes: axes.set_axis_off(), False),
        (lambda axes: axes.set_xlim(-1, 0.001), False),
    ],
)
def test_only_words_that_are_drawn_can_collide(hide, crowded):
    painter = Painter()
    for _ in range(2):  # the second time, from the kept pictures
        drawing, axes = figure()
        axes.set_xticks([0, 0.01, 1], ["first", "second", "third"])
        hide(axes)
        painter.paint(drawing)
        assert painter.is_crowded(drawing) == crowded


def test_the_site_draws_a_figure_wide_only_if_its_words_would_collide():
    def width(words):
        drawing, axes = figure()
        axes.set_xticks(range(6), [words] * 6)
        return render_for_site(drawing, "example")[1]

    assert [width("x" * count) for count in (3, 11, 30)] == list(SITE_WIDTHS)
