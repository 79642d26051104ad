"""Rows to estimates: the experiment behind each claim in `claims.toml`, for any reading."""

from dataclasses import replace
from functools import cache, partial
from typing import Any

import numpy as np
import pandas as pd

from pcglib.errors import Floats
from pcglib.evaluation import (
    UNBOUNDED,
    ScoredRows,
    Table,
    Tables,
    best_shot,
    remember,
    scored_mean,
)
from pcglib.signals.recording import Event, Recording

from . import _own_data
from ._model_order import excess_misfit, gain_over_speech_order
from ._readings import _RIVAL_SIZES, _WORKING, _design_and_features, screening_accuracy
from ._runs import TRIES, best_run, mean_run
from ._sounds import LITTMANN_RATE
from ._training import (
    PRIMARY,
    Design,
    _halves,
    best_runs,
    cross_validate,
    database_halves,
    fit,
    gain,
    rate,
    replicate,
    score,
    systoles,
)
from .measure import CIRCOR, LITTMANN, REPEATS, coefficients, piece_coefficients

__all__ = [
    "Design",
    "EXPERIMENTS",
    "OWN_DATA_EXPERIMENTS",
    "PRIMARY",
    "TABLES",
    "apply",
    "best_runs",
    "cross_validate",
    "database_halves",
    "fit",
    "gain",
    "rate",
    "repeat",
    "replicate",
    "score",
    "systoles",
]

_RUNS = 30  # of the paper's experiment on the Littmann clips


def repeat(
    sounds: pd.DataFrame, *, method: str = "paper", rate_hz: int = LITTMANN_RATE, **choices: Any
) -> pd.DataFrame:
    """The paper's experiment, thirty times on the table `lpc-littmann`.

    Each run has its own halves and starting weights, and a row is one run's answer on one sound of
    its test half. `choices` are those of `claims.toml`; any that you leave out are as written.
    `method` may name a control, as for `pcglib.evaluation.control_output`.
    """
    design, X = _design_and_features(sounds, method, rate_hz=rate_hz, **choices)
    return _thirty_runs(sounds[["person", "part", "label"]], X, design)


@remember
def _thirty_runs(sounds: pd.DataFrame, X: Floats, design: Design) -> pd.DataFrame:
    y, answers = sounds["label"].to_numpy(dtype=str), []
    for run in range(_RUNS):
        train, test = _halves(sounds, run)
        trained = fit(design, X, y, train, test, seed=run)
        answers.append(score(sounds, design, X, test, *trained).assign(run=run))
    return pd.concat(answers)


def _on_own_clips(
    outcome: str,
    tables: Tables,
    method: str,
    reported_run: str = "the mean",
    *,
    normal: bool | None = None,
    **choices: Any,
) -> ScoredRows:
    """How often an outcome comes about in a run: on `normal` sounds, the rest, or all."""
    answers = repeat(tables[LITTMANN.name], method=method, **choices)
    answers = answers if normal is None else answers[answers["normal"] == normal]
    scores = answers.groupby("run")[outcome].mean()
    return mean_run(scores) if reported_run == "the mean" else best_run(scores)


def _on_michigan(
    part: str, tables: Tables, method: str, reported_run: str = "the mean", **choices: Any
) -> ScoredRows:
    """The accuracy on the clips that trained the cascade (`main`), or on the `other` ones."""
    sounds, best = tables[REPEATS.name], reported_run != "the mean"
    design, X = _design_and_features(sounds, method, **choices)
    answers = replicate(sounds, design, runs=TRIES if best else 2, part=None, X=X)
    answers = best_runs(answers) if best else answers
    answers = answers[answers["part"] == part]
    return scored_mean(answers["right"], answers["person"], bounds=(0, 1))


def _rival_scores() -> pd.DataFrame:
    """Each run's accuracy under the reading `_WORKING`, with one size for all three networks."""
    sounds = LITTMANN.read()
    design, X = _design_and_features(sounds, "paper", **_WORKING)
    rivals = {n: _thirty_runs(sounds, X, replace(design, hidden=(n, n, n))) for n in _RIVAL_SIZES}
    return (
        pd.concat(rivals, names=["units"]).groupby(["units", "run"])["right"].mean().reset_index()
    )


def _lead_over_other_sizes(tables: Tables, method: str, **choices: Any) -> ScoredRows:
    reading = _WORKING | choices
    ours = _on_own_clips("right", tables, method, **reading).rows.set_index("person")["value"]
    by_size = tables[_RIVALS.name].set_index("run").groupby("units")["right"]
    rival = best_shot({units: mean_run(scores) for units, scores in by_size}).rows
    leads = rival["person"].map(ours) - rival["value"]
    return scored_mean(leads, rival["person"], fold=rival["fold"], bounds=UNBOUNDED)


def _screening_accuracy(tables: Tables, method: str, **choices: Any) -> ScoredRows:
    return screening_accuracy(tables[CIRCOR.name], method, **choices)


# On another processor, a network may train its way to a few other answers.
_RIVALS = Table("lpc-rival-sizes", (), _rival_scores, {"runs": _RUNS}, digits=6, stray_share=0.02)
TABLES = (LITTMANN, _RIVALS, REPEATS, CIRCOR)
"""The tables that the claims read."""
EXPERIMENTS = {
    "screen": partial(_on_own_clips, "screened"),
    "pathological": partial(_on_own_clips, "named", normal=False),
    "normal": partial(_on_own_clips, "named", normal=True),
    "overall": partial(_on_own_clips, "right"),
    "order-fits": excess_misfit,
    "order-needed": gain_over_speech_order,
    "sizes": _lead_over_other_sizes,
    "new-clips": partial(_on_michigan, "other"),
    "patients": _screening_accuracy,
    "best-run": partial(_on_own_clips, "right", reported_run="the best of ten"),
    "other-library": partial(_on_michigan, "main"),
}
"""The function behind each claim, by its id."""
OWN_DATA_EXPERIMENTS = _own_data.EXPERIMENTS
"""The functions that take the place of those on a reader's folder."""


@cache
def _trained() -> tuple[Any, Any]:
    sounds = REPEATS.read()
    X, labels = coefficients(sounds, reading=PRIMARY.reading), sounds["label"].to_numpy(dtype=str)
    return fit(PRIMARY, X, labels, *database_halves(sounds, 0, 0), seed=0)


def apply(recording: Recording) -> tuple[Event, ...]:
    """The paper's method on one recording: cut it into sounds, and give each one of twelve names.

    The cascade is trained on the Michigan clips, at 2 kHz. It names every piece, noise too; its
    screen flagged those in `measure.PATHOLOGICAL`. The claim
    `new-clips` says how far to trust it. Silence gives no events.

    Examples
    --------
    >>> import pcglib
    >>> from pcgbook.papers.lpc_mlp import experiment, measure
    >>> events = experiment.apply(pcglib.simulate(duration=1.0))
    >>> [round(event.start, 1) for event in events], events[0].label in measure.TWELVE
    ([0.2, 0.5], True)
    """
    if np.ptp(recording.samples) == 0:
        return ()
    pieces, X = piece_coefficients(recording)
    if not len(pieces):
        return ()
    scaler, cascade = _trained()
    names = cascade.predict(scaler.transform(X))
    return tuple(
        Event(str(name), *piece) for name, piece in zip(names, pieces.tolist(), strict=True)
    )
