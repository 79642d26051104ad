"""Train the cascade on some sounds, and score it on others."""

import warnings
from dataclasses import dataclass
from functools import partial
from typing import Any

import numpy as np
import pandas as pd
from sklearn.dummy import DummyClassifier
from sklearn.exceptions import ConvergenceWarning
from sklearn.linear_model import LogisticRegression
from sklearn.neighbors import KNeighborsClassifier
from sklearn.neural_network import MLPClassifier
from sklearn.preprocessing import FunctionTransformer, MinMaxScaler, StandardScaler

from pcgbook.methods.cascade import Cascade, Labels
from pcglib.errors import Floats, require_choice, require_positive
from pcglib.evaluation import (
    Estimate,
    Rows,
    lead_by_person,
    mean_by_person,
    out_of_fold,
    person_folds,
    remember,
)
from pcglib.methods.traingda import TraingdaClassifier

from ._sounds import NORMAL, QUIET
from .measure import ORDER, coefficients

_CLASSIFIERS = ("cascade", "flat", "L-BFGS", "nearest neighbour")
_SCALERS = {
    "standard": StandardScaler,
    "-1 to 1": partial(MinMaxScaler, (-1, 1)),
    "none": FunctionTransformer,
}
_MISSED = "missed"  # the answer for a sound of which the cutter found no piece


@dataclass(frozen=True)
class Design:
    """One way to build the method. `PRIMARY` is the paper's method as written, at 2 kHz.

    `reading` names a table's models: "labelled" for the marked boundaries, or "cut" for the
    cutter's. `scaling` is "standard", "-1 to 1" or "none". The defaults of these two are not
    those of `PRIMARY`, so vary that with `dataclasses.replace`.
    """

    classifier: str = "cascade"
    hidden: tuple[int, int, int] = (24, 20, 12)  # screen, pathological, normal
    order: int = ORDER
    reading: str = "labelled"
    normal: tuple[str, ...] = (*NORMAL, QUIET)
    early_stop: bool = True
    scaling: str = "standard"
    loss: str = "cross-entropy"

    def model(self, seed: int) -> Any:
        """The untrained classifier."""
        require_choice(self.classifier, (*_CLASSIFIERS, "constant", "logistic"), "classifier")
        if self.classifier == "logistic":
            return LogisticRegression(max_iter=1000)
        if self.classifier == "constant":
            return Cascade(DummyClassifier(), DummyClassifier(), DummyClassifier(), self.normal)
        if self.classifier == "nearest neighbour":
            return KNeighborsClassifier(1)
        if self.classifier == "flat":
            return TraingdaClassifier(self.hidden[0], random_state=seed, loss=self.loss)
        screen, pathological, normal = (
            TraingdaClassifier(units, random_state=seed, loss=self.loss)
            if self.classifier == "cascade"
            else MLPClassifier((units,), "tanh", solver="lbfgs", max_iter=50, random_state=seed)
            for units in self.hidden
        )
        return Cascade(screen, pathological, normal, self.normal)


PRIMARY = Design(reading="cut", scaling="-1 to 1")
"""The method at 2 kHz, with the cutter's pieces, and inputs scaled as MATLAB scales them."""


def fit(
    design: Design, X: Floats, y: Labels, train: Rows, validation: Rows, seed: int
) -> tuple[Any, Any]:
    """Scale and train on `train`. Sounds that the cutter missed are left out."""
    found = ~np.isnan(X[:, 0])
    train = train[found[train]]
    validation = validation[found[validation] & np.isin(y[validation], y[train])]
    require_choice(design.scaling, _SCALERS, "scaling")
    scaler, watched = _SCALERS[design.scaling]().fit(X[train]), {}
    if design.early_stop and design.classifier in ("cascade", "flat"):
        watched = {"X_val": scaler.transform(X[validation]), "y_val": y[validation]}
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", ConvergenceWarning)  # stopping early is intended
        return scaler, design.model(seed).fit(scaler.transform(X[train]), y[train], **watched)


def score(
    table: pd.DataFrame, design: Design, X: Floats, test: Rows, scaler: Any, model: Any
) -> pd.DataFrame:
    """For each test row: the name given, and whether it, the screen and the namer were right."""
    answers = table.iloc[test].filter(["person", "part", "database", "excerpt", "label"])
    truth, found = answers["label"].to_numpy(dtype=str), ~np.isnan(X[test, 0])
    cases, normal = np.nan_to_num(scaler.transform(X[test])), np.isin(truth, design.normal)
    predicted = named = model.predict(cases)
    if isinstance(model, Cascade):  # each namer is scored on its own side, whatever the screen said
        named = np.where(normal, model.normal.predict(cases), model.pathological.predict(cases))
    return answers.assign(
        predicted=np.where(found, predicted, _MISSED),
        normal=normal,
        right=found & (predicted == truth),
        screened=found & (np.isin(predicted, design.normal) == normal),
        named=found & (named == truth),
    )


