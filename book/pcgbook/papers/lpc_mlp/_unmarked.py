"""The sounds to measure in a recording that comes with no marks."""

import numpy as np

from pcglib.models.segmenter import segment
from pcglib.signals.recording import Event, Recording

PAUSE = "pause"
_SHORTEST_PAUSE = 0.02  # seconds: 40 samples at 2 kHz, for 24 coefficients
_BEATS = 3


def found_events(recording: Recording) -> tuple[Event, ...]:
    """S1, S2 and the louder pause of each of the middle beats that the segmenter finds.

    A murmur may be systolic or diastolic. Taking the louder pause finds either, and needs no label.
    """

    def power(event: Event) -> float:
        return float(np.var(recording.crop(event.start, event.end).samples))

    sounds, beats = segment(recording).events, []
    for s1, s2, next_s1 in zip(sounds, sounds[1:], sounds[2:], strict=False):
        gaps = Event(PAUSE, s1.end, s2.start), Event(PAUSE, s2.end, next_s1.start)
        pauses = [gap for gap in gaps if gap.end - gap.start >= _SHORTEST_PAUSE]
        if pauses and (s1.label, s2.label, next_s1.label) == ("S1", "S2", "S1"):
            beats.append((s1, s2, max(pauses, key=power)))
    skip = max(len(beats) - _BEATS, 0) // 2
    return tuple(event for beat in beats[skip : skip + _BEATS] for event in beat)
