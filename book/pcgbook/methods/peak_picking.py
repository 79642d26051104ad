"""The envelope method: find the beat, pick the peaks, and name them by the gaps between them."""

import numpy as np
from scipy import signal

from pcglib.errors import Floats, as_signal
from pcglib.methods.envelopes import RATE

SHORTEST_BEAT = 300
"""The shortest lag searched, in samples. It is 200 beats a minute."""
LONGEST_BEAT = 1500
"""The longest lag searched, in samples. It is 40 beats a minute."""

# Chosen on chapter 2's development set, a third of CirCor's children.
_CLIP_PERCENTILE = 95  # so that one knock cannot rule the autocorrelation
_MIN_DISTANCE = 0.3  # between peaks, in beats
_MIN_PROMINENCE, _REFERENCE_PERCENTILE = 0.25, 90  # a share of this percentile of the envelope


def beat_length(envelope: Floats) -> float:
    """The lag, in seconds, of the highest autocorrelation of an envelope sampled at 1 kHz."""
    envelope = as_signal(envelope, "the envelope", at_least=2 * SHORTEST_BEAT)
    clipped = np.minimum(envelope, np.percentile(envelope, _CLIP_PERCENTILE))
    centred = clipped - clipped.mean()
    autocorrelation = signal.correlate(centred, centred)[len(centred) - 1 :]
    lag = SHORTEST_BEAT + autocorrelation[SHORTEST_BEAT : LONGEST_BEAT + 1].argmax()
    return float(lag) / RATE


def pick_sounds(envelope: Floats) -> tuple[Floats, Floats]:
    """The times of S1 and of S2, in seconds. The first and last peaks are left unnamed.

    Systole is taken to be shorter than diastole, so S1 is nearer the next peak than the last.
    """
    distance = _MIN_DISTANCE * beat_length(envelope) * RATE
    prominence = _MIN_PROMINENCE * np.percentile(envelope, _REFERENCE_PERCENTILE)
    peaks = signal.find_peaks(envelope, distance=distance, prominence=prominence)[0]
    gaps = np.diff(peaks)
    is_s1, times = gaps[1:] < gaps[:-1], peaks[1:-1] / RATE
    return times[is_s1], times[~is_s1]
