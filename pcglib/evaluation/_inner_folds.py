"""Folds by person for a model that splits its own training rows, such as `GridSearchCV`."""

from collections.abc import Iterator, Mapping
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from sklearn import config_context
from sklearn.base import clone
from sklearn.compose import ColumnTransformer
from sklearn.ensemble import VotingClassifier
from sklearn.frozen import FrozenEstimator
from sklearn.model_selection import KFold, StratifiedGroupKFold, StratifiedKFold
from sklearn.pipeline import FeatureUnion, Pipeline
from sklearn.utils.metadata_routing import get_routing_for_object

from pcglib.errors import PCGError
from pcglib.evaluation._cases import Column, as_column, make_folds
from pcglib.evaluation._folds import Folds

_DEFAULT_FOLDS = 5  # scikit-learn's, for cv=None
_PASS_EVERY_ROW_ON = (Pipeline, FeatureUnion, ColumnTransformer, VotingClassifier)


def inner_folds(cv: Any, y: Column, people: Column, seed: int) -> Folds:
    """Folds of a training set: `cv` of them or one a person, or those of a splitter."""
    if isinstance(cv, int | np.integer):
        cv = min(cv, max(len(np.unique(people)), 2))
    try:
        return make_folds(cv, y, people, seed)
    except PCGError as error:
        raise PCGError(f"cannot tune inside a training set: {error}") from None


def splitting_parts(model: Any, sees_all: bool = True) -> Iterator[tuple[Any, bool]]:
    """Each part that has a `cv`, and whether it is sure to be given every training row."""
    if isinstance(model, Mapping | list | tuple):
        for part in model.values() if isinstance(model, Mapping) else model:
            yield from splitting_parts(part, sees_all)
    elif hasattr(model, "get_params") and not isinstance(model, type | FrozenEstimator):
        settings = model.get_params(deep=False)
        if not isinstance(settings.get("cv", "prefit"), str):
            yield model, sees_all
        yield from splitting_parts(settings, sees_all and type(model) in _PASS_EVERY_ROW_ON)


def fit_by_person(model: Any, X: Any, y: ArrayLike, people: ArrayLike, seed: int) -> Any:
    """Fit a copy, in which no `cv` puts a person on both sides.

    A part that sees every row is handed its folds. One that sees only some, such as a model inside
    a search, learns their people through scikit-learn's metadata routing.
    """
    model, truth = clone(model), np.asarray(y)
    who, routed = as_column(people, "people", len(truth)), []
    one_row_each = len(np.unique(who)) == len(who)
    parts = list(splitting_parts(model))
    for part, sees_all in parts:
        cv, name = part.cv, type(part).__name__
        if _searches_over_cv(part) and not one_row_each:
            raise PCGError("a grid may not set 'cv', which is by person; set it on the model")
        takes_groups = get_routing_for_object(cv).consumes("split", ["groups"])
        if one_row_each and not takes_groups:
            continue  # any split of the rows is then a split by person
        if cv is None or isinstance(cv, KFold | StratifiedKFold):
            cv = getattr(cv, "n_splits", _DEFAULT_FOLDS)
        counted = isinstance(cv, int | np.integer)
        if not (counted or takes_groups or (sees_all and isinstance(cv, list))):
            raise PCGError(f"{name}'s `cv` cannot keep people apart; use cv=5, or a GroupKFold")
        if sees_all:
            part.cv = inner_folds(cv, truth, who, seed)
        else:
            part.cv = StratifiedGroupKFold(cv, shuffle=True, random_state=seed) if counted else cv
            routed.append(name)
    if not routed:
        return model.fit(X, y)
    for part, _ in parts:
        if hasattr(part, "error_score"):  # or a search would drop what it cannot pass people to
            part.error_score = "raise"
    try:
        with config_context(enable_metadata_routing=True):
            return model.fit(X, y, groups=who)
    except (TypeError, ValueError, NotImplementedError) as error:
        raise PCGError(
            f"{routed[0]} splits its training rows, and could not do so by person inside another "
            f"model or a grid. Use it alone, or as a step of a pipeline. The cause: {error}"
        ) from error


def _searches_over_cv(part: Any) -> bool:
    grids = getattr(part, "param_grid", None) or getattr(part, "param_distributions", [])
    names = grids if isinstance(grids, Mapping) else [name for grid in grids for name in grid]
    return any(name.rpartition("__")[2] == "cv" for name in names)
