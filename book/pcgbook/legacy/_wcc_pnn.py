"""Chapter 6 as release 0.1.0 had it: the table `wcc-features`, and the experiments on it.

Its cepstra are akin to the paper's, but none follows equation 8. The columns `primary_` were
that release's primary reading, and are not the book's. Only the columns `mfcc_` are still taught.
"""

import warnings
from collections.abc import Mapping
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray
from scipy.fft import dct
from sklearn.exceptions import ConvergenceWarning
from sklearn.model_selection import train_test_split
from sklearn.neural_network import MLPClassifier
from sklearn.pipeline import Pipeline
from sklearn.preprocessing import StandardScaler
from sklearn.svm import SVC

from pcgbook.legacy._papers import primary_estimates
from pcgbook.papers.wcc_pnn import beyond
from pcgbook.papers.wcc_pnn.measure import CEPSTRA, COEFFICIENTS, RATE
from pcglib.errors import Floats, require_choice
from pcglib.evaluation import Estimate, Rows, Table, evaluate, for_each_recording, remember, tune
from pcglib.methods.cepstrum import (
    _COEFFICIENTS,
    _LEVELS,
    _WAVELET,
    ENERGY_FLOOR,
    _bands,
    mel_cepstrum,
    wavelet_cepstrum,
)
from pcglib.methods.pnn import PNNClassifier
from pcglib.methods.wavelet_denoising import wavelet_denoise
from pcglib.signals.datasets import dataset
from pcglib.signals.recording import Recording

FEATURE_SETS = {
    "primary": "WCC across bands (primary)",
    "within": "WCC within bands",
    "literal": "WCC within frames, all 126",
    "pooled": "WCC within frames, mean of bands",
    "short": "Primary, frames of 51 ms",
    "long": "Primary, frames of 819 ms",
    "raw": "Primary, not denoised",
    "mfcc": "MFCC, not denoised",
}
"""Each set of features in the table `wcc-features`, with a title."""


def band_cepstra(samples: ArrayLike) -> Floats:
    """The mean magnitudes of `frame_cepstra`, lowest band first: shape (9 bands, 14 coefficients).

    Frames hold 4,096 samples, and each band is divided by the square root of its length. All but
    the zeroth coefficient lose their signs, a step that Xiong et al. (2019) do not take.
    """
    rows = []
    for band in _bands(samples, 4096, _WAVELET, _LEVELS):
        cepstra = dct(np.log(band**2 + ENERGY_FLOOR), norm="ortho")[:, :_COEFFICIENTS]
        cepstra = cepstra / np.sqrt(band.shape[1])
        # Later signs depend on where in the beat a frame began.
        rows.append([cepstra[:, 0].mean(), *np.abs(cepstra[:, 1:]).mean(axis=0)])
    return np.array(rows)


def cepstra_by_reading(recording: Recording) -> dict[str, Floats]:
    """Each of `FEATURE_SETS` for one recording."""
    raw = recording.resample(RATE).samples
    denoised = wavelet_denoise(raw)
    mel, literal = mel_cepstrum(raw, RATE), band_cepstra(denoised)
    return {
        "primary": wavelet_cepstrum(denoised),
        "within": wavelet_cepstrum(denoised, reading="within bands"),
        "literal": literal.ravel(),
        "pooled": literal.mean(axis=0),
        "short": wavelet_cepstrum(denoised, frame=256),
        "long": wavelet_cepstrum(denoised, frame=4096),
        "raw": wavelet_cepstrum(raw),
        # Pooled as the primary reading is, so that only the filter bank differs.
        "mfcc": np.concatenate([mel.mean(axis=0)[:9], mel.std(axis=0)[:5]]),
    }


def features(table: pd.DataFrame, feature_set: str = "primary") -> Floats:
    """One of `FEATURE_SETS` from the measured table, with a row for each recording."""
    require_choice(feature_set, FEATURE_SETS, "feature set")
    count = 9 * COEFFICIENTS if feature_set == "literal" else COEFFICIENTS
    return table[[f"{feature_set}_{i}" for i in range(count)]].to_numpy()


def _measure() -> pd.DataFrame:
    described = for_each_recording("circor", cepstra_by_reading)
    blocks = [
        pd.DataFrame([sets[name] for sets in described]).add_prefix(f"{name}_")
        for name in FEATURE_SETS
    ]
    return pd.concat([dataset("circor").labels[["recording", "person", "label"]], *blocks], axis=1)


