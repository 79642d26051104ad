import numpy as np
import pytest

from pcgbook.methods.noise_floor import height_above_floor, lasting_sound
from pcglib import Recording, simulate

t = np.arange(4000) / 1000
tone = np.sin(2 * np.pi * 156.25 * t)  # the fourth row


def test_a_steady_tone_is_floor_and_a_tenfold_swell_stands_20_db_above_it():
    height = height_above_floor(Recording(tone * np.where(abs(t - 2) < 0.15, 10, 1), 1000))
    assert height.shape == (8, 397)
    assert height[3, [50, 198, 350]] == pytest.approx([0, 20, 0], abs=0.1)


@pytest.mark.parametrize(("seconds", "expected"), [(0.7, 20), (0.9, 0)])
def test_a_swell_longer_than_a_beat_becomes_floor(seconds, expected):
    swell = Recording(tone * np.where(abs(t - 2) < seconds / 2, 10, 1), 1000)
    assert height_above_floor(swell)[3, 198] == pytest.approx(expected, abs=0.1)


def test_in_silence_the_floor_is_50_db_down():
    height = height_above_floor(Recording(tone * (abs(t - 2) < 0.15), 1000))
    assert height.max() == pytest.approx(50) and np.isfinite(height).all()


def test_gain_changes_nothing():
    heart = simulate("MR", noise="pink")
    quiet = heart.with_samples(heart.samples / 1e5)
    assert np.allclose(height_above_floor(heart), height_above_floor(quiet))


@pytest.mark.parametrize("offset", [1e-3, -0.3, 128])
def test_a_constant_offset_changes_nothing(offset):
    heart = simulate("MR", noise="pink")
    moved = heart.with_samples(heart.samples + offset)
    assert np.allclose(height_above_floor(heart), height_above_floor(moved))


def test_only_long_high_runs_last_even_at_the_ends():
    height = np.array([[9, 9, 0, 9, 9, 9, 0, 6, 6, 6, 0, 9, 9]], dtype=float)
    assert np.flatnonzero(lasting_sound(height, margin_db=6, line=3)).tolist() == [3, 4, 5]
