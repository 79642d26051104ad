"""A figure of a real recording can ask for its ECG."""

import numpy as np
import pytest

from pcgbook.chapters import real_data as patients
from pcgbook.chapters.real_data import Real, show_real
from pcglib import dataset
from pcglib.display import View, figure, waveform
from pcglib.display import _figures as figures


@pytest.mark.audio("physionet2016")
def test_the_ecg_is_cut_like_the_sound():
    whole = dataset("physionet2016").load_ecg("a0038").samples
    part = Real("physionet2016", "a0038", 1, 3, ecg=True).load()
    assert np.array_equal(part.samples, whole[2000:6000]) and part.channel_name == "ECG"


@pytest.mark.audio("physionet2016")
def test_a_stored_picture_knows_whether_it_shows_the_ecg(monkeypatch, tmp_path):
    def draw(adult):
        drawing, axes = figure()
        waveform(axes, adult)
        return View(drawing, "physionet2016")

    def caption(mode, **which):
        outputs = []
        monkeypatch.setattr(figures, "publish", lambda bundle, _=None: outputs.append(bundle))
        monkeypatch.setenv("PCG_DISPLAY", mode)
        show_real("one", draw, "An adult.", adult=Real("physionet2016", "a0038", 0, 1, **which))
        return outputs[0]["text/plain"]

    monkeypatch.setattr(patients, "_PICTURES", tmp_path)
    assert "To hear it" in caption("store", ecg=True)
    assert "the book's choice" in caption("still")


def test_a_picture_stored_before_there_were_ecgs_is_still_the_one_asked_for(monkeypatch):
    outputs = []
    monkeypatch.setattr(figures, "publish", lambda bundle, _=None: outputs.append(bundle))
    monkeypatch.setenv("PCG_DISPLAY", "still")
    normal, murmur = Real("circor", "49719_PV", 4, 9), Real("circor", "49574_TV", 4, 9)
    show_real("wcc-two-outlines", print, "Two children.", normal=normal, murmur=murmur)
    assert "To hear it" in outputs[0]["text/plain"]
