"""What `explore_poles` shows in each mode, and what it refuses. A browser test drags them."""

import numpy as np
import pytest

from pcgbook.chapters import pole_zero
from pcgbook.chapters.pole_zero import explore_poles
from pcglib import PCGError, simulate

HEART = simulate(duration=12, fs=1000)


@pytest.fixture
def shown(monkeypatch):
    outputs = []
    monkeypatch.setattr(pole_zero, "publish", outputs.append)
    monkeypatch.setattr(pole_zero, "show", lambda drawing, *_, **__: outputs.append(drawing))
    return outputs


def test_the_still_picture_has_the_gain_of_a_case_worked_by_hand(shown, monkeypatch):
    monkeypatch.setenv("PCG_DISPLAY", "still")
    explore_poles(HEART, "A filter", poles=[(0.5, 0)], zeros=[(1, 250)])
    gain = 10 ** (shown[0].axes[1].lines[0].get_ydata() / 20)
    assert gain[[0, 250, 500]] == pytest.approx([2 / 0.5**2, 0.001, 2 / 1.5**2])
    explore_poles(HEART, "A filter", poles=[(1, 60)])
    assert not shown[2].axes[1].lines and "Unstable" in shown[2].axes[1].get_title("left")


def test_jupyter_gets_a_widget_or_without_anywidget_a_picture(shown, monkeypatch):
    monkeypatch.setenv("PCG_DISPLAY", "live")
    explore_poles(HEART, "A filter", zeros=np.array([[1, 50]]))
    assert shown[0].setup["zeros"] == [(1, 50)] and shown[0].caption == "A filter"
    monkeypatch.setattr(pole_zero, "has_anywidget", lambda: False)
    explore_poles(HEART, "A filter", zeros=[(1, 50)])
    assert shown[1].axes and "Install anywidget" in shown[2]["text/plain"]


@pytest.mark.parametrize(
    ("sound", "poles", "cause"),
    [
        (HEART.samples, [(0.9, 60)], "must be a Recording"),
        (HEART, [], "nothing to drag"),
        (HEART, (0.9, 60), "a list of"),
        (HEART, [0.5 + 0.5j], "a list of"),
        (HEART, [(60, 0.9)], "radius from 0 to 1.2"),
        (HEART, [(0.9, 501)], "0 to 500 Hz"),
        (HEART, [(np.nan, 60)], "nan"),
    ],
)
def test_bad_input_is_explained(sound, poles, cause):
    with pytest.raises(PCGError, match=cause):
        explore_poles(sound, "A filter", poles=poles)


@pytest.mark.parametrize("place", [(1, 100), (1.1, 0)])
def test_in_the_picture_a_zero_cancels_one_pole_in_its_place(place):
    (response,) = pole_zero._still([place], [place], 1000).axes[1].lines
    assert set(response.get_ydata()) == {0}
    assert "Unstable" in pole_zero._still([place] * 2, [place], 1000).axes[1].get_title("left")
