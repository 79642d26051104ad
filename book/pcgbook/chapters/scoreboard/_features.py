"""Every chapter's features, with one row for each recording of the CirCor cohort."""

import numpy as np
import pandas as pd

from pcgbook.methods.event_cutter import cut_events, loudness
from pcgbook.papers.gmm_posteriors import beyond as cycles
from pcgbook.papers.gmm_posteriors.measure import EVERY_LINE, sound_features
from pcgbook.papers.lpc_mlp import beyond as timing
from pcgbook.papers.lpc_mlp.measure import ORDER, RATE, frame
from pcgbook.papers.spectrogram_morphology import beyond as floor
from pcgbook.papers.spectrogram_morphology.measure import WINDOWS
from pcgbook.papers.wcc_pnn import beyond as contrast
from pcgbook.papers.wcc_pnn.measure import stored_inputs
from pcglib.errors import Floats, PCGError
from pcglib.evaluation import Table, for_each_recording, measured
from pcglib.methods.linear_prediction import lpc, lpc_cepstrum
from pcglib.signals.datasets import dataset
from pcglib.signals.recording import Recording

LPC = [f"a{m}" for m in range(1, ORDER + 1)]
PLACED = [
    *(f"c{m}" for m in range(1, timing.CEPSTRA + 1)),
    "log_seconds",
    *(f"place_{i}" for i in range(timing.SLICES)),
]
LINES = [f"{sound}_{name}" for sound in ("S1", "S2") for name in EVERY_LINE]


def mean_piece(recording: Recording) -> dict[str, float]:
    """Chapter 4's features, averaged over the cutter's pieces. Nothing if it finds none."""
    sound = recording.resample(RATE)
    envelope, pieces = loudness(sound.samples, RATE), cut_events(sound.samples, RATE)
    if not len(pieces):
        return {}
    a = np.array([lpc(frame(sound, *piece), ORDER) for piece in pieces])
    places = [timing.place(envelope, centre) for centre in pieces.mean(axis=1)]
    rows = np.hstack([a[:, 1:], lpc_cepstrum(a, timing.CEPSTRA), np.log(np.diff(pieces)), places])
    return dict(zip(LPC + PLACED, rows.mean(axis=0).tolist(), strict=True))


def recording_features(recording: Recording) -> dict[str, float]:
    """The features that chapters 4 and 8 do not store for whole CirCor recordings."""
    lines = sound_features(recording)
    kept = {name: lines[name] for name in ("peak", *EVERY_LINE, *LINES)}
    return mean_piece(recording) | kept | cycles.profile_and_rhythm(recording)


def cohort_rows(table: pd.DataFrame) -> pd.DataFrame:
    """A table's row for each recording of the cohort, in the order of its labels."""
    wanted = dataset("circor").labels[["recording"]]
    rows = wanted.merge(table, on="recording")
    if rows["recording"].tolist() != wanted["recording"].tolist():
        raise PCGError("the table needs exactly one row for each recording of the CirCor cohort")
    return rows


def feature_sets() -> dict[str, Floats]:
    """Each set by name: shape (recordings, features), with NaN where no beat was found."""
    own, wcc, masks, floors, beats = (
        cohort_rows(measured(name))
        for name in (FEATURES.name, "wcc-features", "morph-murmurs", "morph-floor", "murmur-circor")
    )
    return {
        "LPC": own[LPC].to_numpy(),
        "WCC": stored_inputs(cohort_rows(measured("wcc-cepstra"))),
        "MFCC": wcc.filter(like="mfcc_").to_numpy(),
        "Murmur mask": masks[list(WINDOWS.values())].to_numpy(dtype=float),
        "Threshold lines": np.log2(own[LINES].to_numpy()),
        "Cepstrum and place": own[PLACED].to_numpy(),
        "Pause contrast": contrast.evidence(beats)[:, 0],
        "Noise floor": floors[list(floor.SETTINGS)].to_numpy(),
        "Cycle profile": own[cycles.CELLS + cycles.RHYTHM].to_numpy(),
    }


def _measure() -> pd.DataFrame:
    described = pd.DataFrame(for_each_recording("circor", recording_features)).drop(columns="peak")
    return dataset("circor").labels[["recording"]].join(described)


FEATURES = Table(
    "scoreboard-features",
    ("circor",),
    _measure,
    parameters={"rate": RATE, "order": ORDER, "pooling": "mean over the cutter's pieces"},
    atol=2e-3,
    stray_share=0.02,  # rounding can move a cut, or one of the segmenter's edges
)
