"""Audio to rows: the paper's 124 features of each recording (its sections 2.2 and 2.3)."""

from dataclasses import replace
from itertools import pairwise
from pathlib import Path

import numpy as np
import pandas as pd
from scipy import fft, signal

import pcglib
from pcglib.evaluation import Table, measure_recordings
from pcglib.methods.envelopes import FRAME_RATE
from pcglib.models import segmenter

Beat = dict[str, np.ndarray]

RATE = 1000  # hertz
STATES = ("S1", "systole", "S2", "diastole")
BAND_EDGES = (25, 45, 65, 85, 105, 125, 150, 200, 300, 400)  # hertz
MFCCS = 13
FLOOR = 1e-20  # keeps the logarithm of silence finite

# The paper gives neither the spectrum's resolution nor the mel filters. We take steps of 1 Hz, and
# 20 triangles across its pass band.
HERTZ = np.arange(RATE // 2 + 1)
CORNERS = np.geomspace(700 + 25, 700 + 400, 22) - 700  # evenly spaced on the mel scale
MEL_FILTERS = np.array([np.interp(HERTZ, CORNERS[i : i + 3], (0, 1, 0)) for i in range(20)])


def preprocess(recording: pcglib.Recording) -> pcglib.Recording:
    """Resample, keep 25 to 400 Hz, and remove spikes."""
    recording = recording.resample(RATE)
    band_pass = signal.butter(2, (25, 400), "bandpass", fs=RATE, output="sos")
    x = signal.sosfiltfilt(band_pass, recording.samples)
    # A spike is a swing, from one zero crossing to the next, three times as high as is usual.
    half_seconds = np.array_split(np.abs(x), max(len(x) // (RATE // 2), 1))
    limit = 3 * np.median([part.max() for part in half_seconds])
    swings = np.split(x, np.flatnonzero(np.diff(x > 0)) + 1)
    return recording.with_samples(np.concatenate([s * (np.abs(s).max() <= limit) for s in swings]))


def mark(recording: pcglib.Recording) -> pcglib.Recording:
    """The recording with its four states as `events`.

    `pcglib.segment` may find no heartbeat, but the paper scores every recording. So we take the
    segmenter's core, which always gives its best guess.
    """
    envelopes, weights = segmenter.envelopes_of(recording), segmenter.learned_weights()
    path = segmenter.decode_regular(segmenter.emission_probabilities(envelopes, weights))
    visits = zip(path.states, path.starts / FRAME_RATE, path.ends / FRAME_RATE, strict=True)
    events = [pcglib.Event(STATES[state], start, end) for state, start, end in visits]
    return replace(recording, events=tuple(events))


def beats(marked: pcglib.Recording) -> list[Beat]:
    """The samples of each whole beat, cut into its four states."""
    events = marked.events[1:-1]  # the recording's ends cut the first and last short
    pieces = [marked.samples[round(e.start * RATE) : round(e.end * RATE)] for e in events]
    starts = [i for i, event in enumerate(events[:-3]) if event.label == "S1"]
    found = [dict(zip(STATES, pieces[i : i + 4], strict=True)) for i in starts]
    return [beat for beat in found if all(x.any() for x in beat.values())]  # silence has no shape


def time_features(beat: Beat) -> dict[str, float]:
    """One beat's 18 lengths, ratios and shapes."""
    seconds = {state: len(x) / RATE for state, x in beat.items()}
    seconds["beat"] = sum(seconds.values())
    row = {f"length_{name}": length for name, length in seconds.items()}
    for part, whole in [("systole", "beat"), ("diastole", "beat"), ("systole", "diastole")]:
        row[f"length_{part}_to_{whole}"] = seconds[part] / seconds[whole]
    for pause, sound in [("systole", "S1"), ("diastole", "S2")]:
        row[f"size_{pause}_to_{sound}"] = np.abs(beat[pause]).mean() / np.abs(beat[sound]).mean()
    for state, x in beat.items():
        standard = (x - x.mean()) / x.std()
        row[f"skewness_{state}"] = np.mean(standard**3)
        row[f"kurtosis_{state}"] = np.mean(standard**4)
    return row


def spectrum(x: np.ndarray) -> np.ndarray:
    """The power at each of `HERTZ`, through a Hamming window."""
    blocks = 1 + len(x) // RATE  # a slow heart's diastole can outlast a second
    return np.abs(fft.rfft(x * np.hamming(len(x)), blocks * RATE)[::blocks]) ** 2 / len(x)


def frequency_features(state: str, pieces: list[np.ndarray]) -> dict[str, float]:
    """One state's nine band powers and 13 MFCCs, averaged over the beats. All are in decibels."""
    spectra, row = np.array([spectrum(x) for x in pieces]), {}
    for low, high in pairwise(BAND_EDGES):
        row[f"power_{low}_{state}"] = decibels(np.median(spectra[:, low:high], axis=1).mean())
    # Scaled so that coefficient 0 is the filters' mean level.
    cepstra = fft.dct(decibels(spectra @ MEL_FILTERS.T), norm="forward").mean(axis=0)
    return row | {f"mfcc_{order}_{state}": cepstra[order] for order in range(MFCCS)}


def decibels(power: np.ndarray) -> np.ndarray:
    return 10 * np.log10(power + FLOOR)


def features(recording: pcglib.Recording) -> dict[str, float]:
    """One recording's loudness and, if it has two whole beats or more, its 124 features."""
    clean = preprocess(recording)
    row, found = {"loudness": decibels(np.mean(clean.samples**2))}, beats(mark(clean))
    if len(found) < 2:
        return row
    timing = pd.DataFrame([time_features(beat) for beat in found])
    row |= timing.mean().add_prefix("mean_").to_dict() | timing.std().add_prefix("sd_").to_dict()
    for state in STATES:
        row |= frequency_features(state, [beat[state] for beat in found])
    return row


def measure_physionet() -> pd.DataFrame:
    rows = measure_recordings("physionet2016", features)
    return rows.assign(person=rows["recording"])  # the set does not say whose each recording is


# features.csv holds this table, so the study runs with no audio. After an edit above, store it
# again with FEATURES.write(FEATURES.from_audio()).
FEATURES = Table(
    "features",
    ("physionet2016",),
    measure_physionet,
    each_recording=features,  # for `pcg verify --data`
    folder=Path(__file__).parent,
)


def inputs(rows: pd.DataFrame, loudness: str = "as recorded") -> pd.DataFrame:
    """The table's 124 features. In decibels, scaling a recording only shifts the levels."""
    X = rows.filter(regex="^(mean|sd|power|mfcc)_").copy()
    if loudness == "equalised":
        levels = X.filter(regex="^(power|mfcc_0)_").columns
        X[levels] = X[levels].sub(rows["loudness"], axis="index")
    return X
