"""Each sound's duration, and its place in the beat as told by the loudness around it."""

from typing import Any

import numpy as np

from pcgbook.methods.event_cutter import loudness
from pcglib.errors import Floats
from pcglib.signals.recording import Recording

from ._sounds import RATE, boundaries

SLICES = 16
"""The number of slices in a `place`. Its design was chosen on 50 simulated people."""
SLICE_SECONDS = 0.05
FLOOR = 0.01  # keeps silence at -40 dB


def place(envelope: Floats, centre: float) -> Floats:
    """The loudness in dB of sixteen slices of 50 ms around `centre` seconds.

    `envelope` is `loudness` at 2,000 Hz; its first and last values stand in beyond its ends.
    This uses no labels and no trained segmenter, so it cannot leak a sound's name.
    """
    half = round(SLICES * SLICE_SECONDS * RATE / 2)
    around = envelope.take(round(centre * RATE) + np.arange(-half, half), mode="clip")
    return 20 * np.log10(around.reshape(SLICES, -1).mean(axis=1) + FLOOR)


def event_timings(recording: Recording) -> list[dict[str, Any]]:
    """Each event's duration and place, on its labelled boundaries and on the cutter's."""
    sound = recording.resample(RATE)
    envelope, rows = loudness(sound.samples, RATE), []
    for spans, _ in boundaries(sound):
        row = {}
        for reading, (start, end) in spans.items():
            row[f"{reading}_ms"] = round(1000 * (end - start))
            levels = enumerate(place(envelope, (start + end) / 2))
            row |= {f"{reading}_db_{i}": round(level) for i, level in levels}
        rows.append(row)
    return rows