def _halves(clips: pd.DataFrame, seed: int) -> tuple[Rows, Rows]:
    """Three repetitions of each of the twelve sounds to train on, and the other three."""
    main = np.flatnonzero(clips["part"] == "main")
    shuffled = np.random.default_rng(seed).permutation(main)
    early = clips.iloc[shuffled].groupby("label").cumcount().to_numpy() < 3
    return np.sort(shuffled[early]), np.sort(shuffled[~early])


def database_halves(sounds: pd.DataFrame, database: int, run: int) -> tuple[Rows, Rows]:
    """The rows of one database of the table `lpc-repeats` to train on, and those to test.

    Each half has three repetitions of every sound. An odd run swaps the halves of the run before.
    """
    rows = np.flatnonzero(sounds["database"] == database)
    first, second = _halves(sounds.iloc[rows], seed=100 * database + run // 2)
    return (rows[second], rows[first]) if run % 2 else (rows[first], rows[second])


@remember
def _one_run_each(
    sounds: pd.DataFrame, X: Floats, design: Design, run: int, split: int
) -> pd.DataFrame:
    y, other = sounds["label"].to_numpy(dtype=str), np.flatnonzero(sounds["part"] == "other")
    answers = []
    for database in np.unique(sounds["database"]):
        train, held_out = database_halves(sounds, database, split)
        trained = fit(design, X, y, train, held_out, seed=100 * database + run)
        given = score(sounds, design, X, np.r_[held_out, other], *trained)
        answers.append(given.assign(database=database, run=run))
    return pd.concat(answers)


def replicate(
    sounds: pd.DataFrame,
    design: Design = PRIMARY,
    *,
    runs: int = 2,
    redraw: bool = True,
    part: str | None = "main",
    X: Floats | None = None,
) -> pd.DataFrame:
    """The paper's experiment, `runs` times on each database of the table `lpc-repeats`.

    A row is one run's answer on one sound: of its held-out half (`main`), of clips that it never
    met (`other`), or of both (None). Two runs test each repetition once. Without `redraw`, all
    runs share the first one's halves. `X`, with one row a sound, takes the place of the paper's
    features.
    """
    require_choice(part, ("main", "other", None), "part")
    require_positive(runs, "runs")
    X = coefficients(sounds, design.order, design.reading) if X is None else X
    about = sounds[["person", "part", "database", "excerpt", "label"]]
    answers = pd.concat([_one_run_each(about, X, design, run, run * redraw) for run in range(runs)])
    return answers[answers["part"] == part] if part else answers


def best_runs(answers: pd.DataFrame, column: str = "right") -> pd.DataFrame:
    """Of `replicate`'s answers, each database's run that did best on its held-out half."""
    scores = answers[answers["part"] == "main"].groupby(["database", "run"])[column].mean()
    best = scores.unstack().idxmax(axis=1)
    return answers[answers["run"] == answers["database"].map(best)]


def _folds(table: pd.DataFrame) -> list[tuple[Rows, Rows]]:
    # Capitals sort first, so a child's last label is their kind of systole. Balance those.
    people = table["person"].to_numpy()
    return person_folds(table["label"].groupby(people).transform("max"), people)


def cross_validate(table: pd.DataFrame, X: Floats, design: Design = PRIMARY) -> pd.DataFrame:
    """Each sound's answer from a model that never met its person, given one row of `X` a sound.

    Of five folds, three train, one stops the training and one is tested.
    """
    y, folds = table["label"].to_numpy(dtype=str), _folds(table)

    def answer(others: Rows, test: Rows) -> pd.DataFrame:
        fold = [rows[0] for _, rows in folds].index(test[0])
        validation = folds[fold - 1][1]
        trained = fit(design, X, y, np.setdiff1d(others, validation), validation, fold)
        return score(table, design, X, test, *trained)

    return out_of_fold(answer, folds)


def systoles(answers: pd.DataFrame) -> pd.DataFrame:
    """CirCor's rows without S1 and S2."""
    return answers[~answers["label"].isin(["S1", "S2"])]


def rate(answers: pd.DataFrame, column: str = "right") -> Estimate:
    """The share of answers that are `right`, `screened` or `named`, with its interval.

    The interval counts excerpts if the answers have them, as those of `replicate` do, and
    otherwise people or clips.
    """
    return mean_by_person(answers[column], _units(answers))


def gain(first: pd.DataFrame, second: pd.DataFrame) -> Estimate:
    """How much more often the first is right than the second, on the same sounds."""
    return lead_by_person(first["right"], second["right"], _units(first))


def _units(answers: pd.DataFrame) -> pd.Series:
    return answers["excerpt" if "excerpt" in answers else "person"]
