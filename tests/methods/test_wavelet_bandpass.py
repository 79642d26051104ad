import numpy as np
import pytest
import pywt
from hypothesis import given
from hypothesis import strategies as st

from pcgbook.methods.wavelet_bandpass import wavelet_bandpass
from pcglib import PCGError


def power_kept(hertz, fs, levels):
    t = np.arange(3 * int(fs)) / fs
    output = wavelet_bandpass(np.sin(2 * np.pi * hertz * t), levels=levels)
    return 2 * np.mean(output[int(fs) : -int(fs)] ** 2)


@pytest.mark.parametrize(("fs", "levels"), [(44_100, 10), (44_100 / 16, 6)])
@pytest.mark.parametrize(
    ("hertz", "expected"), [(8, 0), (21, 0.42), (40, 1), (200, 1), (450, 1), (685, 0.52), (1100, 0)]
)
def test_the_band_runs_from_21_to_689_hz_at_either_rate(fs, levels, hertz, expected):
    assert power_kept(hertz, fs, levels) == pytest.approx(expected, abs=0.04)


@given(st.integers(0, 999), st.integers(1216, 3000))
def test_it_is_the_sum_of_five_details_of_a_multiresolution_analysis(seed, length):
    samples = np.random.default_rng(seed).normal(size=length)
    details = pywt.mra(samples, "db10", level=6, transform="dwt", mode="symmetric")[1:6]
    samples.flags.writeable = False
    np.testing.assert_allclose(wavelet_bandpass(samples), np.sum(details, axis=0), atol=1e-9)


def test_bad_input_is_named():
    with pytest.raises(PCGError, match="too short"):
        wavelet_bandpass(np.ones(1000))
    with pytest.raises(PCGError, match="levels"):
        wavelet_bandpass(np.ones(2000), levels=4)
