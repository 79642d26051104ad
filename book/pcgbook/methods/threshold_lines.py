"""The bandwidth and centroid of the part of a power spectrum that lies above a threshold."""

from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from scipy.signal import welch

from pcglib.errors import Floats, PCGError, as_signal, require_positive

FRAME = 512  # samples in a segment of Welch's method
_FRAMES_AT_ONCE = 1000  # Welch's method holds every frame in memory


class Cut(NamedTuple):
    """The outermost crossings of a threshold, and the centroid of the power above it, in Hz."""

    low: float
    high: float
    centre: float

    @property
    def width(self) -> float:
        """The bandwidth at the threshold, in Hz."""
        return self.high - self.low


def power_spectrum(samples: ArrayLike, fs: float) -> tuple[Floats, Floats]:
    """Welch's spectrum over half-overlapping frames of 512 samples, scaled to a peak of one.

    Returns
    -------
    frequencies, power : arrays of shape (257,)

    Examples
    --------
    >>> import numpy as np
    >>> frequencies, power = power_spectrum(np.sin(2 * np.pi * 100 * np.arange(2048) / 1024), 1024)
    >>> float(frequencies[power.argmax()])
    100.0
    """
    require_positive(fs, "fs")
    signal, hop = as_signal(samples, at_least=FRAME), FRAME // 2
    if signal.min() == signal.max():
        raise PCGError("the recording is silent, so it has no spectrum")
    loudest, total = max(signal.max(), -signal.min()), np.zeros(hop + 1)
    for start in range(0, len(signal) - FRAME + 1, _FRAMES_AT_ONCE * hop):
        block = signal[start : start + (_FRAMES_AT_ONCE + 1) * hop] / loudest
        total += (len(block) // hop - 1) * welch(block, fs, nperseg=FRAME)[1]
    if not total.any():
        raise PCGError("every whole frame of the recording is silent, so it has no spectrum")
    return np.linspace(0, fs / 2, hop + 1), total / total.max()


def cut_spectrum(frequencies: ArrayLike, power: ArrayLike, *, line_db: float = -20) -> Cut:
    """Measure a spectrum at a threshold of `line_db` decibels relative to its peak.

    Parameters
    ----------
    frequencies, power : arrays of shape (n,)
        Rising frequencies in Hz, and the power at each. It is interpolated linearly.
    line_db : float
        Below zero. A threshold of -20 dB is a hundredth of the peak's power.

    Returns
    -------
    Cut
        `low` and `high` are the first and last crossings, and `width` is the distance between
        them. `centre` is the mean frequency, weighted by the power in excess of the threshold.

    Examples
    --------
    >>> cut = cut_spectrum([0, 100, 200], [0, 1, 0], line_db=-10)
    >>> round(cut.centre), round(cut.width)
    (100, 180)
    """
    hertz, heights = as_signal(frequencies, "frequencies"), as_signal(power, "power")
    if len(hertz) != len(heights) or (np.diff(hertz) <= 0).any():
        raise PCGError("frequencies must rise, and have one value of power each")
    excess = heights - heights.max() * 10 ** (min(line_db, 0) / 10)
    if heights.max() <= 0 or not excess.max() > 0:
        raise PCGError(f"nothing rises above a line at {line_db} dB: it must lie below a peak")
    first, last = np.flatnonzero(excess > 0)[[0, -1]]
    rising, falling = [max(first - 1, 0), first], [min(last + 1, len(hertz) - 1), last]
    low, high = (float(np.interp(0, excess[pair], hertz[pair])) for pair in (rising, falling))
    return Cut(low, high, float(np.average(hertz, weights=np.maximum(excess, 0))))
