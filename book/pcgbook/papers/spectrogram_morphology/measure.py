"""Audio to rows: the murmurs and heart sounds that each reading finds in a clip of a recording."""

from functools import cache, partial
from itertools import product
from typing import Any

import numpy as np
import pandas as pd

from pcglib._paths import DATA
from pcglib.errors import Floats, PCGError
from pcglib.evaluation import Table, for_each_recording
from pcglib.methods.morphology import (
    HOP,
    RATE,
    SCALES,
    murmur_mask,
    rescale,
    spectrogram_morphology,
)
from pcglib.methods.spectrogram import spectrogram
from pcglib.signals.datasets import dataset
from pcglib.signals.recording import Recording

TEACHING = ("michigan", "yaseen")
"""The data sets of teaching clips, on which the paper's claims are judged."""
_CLINICS = ("circor", "bmd-hs")
TEACHING_CLIPS = {
    "normal": "01_apex_normal_s1_s2_supine_bell",
    "AS": "15_aortic_sys_mur__absent_s2_sitting_bell",
    "MS": "13_apex_os__dias_mur_lld_bell",
    "MR": "09_apex_holo_sys_mur_supine_bell",
    "AR": "16_aortic_early_dias_mur_sitting_bell",
}
"""The Michigan clip that stands for each of the paper's five cases."""
EXTRA_SOUNDS = ("S3", "S4", "mid systolic click")
"""The labels of the Michigan clips that have no murmur, and yet are not normal."""

_CLIP_SECONDS = 2.0  # the paper's figures show two beats
WINDOWS = {128: "primary", 64: "window 64", 32: "window 32", 16: "window 16"}
"""The paper's four window lengths in samples (section V.A), and their columns in `MURMURS`."""
# The options of `image_depth` and `fft_length` in claims.toml.
_DEPTHS = {"unrounded": None, "8 bits": 8}
_FFT_LENGTHS = (256, 128, 512)
_Cut = tuple[int, str, int]  # the FFT's length, the excerpt and the window

# Our rules for scoring S1 and S2. The paper has none.
_REACH = 0.06  # seconds beyond a sound in which an interval's centre still finds it
_SCORED = (0.3, _CLIP_SECONDS - 0.3)  # nearer to an end, the longest window sees half a shape
_TICK, _TICK_EVERY = 0.07, 0.15  # as long as a heart sound, and so often that none is missed
_IMAGES = ("heart sounds", "fine timing")


def middle_clip(recording: Recording) -> Recording:
    """Two seconds from the middle of the longest labelled stretch, or else of the recording."""
    stretches: list[list[float]] = []
    for event in recording.events:
        if stretches and event.start < stretches[-1][1] + 0.05:
            stretches[-1][1] = max(stretches[-1][1], event.end)
        else:
            stretches.append([event.start, event.end])
    first, last = max(stretches, key=np.ptp, default=[0, recording.duration])
    start = max(min((first + last - _CLIP_SECONDS) / 2, recording.duration - _CLIP_SECONDS), 0)
    return recording.crop(start, start + _CLIP_SECONDS)


# Murmurs


def _power_image(clip: Recording, window: int = 128, fft_length: int = 256) -> Floats:
    """The paper's spectrogram, which many readings share."""
    return spectrogram(clip, rate=RATE, window=window, hop=HOP, fft_length=fft_length).power


def _extent(power: Floats, scale: str = "power", bits: int | None = None) -> int:
    """How many columns of the image of murmurs are not empty."""
    return int(murmur_mask(rescale(power.copy(), scale, bits)).any(axis=0).sum())


def reading_column(
    scale: str = "power",
    image_depth: str = "unrounded",
    fft_length: int = 256,
    excerpt: str = "middle",
    window: int = 128,
) -> str:
    """A reading's column in `morph-extents` or `morph-windows`. The defaults are primary."""
    return f"{scale}, {image_depth}, FFT {fft_length}, {excerpt}, window {window}"


def _extents(cuts: list[_Cut], recording: Recording) -> dict[str, int]:
    whole, found = recording.resample(RATE), {}
    clips = {"middle": middle_clip(whole), "start": whole.crop(0, _CLIP_SECONDS)}
    for fft_length, excerpt, window in cuts:
        power = _power_image(clips[excerpt], window, fft_length)
        for scale, (depth, bits) in product(SCALES, _DEPTHS.items()):
            column = reading_column(scale, depth, fft_length, excerpt, window)
            found[column] = _extent(power, scale, bits)
    return found


def _own_extents(cuts: list[_Cut], recording: Recording) -> dict[str, int]:
    """A reader's marks must not steer the clip, or they could give a murmur away."""
    plain = Recording(recording.samples - recording.samples.mean(), recording.fs)
    if np.ptp(middle_clip(plain).samples) == 0:
        raise PCGError("its middle is silent")
    return _extents(cuts, plain)


def _block(name: str, labels: pd.DataFrame, cuts: list[_Cut]) -> pd.DataFrame:
    rows = for_each_recording(name, partial(_extents, cuts), labels["recording"])
    return pd.DataFrame(rows, index=labels["recording"])


