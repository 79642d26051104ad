"""Audio to rows: the centre and width of a spectrum at six threshold lines, for each sound."""

from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from pcgbook.methods.gates import half_beats, keep_spans
from pcgbook.methods.threshold_lines import FRAME, cut_spectrum, power_spectrum
from pcgbook.methods.wavelet_bandpass import wavelet_bandpass
from pcglib.errors import Floats, PCGError
from pcglib.evaluation import Table, for_each_recording
from pcglib.models.segmenter import segment
from pcglib.signals.datasets import dataset
from pcglib.signals.recording import Recording

RATE = 44_100 / 16  # here details 2 to 6 are the paper's details 6 to 10
"""The sampling rate, in hertz, at which the paper's band is cut out."""
_SHORTEST_SECONDS = 0.5
_LINES_DB = (-3, -6, -10, -20, -30, -40)  # from the peak; ours, since the paper gives no height
EVERY_LINE = tuple(f"{name}_{-line}" for line in _LINES_DB for name in ("centre", "width"))
"""The columns for the centre and the width at all six threshold lines."""
# Half beats meet where a murmur of AS is loudest, so their fades must be no longer than S1's.
_FADES = {"S1": 0.25, "S2": 0.25, "half1": 0.05, "half2": 0.05}
_PAPER_SAMPLE = {"AS": 89, "MR": 56, "normal": 111}  # the paper's classes, and its cases of each
DISEASES = ["AS", "AR", "MR", "MS"]
"""The four valve diseases of BMD-HS, in the order of the columns of `has_disease`."""


def _in_band(recording: Recording) -> Floats:
    if recording.duration < _SHORTEST_SECONDS:
        raise PCGError(
            f"the recording is too short: it lasts {recording.duration:g} s "
            f"and its spectrum needs {_SHORTEST_SECONDS} s"
        )
    if np.ptp(recording.samples) == 0:  # filtering would turn an offset into rounding noise
        raise PCGError("the recording is silent, so it has no spectrum")
    return wavelet_bandpass(recording.resample(RATE).samples)


def _spectrum(recording: Recording) -> tuple[Floats, Floats]:
    """Frequencies and power (with a peak of one) in the paper's band, from any rate."""
    return power_spectrum(_in_band(recording), RATE)


def _cuts(frequencies: Floats, power: Floats, prefix: str = "") -> dict[str, float]:
    row: dict[str, float] = {}
    for line in _LINES_DB:
        cut = cut_spectrum(frequencies, power, line_db=line)
        row |= {f"{prefix}centre_{-line}": cut.centre, f"{prefix}width_{-line}": cut.width}
    return row


def _centres_and_widths(recording: Recording) -> dict[str, float]:
    """The peak frequency, and the centre and width at each line, in Hz."""
    frequencies, power = _spectrum(recording)
    return {"peak": float(frequencies[1 + power[1:].argmax()])} | _cuts(frequencies, power)


def sound_features(recording: Recording) -> dict[str, float]:
    """One row of the chapter's tables, in hertz: for the whole recording, then for each part.

    The whole has its ``peak`` frequency and `EVERY_LINE`. A part's columns start with ``S1_``,
    ``S2_``, ``half1_`` or ``half2_``, as in ``S1_centre_20``. ``beats`` counts the S1s. If it is
    zero, because no heartbeat was found, the whole recording stands in for each part.
    """
    row, filtered, found = _centres_and_widths(recording), _in_band(recording), segment(recording)
    heard = len(found.s1) and len(found.s2)
    row["beats"] = len(found.s1) if heard else 0
    parts = found.s1, found.s2, *half_beats(found.s1, found.s2)
    for (part, fade), spans in zip(_FADES.items(), parts, strict=True):
        sound = keep_spans(filtered, RATE, spans, fade=fade) if heard else filtered
        row |= _cuts(*power_spectrum(sound, RATE), f"{part}_")
    return row


def _table(name: str, labels: list[str]) -> Table:
    def measure() -> pd.DataFrame:
        described = pd.DataFrame(for_each_recording(name, sound_features))
        return dataset(name).labels[["recording", "person", "label", *labels]].join(described)

    parameters = {
        "rate": RATE,
        "band": "db10, 6 levels, details 2 to 6",
        "spectrum": f"Welch, half-overlapping Hann frames of {FRAME} samples",
        "lines_db": _LINES_DB,
        "fades": _FADES,
    }
    # Rounding can move one of the segmenter's edges by a frame.
    return Table(
        f"gmm-{name}", (name,), measure, parameters, stray_share=0.02, each_recording=sound_features
    )


CLIPS = _table("yaseen", [])
"""The `sound_features` of each Yaseen clip."""
PATIENTS = _table("bmd-hs", ["site", "age"])
"""The `sound_features` of each BMD-HS recording."""


def three_classes(patients: pd.DataFrame) -> pd.DataFrame:
    """The recordings of healthy people, and of patients with AS alone or MR alone."""
    return patients[patients["label"].isin(list(_PAPER_SAMPLE))].reset_index(drop=True)


def paper_sample(clips: pd.DataFrame, seed: int = 0) -> pd.DataFrame:
    """A random draw of the paper's 89 AS, 56 MR and 111 normal cases."""
    if any(np.sum(clips["label"] == label) < count for label, count in _PAPER_SAMPLE.items()):
        raise PCGError("the paper's sample needs 89 AS, 56 MR and 111 normal recordings")
    rng = np.random.default_rng(seed)
    drawn = [
        rng.choice(np.flatnonzero(clips["label"] == label), count, replace=False)
        for label, count in _PAPER_SAMPLE.items()
    ]
    return clips.iloc[np.sort(np.concatenate(drawn))].reset_index(drop=True)


def has_disease(labels: Any) -> NDArray[np.bool_]:
    """From labels such as ``"AS+MR"``: shape (labels, 4), in the order of `DISEASES`."""
    return np.array([[name in label.split("+") for name in DISEASES] for label in labels])
