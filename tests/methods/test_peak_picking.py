import numpy as np
import pytest

from pcgbook.methods.peak_picking import beat_length, pick_sounds
from pcglib import PCGError


def bumps(times, height=1.0):
    return height * np.exp(-(((np.arange(8000)[:, None] / 1000 - times) / 0.03) ** 2)).sum(axis=1)


@pytest.mark.parametrize("beat", [0.31, 0.6, 1.0, 1.49])
def test_the_beat_is_found_despite_two_knocks(beat):
    s1 = np.arange(0.2, 8, beat)
    envelope = bumps(s1) + bumps(s1 + 0.37 * beat, 0.6) + bumps(np.array([3.0, 3.45]), 30)
    assert beat_length(envelope) == pytest.approx(beat, abs=0.004)


@pytest.mark.parametrize("s2_height", [0.5, 2])
def test_sounds_are_named_by_timing_and_ripples_and_clicks_are_ignored(s2_height):
    s1 = np.arange(0.2, 7.5, 1)
    envelope = bumps(s1) + bumps(s1 + 0.35, s2_height) + bumps(s1 + 0.68, 0.05)
    found_s1, found_s2 = pick_sounds(envelope + bumps(s1 + 0.15, 0.4))
    assert found_s1 == pytest.approx(s1[1:]) and found_s2 == pytest.approx(s1[:-1] + 0.35)


def test_a_flat_envelope_has_no_sounds_and_a_short_one_is_refused():
    assert [len(times) for times in pick_sounds(np.zeros(2000))] == [0, 0]
    with pytest.raises(PCGError, match="too short"):
        pick_sounds(np.ones(100))
