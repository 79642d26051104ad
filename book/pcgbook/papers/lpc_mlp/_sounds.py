"""The labelled sounds of teaching clips, simulated people and real children."""

from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
import pandas as pd
from numpy.lib.stride_tricks import sliding_window_view

from pcgbook.methods.event_cutter import cut_events, loudness, overlaps
from pcglib._paths import DATA
from pcglib.errors import Floats
from pcglib.evaluation import for_each_recording
from pcglib.signals.datasets import dataset
from pcglib.signals.recording import Event, Recording
from pcglib.signals.simulator import simulate

RATE = 2000
"""The sampling rate in hertz. The paper gives none, and this one holds all twelve sounds."""
RATES = (RATE, 4000)  # for the Michigan clips
LITTMANN_RATE = 11025  # the clips' own
LITTMANN_RATES = (*RATES, LITTMANN_RATE)  # the options of `rate_hz` in claims.toml
NORMAL = ("S1", "S2", "S3", "S4", "split S1", "split S2")
"""The six sounds that the primary reading counts as normal."""
PATHOLOGICAL = (
    "early systolic murmur",
    "holosystolic murmur",
    "late systolic murmur",
    "ejection click",
    "diastolic rumble",
    "opening snap",
)
"""The six sounds that it counts as pathological."""
TWELVE = NORMAL + PATHOLOGICAL
"""All twelve sounds, the normal ones first."""
QUIET = "quiet systole"
# Each option of `boundaries` in claims.toml, and its name in the tables.
SPANS = {"the cutter's": "cut", "marked": "labelled"}
# CirCor's names for a murmur's timing. Only one child has a late murmur: too few to test.
TIMINGS = {
    "Early-systolic": "early systolic murmur",
    "Mid-systolic": "mid systolic murmur",
    "Holosystolic": "holosystolic murmur",
}
SIMULATION: dict[str, Any] = {"duration": 5.0, "fs": RATE, "noise": "white", "snr_db": 30}
SIMULATED_PEOPLE = range(1, 51)
BEATS = 2  # from each of CirCor's recordings
REPETITIONS = 6  # of each sound in a database, as in the paper
DATABASES = 6  # how many times we repeat the paper's experiment
CONTEXT, LEEWAY = 0.25, 0.12  # seconds of envelope to match on each side, and how far a beat strays

# Given a recording whose events are the sounds to measure, one row for each of them.
Describe = Callable[[Recording], list[dict[str, Any]]]
# The same, given a clip at several rates, and the events.
DescribeAtRates = Callable[[dict[int, Recording], tuple[Event, ...]], list[dict[str, Any]]]


def boundaries(sound: Recording) -> Iterator[tuple[dict[str, tuple[float, float]], float]]:
    """Each event's `labelled` span, the `cut` piece that overlaps it best, and their overlap."""
    pieces = cut_events(sound.samples, sound.fs)
    for event in sound.events:
        shares = overlaps(event.start, event.end, pieces)
        spans = {"labelled": (event.start, event.end)}
        if shares.any():
            spans["cut"] = tuple(pieces[shares.argmax()])
        yield spans, shares.max(initial=0)


def littmann_sounds(describe: DescribeAtRates) -> pd.DataFrame:
    """The paper's database: six repetitions of each sound. Their times are model-labelled."""
    marks, rows = pd.read_csv(DATA / "labels" / "littmann-events.csv"), []
    for (name, label), own in marks.groupby(["recording", "label"], sort=False):
        clip = dataset("littmann").load(name)
        versions = {rate: clip.resample(rate) for rate in LITTMANN_RATES}
        events = tuple(Event(label, *span) for span in own[["start", "end"]].to_numpy())
        about = {"person": name, "part": "main", "label": label}
        rows += [about | row for row in describe(versions, events)]
    return pd.DataFrame(rows)


