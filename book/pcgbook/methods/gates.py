"""Time gating: isolate the heart sounds by silencing all that lies between them."""

import numpy as np
from numpy.typing import ArrayLike
from scipy.signal.windows import tukey

from pcglib.errors import Floats, as_signal, require_positive


def keep_spans(samples: ArrayLike, fs: float, spans: ArrayLike, *, fade: float = 0.25) -> Floats:
    """Silence all but the `spans`. Each gets a Tukey window, since a sudden edge would click.

    Parameters
    ----------
    samples : array of shape (n,)
    fs : float
        The sampling rate in hertz.
    spans : array of shape (spans, 2)
        The start and end of each, in seconds. What lies outside the recording is ignored.
    fade : float
        The fraction of each span that is tapered, half of it at each end.

    Returns
    -------
    array of shape (n,)

    Examples
    --------
    >>> keep_spans([7] * 8, 10, [[0.1, 0.6]]).tolist()
    [0.0, 0.0, 7.0, 7.0, 7.0, 0.0, 0.0, 0.0]
    """
    require_positive(fs, "fs")
    signal = as_signal(samples)
    gate = np.zeros(len(signal))
    for start, end in np.round(fs * np.reshape(spans, (-1, 2))).astype(int).clip(0):
        gate[start:end] = tukey(len(gate[start:end]), fade)
    return gate * signal


def half_beats(s1: ArrayLike, s2: ArrayLike) -> tuple[Floats, Floats]:
    """Extend each S1 and each S2 to the middle of the pauses on either side of it.

    Both arguments and both results have shape (sounds, 2): the start and end in seconds.

    Examples
    --------
    >>> [half.tolist() for half in half_beats([[0, 1], [8, 9]], [[3, 4]])]
    [[[0.0, 2.0], [6.0, 9.0]], [[2.0, 6.0]]]
    """
    first, second = (np.asarray(sounds, dtype=float).reshape(-1, 2) for sounds in (s1, s2))
    spans = np.vstack([first, second])
    order = np.argsort(spans[:, 0])
    before, after = order[:-1], order[1:]
    spans[before, 1] = spans[after, 0] = (spans[before, 1] + spans[after, 0]) / 2
    return spans[: len(first)], spans[len(first) :]
