"""The one protocol: split by person, tune inside the training folds, test once."""

from collections.abc import Callable, Mapping, Sequence
from functools import partial
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from sklearn.base import clone, is_classifier
from sklearn.model_selection import GridSearchCV, ParameterGrid
from sklearn.utils import _safe_indexing, get_tags

from pcglib.errors import Floats, PCGError
from pcglib.evaluation._cases import (
    Column,
    as_column,
    as_features,
    make_folds,
    predicted_classes,
    require_classes,
    require_one_index,
)
from pcglib.evaluation._folds import out_of_fold
from pcglib.evaluation._inner_folds import fit_by_person, inner_folds, splitting_parts
from pcglib.evaluation._people import Rows
from pcglib.evaluation._results import Evaluation

INNER_FOLDS = 3
Grid = Mapping[str, Any] | Sequence[Mapping[str, Any]]
Scoring = str | Callable[..., float]


def evaluate(
    estimator: Any,
    X: ArrayLike,
    y: ArrayLike,
    people: ArrayLike,
    *,
    grid: Grid | None = None,
    folds: Any = 5,
    seed: int = 0,
    scoring: Scoring = "accuracy",
) -> Evaluation:
    """Test a classifier on people whom it has never met.

    Parameters
    ----------
    estimator : scikit-learn classifier or pipeline
        Each fold trains a copy. Put scaling and selection in the pipeline, so that they too are
        learned from the training people alone. A part that has a `cv` of its own, such as
        `GridSearchCV` or `CalibratedClassifierCV`, gets its folds by person too.
    X : array or DataFrame of shape (cases, features)
        NaN is allowed if the pipeline has an imputer, or the classifier takes it.
    y : array of shape (cases,)
        Two or more classes.
    people : array of shape (cases,)
        Whose each case is. Rows are paired by position, so pandas arguments must share one index.
    grid : dict or list of dicts, optional
        Settings to try, as for `GridSearchCV`. Three folds by person inside each training set
        choose among them.
    folds : int, array of shape (cases,), or list of pairs
        A number of folds by person. Or each case's clinic, to hold out each clinic in turn.
        Or your own (training rows, test rows), such as ``[(clinic != "B", clinic == "B")]``.
        No person may be on both sides.
    seed : int
        Deals the people out, and seeds any `random_state` that is not set.
    scoring : str or callable
        What the choice from `grid` goes by, as for `GridSearchCV`.

    Returns
    -------
    Evaluation
        With `accuracy`, `balanced_accuracy`, `auroc`, the `constant` answer's accuracy, and the
        held-out `predictions`. The folds run through joblib: to use every core, call this
        inside ``with joblib.parallel_config(n_jobs=-1):``.

    Examples
    --------
    Murmur or none, from the mel cepstrum. This table's columns ``primary_`` are no paper's
    primary reading: see `measured`.

    >>> import pcglib
    >>> from sklearn.discriminant_analysis import LinearDiscriminantAnalysis
    >>> table = pcglib.measured("wcc-features")
    >>> X, y, people = table.filter(like="mfcc_"), table["label"], table["person"]
    >>> result = pcglib.evaluate(LinearDiscriminantAnalysis(), X, y, people)
    >>> result.accuracy.low > result.constant.value
    True
    """
    require_one_index(X, y, people, folds)
    model = _prepared(estimator, seed)
    features = as_features(X, allow_missing=_takes_missing(model))
    truth, who = (
        as_column(y, "y", features.shape[0]),
        as_column(people, "people", features.shape[0]),
    )
    require_classes(truth, who)
    splits = make_folds(folds, truth, who, seed)
    fold_of = {row: number for number, (_, test) in enumerate(splits) for row in test}
    if len(fold_of) < sum(len(test) for _, test in splits):
        raise PCGError("the folds test a row more than once")
    train = partial(tune, model, grid=grid, seed=seed, scoring=scoring)
    answers = out_of_fold(partial(_answer, train, features, truth, who), splits)
    rows = answers.index.to_numpy()
    return Evaluation(
        rows=rows,
        people=who[rows],
        truth=truth[rows],
        predictions=np.asarray(answers["prediction"].tolist()),
        classes=np.unique(truth),
        scores=np.stack(answers["scores"].tolist()),
        fold=np.array([fold_of[row] for row in rows]),
        chosen=tuple(answers["chosen"][test[0]] for _, test in splits),
    )