def repeated_sounds(describe: DescribeAtRates) -> pd.DataFrame:
    """Enough repetitions of each sound in the Michigan clips to fill every database.

    The first six are model-labelled, and `follow` finds the rest.
    """
    marks = pd.read_csv(DATA / "labels" / "michigan-events.csv")
    library, count = dataset("michigan"), DATABASES * REPETITIONS
    rows: list[dict[str, Any]] = []
    people = library.labels.set_index("recording")["person"]
    for (name, part), in_clip in marks.groupby(["recording", "part"]):
        clip = library.load(name).crop(0, count + 2)  # no beat lasts over a second
        versions = {rate: clip.resample(rate) for rate in RATES}
        envelope = loudness(versions[RATE].samples, RATE)
        for label, own in in_clip.groupby("label"):
            spans = follow(envelope, own[["start", "end"]].to_numpy(), count)
            described = describe(versions, tuple(Event(label, *span) for span in spans))
            for number, row in enumerate(described):
                about = {"person": people[name], "part": part, "label": label}
                place = {"database": number // REPETITIONS, "excerpt": len(rows) // REPETITIONS}
                rows.append(about | place | {"start_ms": round(1000 * spans[number, 0])} | row)
    return pd.DataFrame(rows)


def follow(envelope: Floats, marks: Floats, count: int) -> Floats:
    """`marks` (n, 2), continued beat by beat to `count` rows, by where the envelope recurs."""
    context, leeway = round(CONTEXT * RATE), round(LEEWAY * RATE)
    start, end = np.round(marks[-1] * RATE).astype(int)
    beat = round(np.median(np.diff(marks[:, 0])) * RATE)
    pattern = envelope[start - context : end + context]
    places, shifts = sliding_window_view(envelope[start - context :], len(pattern)), [0]
    while len(marks) + len(shifts) <= count:
        first = shifts[-1] + beat - leeway
        gaps = np.sum((places[first : first + 2 * leeway] - pattern) ** 2, axis=1)
        shifts.append(first + int(gaps.argmin()))
    return np.vstack([marks, marks[-1] + np.array(shifts[1:])[:, None] / RATE])


def simulated_sounds(describe: Describe) -> pd.DataFrame:
    """One of each of the twelve sounds from each simulated person."""
    rows = []
    for person in SIMULATED_PEOPLE:
        for heart in _simulated_hearts(person):
            rows += event_rows({"person": str(person)}, heart, describe)
    return pd.DataFrame(rows)


def circor_sounds(describe: Describe) -> pd.DataFrame:
    """S1, systole and S2 in the middle two of the beats that CirCor's experts labelled."""
    labels = dataset("circor").labels
    usable = labels["systolic_timing"].isin(list(TIMINGS)) | (labels["label"] == "normal")
    found = for_each_recording("circor", partial(_child, describe), labels["recording"][usable])
    return pd.DataFrame([row for rows in found for row in rows])


def _simulated_hearts(person: int) -> Iterator[Recording]:
    for seed, label in enumerate(TWELVE):
        extra = () if label in ("S1", "S2") else label
        heart = simulate(add=extra, person=person, seed=seed, **SIMULATION)
        own = [event for event in heart.events if event.label == label]
        yield Recording(heart.samples, heart.fs, (own[len(own) // 2],))


def _child(describe: Describe, recording: Recording) -> list[dict[str, Any]]:
    child = dataset("circor").labels.set_index("recording").loc[recording.name]
    # Healthy systoles are a class too. Otherwise being in systole would give a murmur away.
    systole = TIMINGS.get(child["systolic_timing"], QUIET)
    events = recording.events
    beats = [
        (first, replace(between, label=systole), second)
        for first, between, second in zip(events, events[1:], events[2:], strict=False)
        if (first.label, between.label, second.label) == ("S1", "systole", "S2")
    ]
    skip = max(len(beats) - BEATS, 0) // 2
    chosen = tuple(event for beat in beats[skip : skip + BEATS] for event in beat)
    return event_rows({"person": child["person"]}, replace(recording, events=chosen), describe)


def event_rows(
    about: dict[str, Any], recording: Recording, describe: Describe
) -> list[dict[str, Any]]:
    """A row for each event: `about`, its label, and what `describe` measures."""
    described = zip(recording.events, describe(recording), strict=True)
    return [about | {"label": event.label} | row for event, row in described]
