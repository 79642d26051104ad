"""Measure: every method on CirCor's children, and the segmenter on unlabelled adults."""

from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from pcgbook.chapters.segmentation._scoring import TOLERANCE, tally
from pcgbook.chapters.segmentation._training import (
    Frames,
    fit_weights,
    labelled_frames,
    simulated_adults,
)
from pcgbook.methods.peak_picking import beat_length, pick_sounds
from pcglib.errors import Floats
from pcglib.evaluation import Rows, Table, for_each_recording, out_of_fold, person_folds
from pcglib.methods.envelopes import (
    FRAME_RATE,
    RATE,
    heart_band,
    homomorphic_envelope,
    relative_levels,
    shannon_envelope,
)
from pcglib.methods.hsmm import decode
from pcglib.models.segmenter import (
    emission_probabilities,
    log_durations,
    log_emissions,
    powers_of,
    segment,
    segment_powers,
)
from pcglib.models.segmenter._states import S1, S2
from pcglib.signals.datasets import dataset
from pcglib.signals.recording import Recording

METHODS = {
    "shannon": "Peaks of Shannon energy",
    "homomorphic": "Peaks of the homomorphic envelope",
    "steady": "HSMM, one rate from autocorrelation",
    "segment": "HSMM, drifting rate (pcglib.segment)",
}
"""The four ways to find S1 and S2, each by its name in the table and with a title."""
TOLERANCES_MS = (20, 40, 60, 80, 100)
"""How near a found sound must be to a true one, for each column of hits."""
ADULT_SECONDS = 20


class _Prepared(NamedTuple):
    """What is worked out once for a recording, before any training."""

    recording: Recording
    frames: Frames
    powers: Floats
    peaks: dict[str, tuple[Floats, Floats]]
    period: float


def _prepare(recording: Recording) -> _Prepared:
    resampled = recording.resample(RATE)
    band = heart_band(resampled.samples)
    homomorphic = homomorphic_envelope(band)
    peaks = {
        "shannon": pick_sounds(shannon_envelope(band)),
        "homomorphic": pick_sounds(homomorphic),
    }
    return _Prepared(
        resampled, labelled_frames(resampled), powers_of(resampled), peaks, beat_length(homomorphic)
    )


def _score(prepared: _Prepared, weights: Floats) -> dict[str, Any]:
    recording, sounds = prepared.recording, segment_powers(prepared.powers, weights)
    emissions = log_emissions(emission_probabilities(relative_levels(prepared.powers), weights))
    path = decode(emissions, log_durations(60 / prepared.period)[None])
    midpoints = (path.starts + path.ends) / 2 / FRAME_RATE
    s1, s2 = sounds.s1.mean(axis=1), sounds.s2.mean(axis=1)
    steady = midpoints[path.states == S1], midpoints[path.states == S2]
    row: dict[str, Any] = {
        "labelled_rate": 60 / np.median(np.diff(recording.intervals("S1").mean(axis=1))),
        "autocorrelation_rate": 60 / prepared.period,
        "heart_rate": sounds.heart_rate,
        "confidence": sounds.confidence,
        "swapped_hits": tally(recording, s2, s1)[0],
    }
    for method, centres in (prepared.peaks | {"steady": steady, "segment": (s1, s2)}).items():
        _, row[f"{method}_found"], row["true"] = tally(recording, *centres)
        for ms in TOLERANCES_MS:
            row[f"{method}_hits_{ms}"] = tally(recording, *centres, tolerance=ms / 1000)[0]
    return row


def _measure_children() -> pd.DataFrame:
    labels = dataset("circor").labels[["recording", "person", "label"]]
    # Every setting of every method was chosen on these people, so the headline leaves them out.
    development = labels["person"].isin(sorted(set(labels["person"]))[::3])
    prepared, adults = for_each_recording("circor", _prepare), simulated_adults()

    def answer(train: Rows, test: Rows) -> pd.DataFrame:
        weights = fit_weights([prepared[i].frames for i in train] + adults)
        return pd.DataFrame([_score(prepared[i], weights) for i in test], test)

    scores = out_of_fold(answer, person_folds(labels["label"], labels["person"]))
    return pd.concat([labels.assign(development=development), scores], axis=1)


def _describe_adult(recording: Recording) -> dict[str, Any]:
    clip = recording.crop(0, ADULT_SECONDS).resample(RATE)
    sounds = segment(clip)
    return {
        "heart_rate": sounds.heart_rate,
        "autocorrelation_rate": 60 / beat_length(homomorphic_envelope(heart_band(clip.samples))),
        "confidence": sounds.confidence,
    }


def _measure_adults() -> pd.DataFrame:
    parts = [
        dataset(name)
        .labels[["recording", "person", "label"]]
        .assign(dataset=name)
        .join(pd.DataFrame(for_each_recording(name, _describe_adult)))
        for name in ("bmd-hs", "michigan")
    ]
    return pd.concat(parts, ignore_index=True)


# Rounding can tip a close choice between two paths, so a few rows may differ.
CHILDREN = Table(
    "segmenter-scores",
    ("circor",),
    _measure_children,
    parameters={"folds": 5, "seed": 0, "tolerance": TOLERANCE, "methods": METHODS},
    atol=1e-3,
    stray_share=0.02,
)
ADULTS = Table(
    "segmenter-adults",
    ("bmd-hs", "michigan"),
    _measure_adults,
    parameters={"seconds": ADULT_SECONDS},
    atol=1e-3,
    stray_share=0.02,
)
