"""A band-pass filter made by leaving levels out of a wavelet transform."""

import numpy as np
import pywt
from numpy.typing import ArrayLike

from pcglib.errors import Floats, PCGError, as_signal

# From Sun et al. (2020), doi:10.12677/CSA.2020.103051, who keep details 6 to 10 of ten.
WAVELET = pywt.Wavelet("db10")
KEPT_LEVELS = 5


def wavelet_bandpass(samples: ArrayLike, *, levels: int = 6) -> Floats:
    """Keep the five coarsest details of a db10 transform, and nothing else.

    The band runs from ``fs / 2**(levels + 1)`` to 32 times that. Ten levels at 44,100 Hz keep
    21.5 to 689 Hz, and so do six levels at a sixteenth of that rate.

    Parameters
    ----------
    samples : array of shape (n,)
    levels : int
        The depth of the transform, five or more.

    Returns
    -------
    array of shape (n,)

    Examples
    --------
    >>> import numpy as np
    >>> t = np.arange(8000) / 2756.25
    >>> [round(float(wavelet_bandpass(np.sin(2 * np.pi * f * t))[2000:6000].max()), 1)
    ...  for f in (5, 100, 1200)]
    [0.0, 1.0, 0.0]
    """
    if not isinstance(levels, int | np.integer) or levels < KEPT_LEVELS:
        raise PCGError(f"levels must be a whole number, {KEPT_LEVELS} or more, not {levels!r}")
    signal = as_signal(samples, at_least=(WAVELET.dec_len - 1) * 2**levels)
    # PyWavelets refuses a read-only array.
    parts = pywt.wavedec(np.require(signal, requirements="W"), WAVELET, level=levels)
    for dropped in (parts[0], *parts[1 + KEPT_LEVELS :]):
        dropped[:] = 0
    return pywt.waverec(parts, WAVELET)[: len(signal)]
