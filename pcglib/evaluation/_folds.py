"""Cross-validation folds that are grouped by person, and out-of-fold prediction."""

import warnings
from collections.abc import Callable
from typing import Any

import joblib
import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from sklearn.model_selection import StratifiedKFold

from pcglib.errors import PCGError
from pcglib.evaluation._people import Rows, number_people

Folds = list[tuple[Rows, Rows]]
"""The type of a list of folds, each a pair of training rows and test rows."""


def person_folds(labels: ArrayLike, people: ArrayLike, *, folds: int = 5, seed: int = 0) -> Folds:
    """Training and test rows for each fold. All of a person's rows fall in one fold.

    The folds are stratified by the label of each person's first row. The result can be passed to
    scikit-learn as `cv`.
    """
    classes = np.asarray(labels)
    person, count = number_people(people, classes)
    if count < folds:
        raise PCGError(
            f"{count} people are too few for {folds} folds. Pass folds={count} to hold out each "
            "in turn. If these are whole clinics or sources, `evaluate` also takes each row's "
            "source as `folds`, with its patient (or else its recording) as `people`"
        )
    first_labels = classes[np.unique(person, return_index=True)[1]]
    if np.unique(first_labels, return_counts=True)[1].max() < folds:
        # scikit-learn refuses so few. A round-robin in order of label stratifies as well.
        shuffled = np.random.default_rng(seed).permutation(count)
        in_turn = shuffled[np.argsort(first_labels[shuffled], kind="stable")]
        groups = [in_turn[fold::folds] for fold in range(folds)]
    else:
        splitter = StratifiedKFold(folds, shuffle=True, random_state=seed)
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", "The least populated class")
            groups = [test for _, test in splitter.split(first_labels, first_labels)]
    held_out = [np.isin(person, group) for group in groups]
    return [(np.flatnonzero(~test), np.flatnonzero(test)) for test in held_out]


def out_of_fold(answer: Callable[[Rows, Rows], Any], folds: Folds) -> Any:
    """Call `answer(train, test)` for each fold, and put the answers in the order of the rows.

    It is for a method that `evaluate` cannot take. `answer` returns an array or a DataFrame with
    a row for each test row. The folds run through joblib, as `joblib.parallel_config` directs.
    """
    parts = joblib.Parallel()(joblib.delayed(answer)(train, test) for train, test in folds)
    order = np.argsort(np.concatenate([test for _, test in folds]))
    if isinstance(parts[0], pd.DataFrame):
        return pd.concat(parts).iloc[order]
    return np.concatenate(parts)[order]
