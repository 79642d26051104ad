import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from pcgbook.methods.event_cutter import cut_events, overlaps
from pcglib import PCGError, simulate


def bursts(*spans, fs=4000):
    """A sound of constant power, at the given loudness from each start to each end."""
    t = np.arange(fs) / fs
    level = sum(height * ((start <= t) & (t < end)) for start, end, height in spans)
    return level * (-1.0) ** np.arange(fs)


@pytest.mark.parametrize("fs", [1000, 4000, 44100])
def test_separate_sounds_are_found_at_any_rate_gain_and_offset(fs):
    sound = 7 * bursts((0, 0.1, 1), (0.4, 0.43, 0.3), (0.9, 1, 1), fs=fs) + 2
    assert cut_events(sound, fs).ravel() == pytest.approx([0, 0.1, 0.4, 0.43, 0.9, 1], abs=0.009)


def test_a_long_stretch_is_cut_at_its_quietest_moment():
    pieces = cut_events(bursts((0.1, 0.2, 1), (0.2, 0.215, 0.2), (0.215, 0.3, 1)), 4000)
    assert len(pieces) == 2 and pieces[0, 1] == pieces[1, 0] == pytest.approx(0.2075, abs=0.001)


@pytest.mark.parametrize(("silence", "count"), [(0.0155, 1), (0.017, 2)])
def test_a_gap_must_last_a_millisecond_beyond_the_window(silence, count):
    assert len(cut_events(bursts((0.1, 0.15, 1), (0.15 + silence, 0.2, 1)), 4000)) == count


def test_a_blip_and_a_faint_sound_are_dropped():
    sound = bursts((0.1, 0.2, 1), (0.4, 0.41, 0.07), (0.6, 0.7, 0.03))
    assert len(cut_events(sound, 4000)) == 1
    assert len(cut_events(sound, 4000, threshold=0.01)) == 3


@given(st.integers(0, 99), st.floats(0.01, 0.5))
def test_pieces_keep_to_the_duration_rules_and_never_overlap(seed, threshold):
    heart = simulate("MR", duration=2, fs=2000, person=seed, noise="pink", snr_db=seed / 3)
    pieces = cut_events(heart.samples, 2000, threshold=threshold)
    assert np.all(np.diff(pieces.ravel()) >= 0)
    assert np.diff(pieces).min() > 0.0149 and np.diff(pieces).max() < 0.1601


@pytest.mark.parametrize("samples", [np.zeros(500), np.full(500, 0.1), [1.0]])
def test_silence_has_no_pieces(samples):
    assert cut_events(samples, 2000).shape == (0, 2)


def test_overlap_is_shared_time_over_covered_time():
    pieces = np.array([[0, 1], [1, 3], [2, 4], [5, 6]])
    assert overlaps(1, 3, pieces) == pytest.approx([0, 1, 1 / 3, 0])


def test_a_bad_threshold_is_named():
    with pytest.raises(PCGError, match="threshold"):
        cut_events(np.ones(9), 2000, threshold=5)