def _measure_extents() -> pd.DataFrame:
    blocks = []
    for name in (*TEACHING, *_CLINICS):
        labels = dataset(name).labels
        labels = labels[labels["site"] == "Aor"] if name == "bmd-hs" else labels
        excerpts = ["middle", "start"] if name in TEACHING else ["middle"]
        blocks.append(_block(name, labels, list(product(_FFT_LENGTHS, excerpts, [128]))))
    return pd.concat(blocks).reset_index()


def _short_cuts() -> list[_Cut]:
    """The short windows, with the FFT kept or shrunk in step."""
    pairs = product(_FFT_LENGTHS, list(WINDOWS)[1:])
    return sorted({(n, "middle", w) for fft, w in pairs for n in (fft, fft * w // 128)})


def _measure_windows() -> pd.DataFrame:
    """The short windows on one clip of each source."""
    firsts = {name: dataset(name).labels.drop_duplicates("person") for name in TEACHING}
    cuts = _short_cuts()
    return pd.concat([_block(name, labels, cuts) for name, labels in firsts.items()]).reset_index()


# With so many readings to a row, more rows hold a pixel that lies on its threshold.
EXTENTS = Table(
    "morph-extents",
    (*TEACHING, *_CLINICS),
    _measure_extents,
    parameters={"clip_seconds": _CLIP_SECONDS, "bmd-hs site": "Aor"},
    stray_share=0.01,
    each_recording=partial(_own_extents, [(length, "middle", 128) for length in _FFT_LENGTHS]),
)
"""Each clip's extent by reading, which is the number of columns of its image that hold a murmur."""
SHORT_WINDOWS = Table(
    "morph-windows",
    TEACHING,
    _measure_windows,
    parameters={"clip_seconds": _CLIP_SECONDS},
    stray_share=0.01,
    each_recording=partial(_own_extents, _short_cuts()),
)
"""The same for the three shorter windows, on one teaching clip of each source."""


def _murmur_level(recording: Recording) -> float:
    """The loudest pixel that is called a murmur, in dB from the image's peak. NaN if none is."""
    power = _power_image(middle_clip(recording.resample(RATE)))
    called = power[murmur_mask(power)]
    return float(10 * np.log10(called.max() / power.max())) if called.size else np.nan


def _measure_levels() -> pd.DataFrame:
    blocks = [
        dataset(name).labels[["recording"]].assign(level_db=for_each_recording(name, _murmur_level))
        for name in TEACHING
    ]
    return pd.concat(blocks, ignore_index=True)


_LEVELS = Table(
    "morph-levels",
    TEACHING,
    _measure_levels,
    parameters={"clip_seconds": _CLIP_SECONDS},
    atol=0.05,
    stray_share=0.01,
)


# Heart sounds


@cache
def _marks() -> dict[Any, pd.DataFrame]:
    return dict(iter(pd.read_csv(DATA / "labels" / "michigan-middle.csv").groupby("recording")))


def _score_intervals(marks: pd.DataFrame, intervals: Floats) -> dict[str, int]:
    """S1 and S2 found and missed, false intervals, and the found sounds' total errors in ms.

    `marks` has a `label`, `start` and `end` for each sound. An interval on any other marked
    sound, such as an S3, counts neither way. The errors are in a sound's edges (the mean of
    the two), in its duration, and in a guess that every sound lasts one `_TICK`.
    """
    spans, centres = marks[["start", "end"]].to_numpy(), intervals.mean(axis=1)
    middles = spans.mean(axis=1)
    wanted = marks["label"].isin(["S1", "S2"]).to_numpy() & (np.digitize(middles, _SCORED) == 1)
    apart = np.abs(middles[:, None] - centres)
    near = apart <= np.diff(spans) / 2 + _REACH + 1e-9
    found = np.flatnonzero(wanted & near.any(axis=1))
    errors = 1000 * (intervals[[apart[sound].argmin() for sound in found]] - spans[found])
    return {
        "found": len(found),
        "missed": int(wanted.sum()) - len(found),
        "false": int(np.sum(~near.any(axis=0) & (np.digitize(centres, _SCORED) == 1))),
        "edge_ms": round(np.abs(errors).sum() / 2),
        "duration_ms": round(np.abs(np.diff(errors)).sum()),
        "guess_ms": round(1000 * np.abs(np.diff(spans[found]) - _TICK).sum()),
    }


def label_scores() -> pd.DataFrame:
    """Rows like those of `SOUNDS`, for a method that returns each clip's own labels."""
    return pd.DataFrame(
        {"recording": name} | _score_intervals(marks, marks[["start", "end"]].to_numpy())
        for name, marks in _marks().items()
    )


def _ticks() -> Floats:
    return np.arange(0, _CLIP_SECONDS, _TICK_EVERY)[:, None] + [0, _TICK]


def metronome_scores() -> pd.DataFrame:
    """Rows like those of `SOUNDS`, for a metronome that ticks for 70 ms every 150 ms."""
    return pd.DataFrame(
        {"recording": name} | _score_intervals(marks, _ticks()) for name, marks in _marks().items()
    )


def _sound_rows(recording: Recording) -> list[dict[str, Any]]:
    return _score_readings(middle_clip(recording.resample(RATE)), _marks()[recording.name])


def _own_sound_rows(recording: Recording) -> list[dict[str, Any]]:
    """The same amid a reader's marks, with a row for each `control`. None if the marks are few."""
    sounds = [event for event in recording.events if event.family in ("S1", "S2")]
    if not sounds or sounds[-1].end - sounds[0].start < _CLIP_SECONDS:
        return []
    start = (sounds[0].start + sounds[-1].end - _CLIP_SECONDS) / 2
    clip = recording.resample(RATE).crop(start, start + _CLIP_SECONDS)
    events = [(event.family, event.start, event.end) for event in clip.events]
    marks = pd.DataFrame(events, columns=["label", "start", "end"])
    if not marks["label"].isin(["S1", "S2"]).any():
        return []
    controls = {"labels": marks[["start", "end"]].to_numpy(), "metronome": _ticks()}
    rows = [{"control": name} | _score_intervals(marks, spans) for name, spans in controls.items()]
    return rows + _score_readings(clip, marks)


def _score_readings(clip: Recording, marks: pd.DataFrame) -> list[dict[str, Any]]:
    rows = []
    for scale, depth, fft_length, window in product(SCALES, _DEPTHS, _FFT_LENGTHS, WINDOWS):
        options: dict[str, Any] = {"scale": scale, "fft_length": fft_length, "window": window}
        found = spectrogram_morphology(clip, bits=_DEPTHS[depth], **options)
        reading = {"recording": clip.name, "image_depth": depth} | options
        for image in _IMAGES:
            scores = _score_intervals(marks, found.intervals(image))
            rows.append(reading | {"timing_image": image} | scores)
    return rows


def _measure_sounds() -> pd.DataFrame:
    return pd.DataFrame(
        [row for rows in for_each_recording("michigan", _sound_rows) for row in rows]
    )


SOUNDS = Table(
    "morph-sounds",
    ("michigan",),
    _measure_sounds,
    parameters={"clip_seconds": _CLIP_SECONDS, "reach": _REACH, "scored": _SCORED},
    stray_share=0.02,  # a total of milliseconds can round either way
    each_recording=_own_sound_rows,
)
"""The S1s and S2s that each reading finds and misses in each Michigan clip, and its errors."""


# Every recording, for the page beyond the paper and for the scoreboard

_ONE_AT_A_TIME: dict[str, dict[str, Any]] = {
    **{reading: {"window": window} for window, reading in WINDOWS.items()},
    "magnitude": {"scale": "magnitude"},
    "decibels": {"scale": "decibels"},
    "FFT 128": {"fft_length": 128},
    "FFT 512": {"fft_length": 512},
}
_WHOLE = "whole recording"


def _murmur_columns(recording: Recording) -> dict[str, int]:
    """For each reading, how many columns of the image of murmurs are not empty."""
    whole = recording.resample(RATE)
    clip = middle_clip(whole)

    def columns(part: Recording, scale: str = "power", **sizes: int) -> int:
        return _extent(_power_image(part, **sizes), scale)

    found = {name: columns(clip, **options) for name, options in _ONE_AT_A_TIME.items()}
    return found | {_WHOLE: columns(whole)}


def _measure_murmurs() -> pd.DataFrame:
    blocks = []
    for name in MURMURS.datasets:
        rows = pd.DataFrame(for_each_recording(name, _murmur_columns))
        blocks.append(dataset(name).labels[["recording"]].assign(dataset=name).join(rows))
    return pd.concat(blocks, ignore_index=True)


MURMURS = Table(
    "morph-murmurs",
    ("yaseen", "circor", "bmd-hs", "michigan"),
    _measure_murmurs,
    parameters={"clip_seconds": _CLIP_SECONDS, "readings": _ONE_AT_A_TIME},
    stray_share=0.005,  # a pixel on its threshold can fall either way on another processor
)
"""Extents with one choice changed at a time, and for the whole recording. No claim reads it."""
TABLES = (MURMURS, _LEVELS)
"""The tables that only pages read."""


# Reading the tables back


def with_labels(table: pd.DataFrame, name: str) -> pd.DataFrame:
    """One data set's rows, with its labels and `diseased`, which is false only if normal."""
    rows = dataset(name).labels.merge(table, on="recording").copy()  # or pandas warns if it is wide
    return rows.assign(diseased=rows["label"] != "normal")


def with_murmurs(table: pd.DataFrame, *names: str) -> pd.DataFrame:
    """Some data sets' rows, with their labels, `dataset` and `murmur`, which is the true answer.

    A Michigan clip has a murmur only if its label names one: a split, a click or an S3 is none.
    """
    blocks = [with_labels(table, name).assign(dataset=name) for name in names]
    rows = pd.concat(blocks, ignore_index=True)
    named = rows["label"].str.contains("murmur")
    return rows.assign(murmur=named.where(rows["dataset"] == "michigan", rows["diseased"]))
