import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.signal import welch

from pcgbook.methods.threshold_lines import cut_spectrum, power_spectrum
from pcglib import PCGError

HERTZ = np.arange(1001.0)


@pytest.mark.parametrize("length", [512, 5000, 256_255, 256_256, 256_512, 600_001])
def test_the_spectrum_is_welchs_however_many_blocks_it_takes(length):
    samples = np.random.default_rng(0).normal(size=length) * np.linspace(1, 9, length)
    hertz, expected = welch(samples, 1000, nperseg=512)
    np.testing.assert_allclose(power_spectrum(samples, 1000), [hertz, expected / expected.max()])


@given(st.floats(300, 700), st.floats(15, 50), st.floats(-40, -1), st.floats(1e-6, 1e6))
def test_a_gaussian_has_its_known_centre_and_width(centre, spread, line, gain):
    cut = cut_spectrum(HERTZ, gain * np.exp(-0.5 * ((HERTZ - centre) / spread) ** 2), line_db=line)
    assert cut.centre == pytest.approx(centre, abs=0.05)
    assert cut.width == pytest.approx(2 * spread * np.sqrt(-line * np.log(10) / 5), abs=0.2)


def test_a_second_peak_counts_only_by_what_stands_above_the_line():
    hertz, power = [0, 10, 20, 30, 40], [0, 1, 0, 0.2, 0]
    assert cut_spectrum(hertz, power, line_db=-10) == pytest.approx((1, 35, 12))
    assert cut_spectrum(hertz, power, line_db=10 * np.log10(0.5)) == pytest.approx((5, 15, 10))


def test_a_spectrum_that_never_falls_to_the_line_is_as_wide_as_it_can_be():
    assert cut_spectrum([5, 10, 15], [1, 1, 1]) == pytest.approx((5, 15, 10))


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: power_spectrum(np.ones(600), 1000), "silent"),
        (lambda: power_spectrum(np.r_[np.zeros(599), 1], 1000), "silent"),
        (lambda: power_spectrum(np.arange(100), 1000), "too short"),
        (lambda: power_spectrum(np.arange(600), 0), "fs"),
        (lambda: cut_spectrum([0, 1], [1, 2], line_db=3), "below a peak"),
        (lambda: cut_spectrum([0, 1], [1, 2], line_db=np.nan), "below a peak"),
        (lambda: cut_spectrum([0, 1], [0, 0]), "below a peak"),
        (lambda: cut_spectrum([1, 0], [1, 2]), "must rise"),
        (lambda: cut_spectrum([0, 1], [1]), "one value"),
    ],
)
def test_bad_input_is_named(call, cause):
    with pytest.raises(PCGError, match=cause):
        call()
