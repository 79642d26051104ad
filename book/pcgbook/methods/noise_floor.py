"""Sound that stands above the noise floor for longer than S1 or S2 can: a sign of a murmur."""

import numpy as np
from scipy import ndimage

from pcglib.errors import Floats
from pcglib.methods.binary_images import Mask, opening
from pcglib.methods.spectrogram import spectrogram
from pcglib.signals.recording import Recording

# The design was the best of 196 on half of the children in the CirCor set.
RATE, WINDOW, HOP = 1000, 32, 10  # so a column is 10 ms, and a row 31.25 Hz
ROWS = slice(2, 10)  # 62 to 281 Hz
FLOOR_COLUMNS = 81  # about a beat, so that the structuring element always reaches a pause
DEEPEST_DB = 50  # the floor is held within this of the loudest sound nearby


def row_levels(recording: Recording) -> Floats:
    """The smoothed spectrogram in decibels: shape (8, columns)."""
    power = spectrogram(recording, rate=RATE, window=WINDOW, hop=HOP, fft_length=WINDOW).power
    smooth = ndimage.uniform_filter1d(power, 3, axis=0)[ROWS]
    return 10 * np.log10(np.maximum(smooth, np.finfo(float).tiny))


def height_above_floor(recording: Recording) -> Floats:
    """Decibels above each row's noise floor, which is its grey-scale opening: (8, columns)."""
    level = row_levels(recording)
    floor = ndimage.grey_opening(level, (1, FLOOR_COLUMNS))
    # An edited clip has no noise at all, and the faintest echo would stand far above its floor.
    loudest = ndimage.maximum_filter1d(level.max(axis=0), FLOOR_COLUMNS)
    return level - np.maximum(floor, loudest - DEEPEST_DB)


def lasting_sound(height: Floats, *, margin_db: float, line: int) -> Mask:
    """The pixels in a run of at least `line` columns that are all `margin_db` above the floor."""
    # A blank column at each end stops a short run from passing as the end of a long one.
    raised = np.pad(height > margin_db, ((0, 0), (1, 1)))
    return opening(raised, (1, line))[:, 1:-1]
