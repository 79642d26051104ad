"""Checks of the cases and folds that `evaluate` is given, so that each fault is named."""

from itertools import pairwise
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray
from scipy import sparse
from sklearn.model_selection import LeaveOneGroupOut
from sklearn.utils.multiclass import type_of_target

from pcglib.errors import PCGError
from pcglib.evaluation._folds import Folds, person_folds
from pcglib.evaluation._people import PAIRING_REMEDY

Column = NDArray[Any]


def require_one_index(X: Any, y: Any, people: Any, folds: Any = None) -> None:
    """Refuse pandas arguments whose indexes differ, since their rows may not belong together."""
    given = [("X", X), ("y", y), ("people", people), ("folds", folds)]
    if isinstance(folds, list | tuple):
        sides = [side for pair in folds if isinstance(pair, list | tuple) for side in pair]
        given += [("folds", side) for side in sides if pd.api.types.is_bool_dtype(side)]
    indexes = [(name, v.index) for name, v in given if isinstance(v, pd.Series | pd.DataFrame)]
    for (first, ours), (second, theirs) in pairwise(indexes):
        if len(ours) == len(theirs) and not ours.equals(theirs):  # lengths have their own message
            raise PCGError(f"the indexes of {first} and {second} differ. {PAIRING_REMEDY}")


def as_column(values: ArrayLike, name: str, rows: int) -> Column:
    """One value a row, with none missing."""
    if np.ndim(values) != 1:
        raise PCGError(f"{name} needs one value for each row, but its shape is {np.shape(values)}")
    column = pd.Series(list(values))  # type: ignore[arg-type]
    if len(column) != rows:
        raise PCGError(f"the lengths differ: X has {rows} rows, but {name} has {len(column)}")
    missing = (column.isna() | column.eq("")).to_numpy()
    if missing.any():
        raise PCGError(f"{name} has missing values, first in row {missing.argmax()}")
    if pd.api.types.infer_dtype(column) in ("mixed", "mixed-integer"):
        raise PCGError(f"{name} mixes kinds of value, such as numbers and text; use one kind")
    return np.asarray(column.tolist())


def as_features(X: Any, *, allow_missing: bool) -> Any:
    """A table with a row a case. A DataFrame stays one, so that a pipeline can name columns."""
    if sparse.issparse(X):
        return X.tocsr()
    try:
        table = X if isinstance(X, pd.DataFrame) else np.asarray(X)
    except ValueError:
        raise PCGError("the rows of X differ in length") from None
    if table.ndim < 2 or not table.size:
        raise PCGError(
            f"X needs a row for each case and a column for each feature, but its shape is "
            f"{table.shape}. For one feature, pass X.reshape(-1, 1)"
        )
    cells = (
        table if isinstance(table, pd.DataFrame) else pd.DataFrame(table.reshape(len(table), -1))
    )
    faults = {"infinite values": cells.isin([np.inf, -np.inf])}
    faults |= {} if allow_missing else {"missing values (NaN)": cells.isna()}
    for fault, found in faults.items():
        if found.to_numpy().any():
            row, column = np.argwhere(found.to_numpy())[0]
            raise PCGError(
                f"X has {fault}, first in row {row}, column {cells.columns.tolist()[column]!r}. "
                "Leave those rows out, or fill NaN in by starting a pipeline with SimpleImputer()"
            )
    return table


def require_classes(y: Column, people: Column) -> None:
    """Each class must be learned from one person and tested on another."""
    if y.dtype.kind == "f" and (np.isinf(y).any() or type_of_target(y) == "continuous"):
        raise PCGError("y must hold classes, but it holds measurements with fractions")
    counts = pd.Series(people).groupby(y).nunique()
    if len(counts) < 2:
        raise PCGError(f"y has only one class, {y.tolist()[0]!r}; at least two are needed")
    if counts.min() < 2:
        raise PCGError(
            f"too few people: the class {counts.index.tolist()[counts.argmin()]!r} has only one, "
            "so it cannot be both learned and tested"
        )


def predicted_classes(model: Any, X: Any, y: ArrayLike) -> Column:
    """The model's answer for each row of `X`. Each must be one of the classes in `y`."""
    predictions, classes = np.ravel(model.predict(X)), np.unique(y).tolist()
    named = [*predictions.tolist(), *np.ravel(getattr(model, "classes_", [])).tolist()]
    if strays := [answer for answer in named if answer not in classes]:
        raise PCGError(
            f"the model answers {strays[0]!r}, which is none of the classes {classes}. Its `fit` "
            "must set `classes_ = np.unique(y)`, and `predict` must return `classes_[column]`"
        )
    if len(predictions) != np.shape(X)[0]:
        raise PCGError("the model's `predict` must return one class for each row")
    return predictions


def make_folds(folds: Any, y: Column, people: Column, seed: int) -> Folds:
    """Training and test rows, from any form of `evaluate`'s `folds`."""
    if isinstance(folds, int | np.integer):
        if folds < 2:
            raise PCGError(f"folds must be two or more, not {folds}")
        splits = person_folds(_rarest_class(y, people), people, folds=int(folds), seed=seed)
    elif isinstance(folds, str) or not (hasattr(folds, "split") or np.iterable(folds)):
        raise PCGError(f"folds must be a whole number, or each row's clinic, not {folds!r}")
    else:
        listed = list(folds.split(y, y, people) if hasattr(folds, "split") else folds)
        by_clinic = not (listed and isinstance(listed[0], tuple | list))
        splits = _by_clinic(listed, len(y)) if by_clinic else _as_rows(listed, len(y))
    for train, test in splits:
        if len(shared := np.intersect1d(people[train], people[test])):
            raise PCGError(f"the person {shared.tolist()[0]!r} is on both sides of a fold")
        if len(np.unique(y[train])) < 2:
            raise PCGError("too few people: holding one fold out leaves only one class to train on")
    return splits


def _rarest_class(y: Column, people: Column) -> Column:
    """For each row, the rarest class that its person has: the one to spread over the folds."""
    classes, code, counts = np.unique(y, return_inverse=True, return_counts=True)
    by_rarity = np.argsort(counts, kind="stable")
    rank = pd.Series(np.argsort(by_rarity)[code]).groupby(people).transform("min")
    return classes[by_rarity[rank]]


def _by_clinic(names: list[Any], rows: int) -> Folds:
    clinics = as_column(names, "folds", rows)
    if len(np.unique(clinics)) < 2:
        raise PCGError("holding a clinic out needs at least two clinics")
    return list(LeaveOneGroupOut().split(clinics, groups=clinics))


def _as_rows(pairs: list[Any], rows: int) -> Folds:
    every = np.arange(rows)
    try:
        splits = [(every[np.asarray(train)], every[np.asarray(test)]) for train, test in pairs]
    except (IndexError, ValueError) as error:
        raise PCGError(
            f"each fold must be a pair of training rows and test rows: {error}"
        ) from None
    if not all(len(test) for _, test in splits):
        raise PCGError("a fold has no rows to test")
    return splits
