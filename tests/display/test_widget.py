import base64
import io
import itertools
import json
import re

import ipywidgets
import numpy as np
import pytest
import soundfile
from page_runner import try_the_ends
from PIL import Image

from pcgbook.chapters.real_data import real_recordings
from pcgbook.display._audio import sound_addresses
from pcgbook.display._fingerprint import fingerprint, same_figure
from pcgbook.display._frames import MOST_FRAMES, frames_html, plan
from pcglib import PCGError, Recording
from pcglib.display import Choice, Slider, View, explore, figure, listen
from pcglib.display._output import publish
from pcglib.display._widget import live_widget

CONTROLS = {
    "slope": Slider("Slope", [0, 1, 2], start=1),
    "name": Choice("Name", ["a", "</script>"]),
}


def draw(slope, name="a"):
    drawing, axes = figure(height=1)
    axes.plot([0, 1], [0, 1 / (3 - slope)])
    return View(drawing, "example", {name: Recording(np.sin(np.arange(999)), 2000)}, f"<b>{name}")


def test_a_live_control_changes_the_picture_and_errors_are_shown():
    row, image, note, sounds, _ = live_widget(
        draw, "", {"slope": Slider("Slope", range(4))}
    ).children
    before = bytes(image.value)
    row.children[0].index = 2
    assert bytes(image.value) != before and "&lt;b&gt;a" in note.value
    assert [sound["name"] for sound in sounds.sounds] == ["a"] and row.children[0].continuous_update
    row.children[0].index = 3
    assert "division by zero" in note.value


@pytest.fixture
def outputs(monkeypatch):
    shown = []
    monkeypatch.setenv("PCG_DISPLAY", "live")
    monkeypatch.setattr("IPython.display.display", lambda bundle, **_: shown.append(bundle))
    return shown


def test_a_widget_is_saved_with_its_own_picture_and_its_caption_as_text(outputs):
    explore(draw, "<i>A line.", slope=CONTROLS["slope"])
    widget, still = outputs
    picture = Image.open(io.BytesIO(base64.b64decode(widget["image/png"])))
    assert picture.size == (760, 118) and widget["image/png"] in still["text/html"]
    assert "&lt;i&gt;A line. To get the controls back" in still["text/html"]


def test_a_player_is_saved_small_with_its_names_and_without_its_sound(outputs):
    listen({"Hiss": Recording(np.random.default_rng(0).normal(size=240_000), 4000)})
    assert "A player for: Hiss." in outputs[0]["text/plain"] and "image/png" in outputs[0]
    assert len(json.dumps(outputs)) < 40_000


def test_any_widget_is_saved_with_advice(outputs):
    publish(button := ipywidgets.Button())
    widget, still = outputs
    assert widget["application/vnd.jupyter.widget-view+json"]["model_id"] == button.model_id
    assert "Run All Cells" in widget["text/plain"] and "Run All Cells" in still["text/html"]


def test_trying_the_ends_finds_a_crash_and_a_dead_control():
    try_the_ends(draw, CONTROLS)
    with pytest.raises(ZeroDivisionError):
        try_the_ends(draw, {"slope": Slider("Slope", range(4))})
    with pytest.raises(AssertionError, match="'Dead' changes nothing"):
        try_the_ends(lambda dead: draw(1), {"dead": Slider("Dead", range(4))})


def test_a_dead_control_is_found_after_another_has_changed_the_layout():
    def line(size, dead):
        drawing, axes = figure()
        axes.plot([0, size])
        return View(drawing, "example")

    controls = {"size": Slider("Size", [1, -123456]), "dead": Slider("Dead", range(2))}
    with pytest.raises(AssertionError, match="'Dead' changes nothing"):
        try_the_ends(line, controls)


def test_the_site_gets_every_combination_with_shared_files_stored_once():
    def on_fixed_axes(**values):  # or a new top tick could move the layout between two frames
        view = draw(**values)
        view.figure.axes[0].set_ylim(0, 1)
        return view

    page = frames_html(on_fixed_axes, "A & B", CONTROLS)
    store = json.loads(re.search('json">(.*)</script>', page)[1])
    assert set(store["frames"]) == {f"{i},{j}" for i in range(3) for j in range(2)}
    assert len(store["files"]) == 3 + 1
    assert page.count("</script>") == 1 and "<b>" not in page and 'alt="A &amp; B"' in page


@pytest.mark.parametrize("count", [1, 2, 3])
def test_frames_are_few_but_combine_the_start_and_both_ends(count):
    stops, settings = plan([Slider("x", range(50), start=7)] * count)
    assert len(settings) <= MOST_FRAMES and settings == list(itertools.product(*stops))
    assert all({0, 7, 49} <= set(kept) for kept in stops)


def test_the_site_keeps_the_values_that_it_is_told_to():
    menu = Choice("x", range(40), start=30, keep=[20, 39])
    stops, settings = plan([menu] * 4)
    assert stops == [[20, 30, 39]] * 4 and len(settings) == 81
    with pytest.raises(PCGError, match="value to keep"):
        Choice("x", "ab", keep="c")


@pytest.mark.parametrize("small", [True, False])
def test_players_share_one_gain_at_a_rate_that_browsers_play(small):
    tone = np.sin(2 * np.pi * 100 * np.arange(2000) / 1000)
    addresses = sound_addresses(
        {"loud": Recording(50 * tone, 1000), "soft": Recording(5 * tone, 1000)}, small=small
    )
    (loud, fs), (soft, _) = (
        soundfile.read(io.BytesIO(base64.b64decode(a.split(",")[1]))) for a in addresses.values()
    )
    assert fs == 8000 and 0.5 < np.abs(loud).max() < 1
    assert loud.std() / soft.std() == pytest.approx(10, rel=0.05)


def test_a_fingerprint_notices_changed_data_but_not_rounding():
    def of(values):
        drawing, axes = figure()
        axes.plot(values)
        return fingerprint(drawing)

    values = np.arange(20.0)
    assert same_figure(of(values), of(values * 1.0001))
    assert not same_figure(of(values), of(values * 1.1))
    assert not same_figure(of(values), of(values[::-1]))


@pytest.mark.audio("circor")
@pytest.mark.parametrize(("mode", "offered"), [("live", 1), ("site", 0), ("still", 0)])
def test_real_audio_is_offered_only_in_jupyter(mode, offered, monkeypatch):
    monkeypatch.setenv("PCG_DISPLAY", mode)
    clips = real_recordings("circor", {"murmur": "9979_TV"}, seconds=2)
    assert [clip.duration for clip in clips.values()] == [2] * offered
