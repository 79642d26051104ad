"""Beyond the paper: a murmur score from the noise floor, with its settings chosen in training."""

import itertools
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np
import pandas as pd
from numpy.typing import NDArray
from scipy import ndimage, signal, stats

from pcgbook.methods import noise_floor
from pcglib.evaluation import Rows, Table, auroc, for_each_recording, out_of_fold, person_folds
from pcglib.signals.recording import Recording

_LINES = (15, 20, 25, 30)  # columns of 10 ms
SETTINGS = {
    f"{margin} dB, {10 * line} ms": {"margin_db": margin, "line": line}
    for margin, line in itertools.product((3, 6, 9), _LINES)
}
"""The options of `noise_floor.lasting_sound` among which training chooses, by name."""
_FROM_PEAK = {
    f"no floor: {depth} dB down, {10 * line} ms": {"margin_db": -depth, "line": line}
    for depth, line in itertools.product((15, 20, 30), _LINES)
}
_MARGINS = {f"floor alone: {margin} dB": margin for margin in range(3, 19, 3)}
_BANDS = {
    lowest: signal.butter(4, (lowest, 400), "bandpass", fs=noise_floor.RATE, output="sos")
    for lowest in (50, 100, 200)
}
DETECTORS = {
    "Floor and sieve": list(SETTINGS),
    "Floor alone": list(_MARGINS),
    "Sieve alone": list(_FROM_PEAK),
    "Median loudness": [f"median loudness: {lowest} Hz" for lowest in _BANDS],
    "Kurtosis": [f"minus kurtosis: {lowest} Hz" for lowest in _BANDS],
}
"""Our detector, its two parts and two rivals, each with its columns in the table `morph-floor`."""


class Rule(NamedTuple):
    """Call it a murmur if the score under this `setting` is above `cut`."""

    setting: str
    cut: float

    def calls(self, rows: pd.DataFrame) -> NDArray[np.bool_]:
        """Whether it calls each row a murmur."""
        return rows[self.setting].to_numpy() > self.cut


def scores(recording: Recording) -> dict[str, float]:
    """For each of `SETTINGS`, the share of the image that is lasting sound."""
    height = noise_floor.height_above_floor(recording)
    return {
        name: float(noise_floor.lasting_sound(height, **options).mean())
        for name, options in SETTINGS.items()
    }


def other_scores(recording: Recording) -> dict[str, float]:
    """The scores of the other `DETECTORS`. For each, higher means more like a murmur."""
    level, height = noise_floor.row_levels(recording), noise_floor.height_above_floor(recording)
    from_peak = level - ndimage.maximum_filter1d(level, noise_floor.FLOOR_COLUMNS)
    found = {name: np.mean(height > margin) for name, margin in _MARGINS.items()}
    for name, options in _FROM_PEAK.items():
        found[name] = noise_floor.lasting_sound(from_peak, **options).mean()
    samples = recording.resample(noise_floor.RATE).samples
    for lowest, band in _BANDS.items():
        passed = signal.sosfiltfilt(band, samples)
        power = np.convolve(passed**2, np.ones(noise_floor.WINDOW), "valid")
        quiet, middle, loud = np.log(np.percentile(power, [10, 50, 90]) + 1e-12 * power.max())
        found[f"median loudness: {lowest} Hz"] = (middle - quiet) / (loud - quiet)
        found[f"minus kurtosis: {lowest} Hz"] = -stats.kurtosis(passed)
    return {name: float(score) for name, score in found.items()}


def choose_rule(rows: pd.DataFrame, *, among: Iterable[str] = tuple(SETTINGS)) -> Rule:
    """The setting with the best AUROC on these rows, and its cut of best balanced accuracy."""
    diseased = rows["diseased"].to_numpy()
    setting = max(among, key=lambda name: auroc(diseased, rows[name].to_numpy()))
    score = rows[setting].to_numpy()
    values = np.unique(score)
    cuts = (values[1:] + values[:-1]) / 2
    called = score > cuts[:, None]
    gain = called[:, diseased].mean(axis=1) - called[:, ~diseased].mean(axis=1)
    return Rule(setting, float(cuts[gain.argmax()]))


def calls_by_person(rows: pd.DataFrame) -> NDArray[np.bool_]:
    """Each recording's decision, by a rule that was chosen without its person."""
    return out_of_fold(
        lambda train, test: choose_rule(rows.iloc[train]).calls(rows.iloc[test]),
        person_folds(rows["diseased"], rows["person"]),
    )


def design_halves(rows: pd.DataFrame) -> tuple[Rows, Rows]:
    """The half of the CirCor cohort on which the score was designed, and the other half."""
    return person_folds(rows["diseased"], rows["person"], folds=2)[0]


def _every_score(recording: Recording) -> dict[str, str | float]:
    slow = recording.resample(noise_floor.RATE)
    return {"recording": recording.name, **scores(slow), **other_scores(slow)}


def _measure() -> pd.DataFrame:
    blocks = [pd.DataFrame(for_each_recording(name, _every_score)) for name in _SCORES.datasets]
    return pd.concat(blocks, ignore_index=True)


_SCORES = Table(
    "morph-floor",
    ("yaseen", "circor", "bmd-hs", "michigan"),
    _measure,
    parameters={
        "rate": noise_floor.RATE,
        "window": noise_floor.WINDOW,
        "hop": noise_floor.HOP,
        "floor_columns": noise_floor.FLOOR_COLUMNS,
        "deepest_db": noise_floor.DEEPEST_DB,
        "settings": SETTINGS,
    },
    atol=1e-4,
    stray_share=0.005,
)
TABLES = (_SCORES,)
"""Every recording's score under each setting of each of the `DETECTORS`."""