def tune(
    estimator: Any,
    X: Any,
    y: ArrayLike,
    people: ArrayLike,
    *,
    grid: Grid | None = None,
    seed: int = 0,
    scoring: Scoring = "accuracy",
) -> Any:
    """What `evaluate` does with each training set: choose from `grid` by person, then train.

    It returns a fitted `GridSearchCV`, or with no grid a fitted copy of the estimator.
    """
    require_one_index(X, y, people)
    splits_inside = any(splitting_parts([estimator, grid]))

    def fit(model: Any) -> Any:
        return fit_by_person(model, X, y, people, seed) if splits_inside else model.fit(X, y)

    if not grid:
        return fit(clone(estimator))
    known = estimator.get_params()
    for settings in [grid] if isinstance(grid, Mapping) else grid:
        for name in settings:
            if name.partition("__")[0] not in known:
                like = [full for full in known if full.endswith(f"__{name}")] or list(known)
                raise PCGError(f"the grid's {name!r} is no setting of this model; try {like}")
    inner = inner_folds(INNER_FOLDS, np.asarray(y), np.asarray(people), seed)
    try:
        return fit(GridSearchCV(estimator, grid, scoring=scoring, cv=inner, error_score="raise"))
    except (TypeError, ValueError):
        # A scorer fails obscurely on answers that are no class. If that is the cause, name it.
        first = clone(estimator).set_params(**clone(ParameterGrid(grid)[0], safe=False))
        predicted_classes(fit(first), X, y)
        raise


def _prepared(estimator: Any, seed: int) -> Any:
    if isinstance(estimator, type):
        raise PCGError(f"evaluate needs a model, not its class: write {estimator.__name__}()")
    if not (hasattr(estimator, "__sklearn_tags__") and is_classifier(estimator)):
        raise PCGError(
            f"{type(estimator).__name__} is not a scikit-learn classifier. A class of your own "
            "must inherit from ClassifierMixin and BaseEstimator, in that order"
        )
    model = clone(estimator)
    for name, value in model.get_params().items():
        if name.endswith("random_state") and value is None:
            model.set_params(**{name: seed})
        elif name.endswith("decision_function_shape"):  # a column a class, not a pair of them
            model.set_params(**{name: "ovr"})
    return model


def _takes_missing(model: Any) -> bool:
    parts = [model, *model.get_params().values()]
    imputes = any(type(part).__name__.endswith("Imputer") for part in parts)
    last = model[-1] if hasattr(model, "steps") else model
    return imputes or get_tags(last).input_tags.allow_nan


def _answer(
    train: Callable[..., Any], X: Any, y: Column, people: Column, seen: Rows, unseen: Rows
) -> pd.DataFrame:
    model, cases = train(_safe_indexing(X, seen), y[seen], people[seen]), _safe_indexing(X, unseen)
    predictions = predicted_classes(model, cases, y)
    scores = _class_scores(model, cases, np.unique(y[seen]), np.unique(y))
    chosen = [getattr(model, "best_params_", {})] * len(unseen)
    columns = {"prediction": predictions, "scores": list(scores), "chosen": chosen}
    return pd.DataFrame(columns, unseen)


def _class_scores(model: Any, X: Any, learned: Column, classes: Column) -> Floats:
    """A column for each class. A class that the model never met scores the least it can."""
    if hasattr(model, "predict_proba"):
        given, least = model.predict_proba(X), 0.0
    elif hasattr(model, "decision_function"):
        margin, least = model.decision_function(X), -np.inf
        given = np.column_stack([-margin, margin]) if margin.ndim == 1 else margin
    else:
        given, least = np.ravel(model.predict(X))[:, None] == learned, 0.0
    scores = np.full((len(given), len(classes)), least)
    scores[:, np.searchsorted(classes, getattr(model, "classes_", learned))] = given
    return scores
