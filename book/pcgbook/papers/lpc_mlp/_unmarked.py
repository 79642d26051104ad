"""The sounds to measure in a recording that comes with no marks."""

import numpy as np

from pcglib.errors import PCGError
from pcglib.models.segmenter import segment
from pcglib.signals.recording import Event, Recording

WHOLE_FILE, PAUSE = "whole file", "pause"
LONGEST_SOUND = 0.8  # seconds; a file that is no longer holds one sound
_SHORTEST_SOUND = 0.02  # seconds: 40 samples at 2 kHz, for 24 coefficients
_BEATS = 3


def unmarked_events(recording: Recording) -> tuple[Event, ...]:
    """One sound that was cut out, or else S1, S2 and the louder pause of the middle beats.

    A murmur may be systolic or diastolic. Taking the louder pause finds either, and needs no label.
    """
    if recording.duration < _SHORTEST_SOUND:
        raise PCGError(f"a sound must last {_SHORTEST_SOUND} s, not {recording.duration:.2g} s")
    if recording.duration <= LONGEST_SOUND:
        return (Event(WHOLE_FILE, 0, recording.duration),)

    def power(event: Event) -> float:
        return float(np.var(recording.crop(event.start, event.end).samples))

    sounds, beats = segment(recording).events, []
    for s1, s2, next_s1 in zip(sounds, sounds[1:], sounds[2:], strict=False):
        pauses = Event(PAUSE, s1.end, s2.start), Event(PAUSE, s2.end, next_s1.start)
        whole = all(each.end - each.start >= _SHORTEST_SOUND for each in (s1, s2, *pauses))
        if whole and (s1.label, s2.label, next_s1.label) == ("S1", "S2", "S1"):
            beats.append((s1, s2, max(pauses, key=power)))
    if not beats:
        raise PCGError("no whole heartbeat was found in it")
    skip = max(len(beats) - _BEATS, 0) // 2
    return tuple(event for beat in beats[skip : skip + _BEATS] for event in beat)
