"""Detect sounds by thresholding the RMS envelope, with rules on their duration."""

import numpy as np
from numpy.typing import ArrayLike
from scipy.ndimage import uniform_filter1d

from pcglib.errors import Floats, PCGError, as_signal, require_positive

# Seconds, from Gradolewski and Redlarski (2014), doi:10.12915/pe.2014.03.35.
LONGEST, SHORTEST, SMALLEST_GAP = 0.160, 0.030, 0.001
# They give no envelope or threshold, so these three are our choices.
WINDOW = 0.015  # seconds: half a period of the lowest heart sounds
THRESHOLD = 0.05  # of the reference level
_REFERENCE_PERCENTILE = 99  # unlike the maximum, it is robust to one knock


def loudness(samples: ArrayLike, fs: float) -> Floats:
    """The RMS envelope in a centred window of 15 ms, divided by its 99th percentile."""
    require_positive(fs, "fs")
    signal = as_signal(samples)
    power = uniform_filter1d((signal - signal.mean()) ** 2, max(round(WINDOW * fs), 1))
    envelope = np.sqrt(np.maximum(power, 0))
    reference = np.percentile(envelope, _REFERENCE_PERCENTILE)
    return envelope / reference if reference > 0 and np.ptp(signal) > 0 else np.zeros(len(signal))


def cut_events(samples: ArrayLike, fs: float, *, threshold: float = THRESHOLD) -> Floats:
    """Start and end in seconds, shape (n, 2), of each run of `loudness` above `threshold`.

    Runs under 1 ms apart are merged. A run of over 160 ms is split at minima of the envelope.
    A run of under 15 ms, half the shortest heart sound, is dropped.
    """
    if not 0 < threshold < 1:
        raise PCGError(f"threshold must lie between 0 and 1, not {threshold!r}")
    envelope = loudness(samples, fs)
    longest, shortest = max(round(LONGEST * fs), 2), max(round(SHORTEST * fs), 1)
    edges = np.flatnonzero(np.diff(envelope > threshold, prepend=False, append=False))
    too_close = 1 + 2 * np.flatnonzero(edges[2::2] - edges[1:-1:2] < SMALLEST_GAP * fs)
    pieces = []
    for start, end in np.delete(edges, np.r_[too_close, too_close + 1]).reshape(-1, 2):
        while end - start > longest:
            first, last = start + shortest, min(start + longest, end - shortest)
            cut = first + np.argmin(envelope[first : last + 1])
            pieces.append((start, cut))
            start = cut
        if end - start >= shortest / 2:
            pieces.append((start, end))
    return np.array(pieces, dtype=float).reshape(-1, 2) / fs


def overlaps(start: float, end: float, pieces: Floats) -> Floats:
    """The intersection over union of each piece with the interval from `start` to `end`."""
    shared = np.minimum(pieces[:, 1], end) - np.maximum(pieces[:, 0], start)
    return np.maximum(shared, 0) / (np.maximum(pieces[:, 1], end) - np.minimum(pieces[:, 0], start))
