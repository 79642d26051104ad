import warnings

import numpy as np
import pytest
import pywt
from hypothesis import given
from hypothesis import strategies as st
from scipy.fft import idct

from pcgbook.legacy._wcc_pnn import band_cepstra
from pcglib import PCGError, simulate, wavelet_cepstrum
from pcglib.methods.cepstrum import READINGS, frame_cepstra, mel_cepstrum


def tone(hertz):
    return np.sin(2 * np.pi * hertz * np.arange(8192) / 5000)


@pytest.mark.parametrize("band", range(2, 9))
def test_a_tone_lands_in_its_own_band_in_either_reading(band):
    x = tone(0.72 * 2500 / 2 ** (8 - band))
    across = idct(wavelet_cepstrum(x)[:9], norm="ortho")
    assert across.argmax() == band
    assert np.allclose(across, wavelet_cepstrum(x, reading="within bands")[:9])


def test_the_bands_hold_all_of_a_frames_energy():
    frame = np.random.default_rng(0).normal(size=1024)
    energies = np.exp(idct(wavelet_cepstrum(frame)[:9], norm="ortho"))
    centred = frame - frame.mean()
    assert energies.sum() == pytest.approx(np.sum(centred**2) / np.max(centred**2))


@pytest.mark.filterwarnings("ignore:Level value")
def test_both_readings_against_the_formulas_frame_by_frame():
    x = simulate("AS", fs=5000, noise="pink").samples
    logs = []
    for start in range(0, len(x) - 1023, 512):
        frame = x[start : start + 1024] - x[start : start + 1024].mean()
        bands = pywt.wavedec(frame / abs(frame).max(), "coif5", "periodization", level=8)
        logs.append([np.log(np.sum(band**2)) for band in bands])
    logs, n = np.array(logs), len(logs)
    tilt = logs @ np.cos(np.pi * (np.arange(9) + 0.5) / 9) * np.sqrt(2 / 9)
    drift = np.cos(np.pi * (np.arange(n) + 0.5) / n) @ logs * np.sqrt(2) / n
    assert wavelet_cepstrum(x)[[1, 10]] == pytest.approx([tilt.mean(), tilt.std()], rel=1e-4)
    assert wavelet_cepstrum(x, reading="within bands")[9:] == pytest.approx(
        abs(drift[:5]), abs=1e-4
    )


@given(gain=st.floats(1e-6, 1e6), reading=st.sampled_from(READINGS))
def test_gain_and_offset_do_not_matter(gain, reading):
    x = np.random.default_rng(0).normal(size=4000)
    moved = wavelet_cepstrum(gain * (x + 3), reading=reading)
    assert np.allclose(moved, wavelet_cepstrum(x, reading=reading))


@pytest.mark.parametrize("hertz", [150, 600, 1500])
def test_a_tone_lands_in_the_mel_filter_centred_nearest_to_it(hertz):
    centres = np.linspace(0, 2595 * np.log10(1 + 2000 / 700), 28)[1:-1]
    energies = idct(mel_cepstrum(tone(hertz), 5000).mean(axis=0), norm="ortho")
    assert energies.argmax() == np.abs(centres - 2595 * np.log10(1 + hertz / 700)).argmin()


@pytest.mark.parametrize(
    ("samples", "options", "words"),
    [
        (np.ones(4000), {}, "silent"),
        (np.arange(500), {}, "too short"),
        (np.arange(4000), {"frame": 1000}, "multiple of 256"),
        (np.arange(4000), {"coefficients": 19}, "gives 18"),
        (np.arange(4000), {"reading": "mine"}, "unknown reading"),
    ],
)
def test_bad_input_names_its_cause(samples, options, words):
    with pytest.raises(PCGError, match=words):
        wavelet_cepstrum(samples, **options)


def test_band_cepstra_follow_the_papers_equations_on_one_frame():
    frame = np.random.default_rng(0).normal(size=4096)
    frame = (frame - frame.mean()) / np.abs(frame - frame.mean()).max()
    with warnings.catch_warnings(action="ignore"):  # eight levels are deeper than pywt advises
        bands = pywt.wavedec(frame, "coif5", mode="periodization", level=8)
    for ours, band in zip(band_cepstra(frame), bands, strict=True):
        logs, m = np.log(band**2 + 1e-10), np.arange(len(band)) + 0.5
        later = [np.mean(logs * np.cos(np.pi * i * m / len(band))) for i in range(1, 14)]
        assert np.allclose(ours, [logs.mean(), *np.sqrt(2) * np.abs(later)])


def test_frame_cepstra_follow_equation_8_along_time_with_signs():
    x = np.random.default_rng(0).normal(size=8192 + 4096)
    frame = x[4096:] - x[4096:].mean()
    bands = pywt.wavedec(frame / np.abs(frame).max(), "coif5", "periodization", 8)[::-1]
    ours = frame_cepstra(x)
    assert ours.shape == (2, 9, 14)
    for band, found in zip(bands, ours[1], strict=True):
        n, logs = len(band), np.log(band**2 + 1e-10)
        m = np.arange(1, n + 1)
        printed = [np.sqrt(2 / n) * logs @ np.cos(np.pi * i / n * (m - 0.5)) for i in range(14)]
        assert found * [np.sqrt(2), *np.ones(13)] == pytest.approx(printed)


def test_a_short_sound_is_repeated_to_fill_a_frame():
    x = np.random.default_rng(0).normal(size=2048)
    assert np.array_equal(frame_cepstra(x), frame_cepstra(np.tile(x, 4)))


@pytest.mark.parametrize(
    ("options", "words"),
    [({"frame": 1024}, "1 to 4"), ({"frame": 5000}, "multiple"), ({"coefficients": 0}, "1 to 32")],
)
def test_frame_cepstra_name_bad_options(options, words):
    with pytest.raises(PCGError, match=words):
        frame_cepstra(np.random.default_rng(0).normal(size=9000), **options)
