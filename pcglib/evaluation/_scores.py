"""Balanced accuracy and AUROC, alone and with confidence intervals clustered by person."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from pcglib.errors import Floats, PCGError
from pcglib.evaluation._estimate import Estimate
from pcglib.evaluation._people import Rows, number_people, require_same_order
from pcglib.evaluation._reweighting import LEAD, RATE, bounded_mean, reweighted


def balanced_accuracy(truth: NDArray[Any], predicted: NDArray[Any]) -> float:
    """The mean of the classes' recalls. For two, the mean of sensitivity and specificity."""
    right = truth == predicted
    return float(np.mean([right[truth == label].mean() for label in np.unique(truth)]))


def balanced_by_person(truth: ArrayLike, predicted: ArrayLike, people: ArrayLike) -> Estimate:
    """The balanced accuracy, with a 95% confidence interval that is clustered by person."""
    number_people(people, truth, predicted)
    truth, predicted = np.asarray(truth), np.asarray(predicted)
    return bounded_mean((truth == predicted).astype(float), people, truth, RATE)


def auroc(positive: NDArray[Any], score: Floats) -> float:
    """The area under the ROC curve, by the Mann-Whitney statistic. NaN if a class is missing."""
    require_same_order(positive, score)
    positive, score = np.asarray(positive, dtype=bool), np.asarray(score)
    above, below = score[positive], np.sort(score[~positive])
    if not (len(above) and len(below)):
        return float("nan")
    beaten = np.searchsorted(below, above, "left") + np.searchsorted(below, above, "right")
    return float(beaten.mean() / 2 / len(below))


def auroc_by_person(
    truth: ArrayLike, score: ArrayLike, people: ArrayLike, *, rival: ArrayLike | None = None
) -> Estimate:
    """The area under the ROC curve, with a 95% confidence interval that is clustered by person.

    Parameters
    ----------
    truth : array of shape (rows,)
        Each case's class. Of two, the later in sorted order (such as True) is the positive one.
    score : array of shape (rows,) or (rows, classes)
        Higher means positive. With a column for each class, in sorted order, the result is the
        mean AUROC of each class against the rest.
    people : array of shape (rows,)
    rival : array like `score`, optional
        Another method's scores on the same cases. The result is then the paired difference.
    """
    given = [each for each in (score, rival) if each is not None]
    number_people(people, truth, *given)
    truth, methods = np.asarray(truth), [np.asarray(each, dtype=float) for each in given]
    classes = np.unique(truth)
    if len(classes) < 2:
        raise PCGError("an AUROC needs cases of at least two classes")
    for each in methods:
        if np.isnan(each).any() or (each.shape[1:] or (2,)) != classes.shape:
            raise PCGError(
                f"an AUROC needs a score for each case and each of {len(classes)} classes"
            )

    def areas(weights: Floats, scores: Floats) -> Floats:
        if scores.ndim == 1:  # both classes then have the same AUROC
            return _weighted_auroc(weights, truth == classes[1], scores)[:, None]
        columns = zip(classes, scores.T, strict=True)
        return np.transpose([_weighted_auroc(weights, truth == name, its) for name, its in columns])

    def terms(by_person: Floats, person: Rows) -> Floats:
        weights = by_person[:, person]
        return areas(weights, methods[0]) - (0 if rival is None else areas(weights, methods[1]))

    return reweighted(terms, people, truth, bounds=RATE if rival is None else LEAD, paired=True)


def _weighted_auroc(weights: Floats, positive: NDArray[np.bool_], score: Floats) -> Floats:
    negatives = np.flatnonzero(~positive)[np.argsort(score[~positive])]
    below = np.pad(weights[:, negatives].cumsum(axis=1), ((0, 0), (1, 0)))
    sides = (np.searchsorted(score[negatives], score[positive], side) for side in ("left", "right"))
    beaten = sum(below[:, places] for places in sides) / 2
    return np.average(beaten, axis=1, weights=weights[:, positive]) / below[:, -1]