FEATURES = Table(
    "wcc-features",
    ("circor",),
    _measure,
    parameters={
        "rate": RATE,
        "denoising": "coif5, 5 levels, soft universal threshold",
        "bands": "coif5, 8 levels, half-overlapping frames of 1024 samples unless stated",
        "feature_sets": FEATURE_SETS,
    },
)
TABLES = (FEATURES, CEPSTRA)

TEST_SHARE = 0.3
WIDTHS = np.geomspace(0.2, 3.2, 9)

# Equal care: nine settings each, chosen on the same inner folds.
CANDIDATES: dict[str, list[Any]] = {
    "PNN": [PNNClassifier(width) for width in WIDTHS],
    "PNN with priors": [PNNClassifier(width, priors="empirical") for width in WIDTHS],
    "SVM": [SVC(C=c, gamma=gamma) for c in (1, 10, 100) for gamma in (0.005, 0.02, 0.08)],
    "BP": [
        MLPClassifier((units,), "tanh", solver="lbfgs", alpha=alpha, max_iter=60, random_state=0)
        for units in (4, 8, 16)
        for alpha in (0.3, 1, 3)
    ],
}


def _search(classifier: str) -> dict[str, Any]:
    """The pipeline and its grid. The scaling is in the pipeline, so each fold learns its own."""
    require_choice(classifier, CANDIDATES, "classifier")
    models = CANDIDATES[classifier]
    return {
        "estimator": Pipeline([("scale", StandardScaler()), ("classify", models[0])]),
        "grid": {"classify": models},
        "scoring": _count_right,
    }


def _count_right(model: Any, X: Floats, y: NDArray[Any]) -> float:
    """A count, not a share, so that each case weighs the same whichever inner fold it is in."""
    return float(np.sum(model.predict(X) == y))


def tune_and_predict(
    classifier: str, X: Floats, y: NDArray[Any], people: NDArray[Any], train: Rows, test: Rows
) -> NDArray[Any]:
    """Choose a setting and the scaling on the training rows alone, then label the test rows."""
    with warnings.catch_warnings(action="ignore", category=ConvergenceWarning):  # BP stops early
        model = tune(X=X[train], y=y[train], people=people[train], **_search(classifier))
    return model.predict(X[test])


def _arrays(table: pd.DataFrame, feature_set: str) -> tuple[Floats, NDArray[Any], NDArray[Any]]:
    abnormal = (table["label"] == "abnormal").to_numpy()
    return features(table, feature_set), abnormal, table["person"].to_numpy()


@remember
def paper_split(table: pd.DataFrame, seed: int, classifier: str = "PNN") -> pd.DataFrame:
    """One random split of 70% to 30% within each class. Each test row's truth and prediction."""
    X, y, people = _arrays(table, "primary")
    rows = np.arange(len(y))
    train, test = train_test_split(rows, test_size=TEST_SHARE, stratify=y, random_state=seed)
    predicted = tune_and_predict(classifier, X, y, people, train, test)
    seen = np.isin(people[test], people[train])
    return pd.DataFrame({"abnormal": y[test], "predicted": predicted, "person_seen": seen}, test)


@remember
def right_by_person(
    table: pd.DataFrame, classifier: str = "PNN", feature_set: str = "primary"
) -> NDArray[np.bool_]:
    """Whether each recording is labelled right by a model that never met its person."""
    X, y, people = _arrays(table, feature_set)
    with warnings.catch_warnings(action="ignore", category=ConvergenceWarning):
        return evaluate(X=X, y=y, people=people, **_search(classifier)).right


def lead(first: NDArray[np.bool_], second: NDArray[np.bool_]) -> Floats:
    """Case by case: 1 where only the first is right, -1 where only the second is, else 0."""
    return first.astype(float) - second


def estimates(tables: Mapping[str, pd.DataFrame]) -> dict[str, Estimate]:
    """The primary reading's estimate for each claim."""
    return primary_estimates("wcc-pnn", tables)


@remember
def by_fold(table: pd.DataFrame, designs: list[tuple[str, str]] = beyond.DESIGNS) -> pd.DataFrame:
    """Each recording's `probability` on the PNN's folds, and the design that its fold chose.

    The probability is NaN where no heartbeat was found.
    """
    result = evaluate(**beyond._search(table, designs))
    chosen = [(*result.chosen[fold]["design"], result.chosen[fold]["C"]) for fold in result.fold]
    answers = pd.DataFrame(chosen, columns=["pooling", "against", "C"])
    answers.insert(0, "probability", np.where(table["beats"] > 0, result.scores[:, 1], np.nan))
    return answers
