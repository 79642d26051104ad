"""The player's Python side, and the figures of real recordings. `tests/browser` has the rest."""

import base64
import json
import zlib

import numpy as np
import pytest
from page_runner import require_current_picture

from pcgbook.chapters import real_data as patients
from pcgbook.chapters.real_data import Real, show_real
from pcgbook.display._sounds import player_html, site_sounds
from pcglib import PCGError, Recording, simulate
from pcglib.display import View, figure, waveform
from pcglib.display import _player as player


def unpacked(text):
    low, high = np.frombuffer(zlib.decompress(base64.b64decode(text)), np.uint8).reshape(2, -1)
    folded = low + 256 * high.astype(int)
    return np.cumsum(np.where(folded % 2, -(folded + 1) // 2, folded // 2)) / 2048


def test_sounds_share_one_gain_and_lose_only_their_offset():
    noise = np.random.default_rng(0).choice([-1.0, 1.0], 999) * np.linspace(0, 1, 999)
    noise -= noise.mean()
    loud, soft = player.describe_sounds(
        {"a": Recording(50 * noise + 7, 200), "b": Recording(5 * noise, 200)}
    )
    expected = 0.85 * noise / np.abs(noise).max()
    np.testing.assert_allclose(unpacked(loud["samples"]), expected, atol=1 / 4000)
    np.testing.assert_allclose(unpacked(soft["samples"]), expected / 10, atol=1 / 4000)


def test_marks_can_be_hidden_and_a_name_stays_text():
    heart = simulate("MR", duration=2, fs=44_100)
    (sound,) = player.describe_sounds({"a": heart})
    assert sound["fs"] == 8000 and sound["source"] == "Simulated data"
    assert [mark[0] for mark in sound["marks"][:3]] == ["S1", "murmur", "S2"]
    page = player_html({"</script><b>": heart}, marks=False)
    (sound,) = json.loads(page.split(">", 2)[2].split("</script>")[0])
    assert sound["name"] == "</script><b>" and sound["marks"] == []


def test_the_sites_players_and_widgets_take_no_data_set_but_odc_by():
    sources = ["simulated", "circor", "michigan", "circor+littmann"]
    sounds = {source: Recording(np.arange(99.0), 200, source=source) for source in sources}
    assert [sound["name"] for sound in site_sounds(sounds)] == sources[:2]


def test_bare_samples_are_refused_with_a_remedy():
    with pytest.raises(PCGError, match=r"pcglib.Recording\(samples, fs\)"):
        player.listen(np.zeros(9))


def test_with_no_anywidget_a_plain_player_stands_in(monkeypatch):
    monkeypatch.setattr(player, "has_anywidget", lambda: False)
    widget = player.live_player()
    player.load_sounds(widget, {"a": simulate(duration=1)})
    assert "<audio" in widget.value


@pytest.mark.audio("circor")
def test_a_real_figure_is_stored_checked_credited_and_live(monkeypatch, tmp_path):
    def shown(mode, gain=1, recording="9979_TV", show=show_real):
        def draw(child):
            drawing, axes = figure()
            waveform(axes, child.with_samples(gain * child.samples))
            return View(drawing, "circor", {"Child": child})

        outputs = []
        monkeypatch.setattr("IPython.display.display", lambda bundle, **_: outputs.append(bundle))
        monkeypatch.setenv("PCG_DISPLAY", mode)
        show("one", draw, "A child.", child=Real("circor", recording, 0, 1))
        return outputs

    monkeypatch.setattr(patients, "_PICTURES", tmp_path)
    assert "run the whole page in Jupyter" in shown("still")[0]["text/plain"]
    stored = shown("store")
    assert "CirCor 9979_TV (Oliveira et al. 2022; ODC-By 1.0)" in stored[0]["text/plain"]
    assert shown("still") == stored
    shown("live", show=require_current_picture)
    with pytest.raises(AssertionError, match="pcg refresh"):
        shown("live", gain=2, show=require_current_picture)
    assert "A player for: Child" in shown("live")[-2]["text/plain"]
    monkeypatch.setenv("PCG_DATA", str(tmp_path))
    assert shown("still") == stored
    assert "the book's choice" in shown("still", recording="other")[0]["text/plain"]
