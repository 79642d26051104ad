"""The paper's classifier (its section 2.3.3). scikit-learn's AdaBoost cannot abstain."""

import numpy as np
from numpy.typing import ArrayLike
from sklearn.base import BaseEstimator, ClassifierMixin
from sklearn.utils import Tags


class AbstainingAdaBoost(ClassifierMixin, BaseEstimator):
    """A weighted vote of decision stumps, for two classes.

    A stump asks whether one feature is above a threshold, and votes +1 or -1. If that feature is
    missing (NaN), it abstains and votes 0.
    """

    def __init__(self, rounds: int = 100) -> None:
        self.rounds = rounds

    def fit(self, X: ArrayLike, y: ArrayLike) -> "AbstainingAdaBoost":
        X, self.classes_ = np.asarray(X, dtype=float), np.unique(y)
        truth = np.where(np.asarray(y) == self.classes_[1], 1, -1)
        self.bias_ = np.log(np.sum(truth > 0) / np.sum(truth < 0)) / 2
        weights = np.exp(-truth * self.bias_)

        order = np.argsort(X, axis=0, kind="stable")  # NaN comes last
        ranked = np.take_along_axis(X, order, axis=0)
        is_gap = ranked[:-1] < ranked[1:]  # a threshold must lie between two different values
        self.stumps_ = []
        for _ in range(self.rounds):
            weights /= weights.sum()
            # For every threshold at once: the weight that its stump gets right, less the wrong.
            below = np.cumsum((weights * truth)[order] * ~np.isnan(ranked), axis=0)
            lead = np.abs(below[-1] - 2 * below[:-1]) * is_gap
            # Rounded, so that the last bit of a sum cannot break a tie.
            row, feature = np.unravel_index(lead.round(10).argmax(), lead.shape)
            threshold = ranked[row : row + 2, feature].mean()

            agrees = truth * votes(X[:, feature], threshold)
            right, wrong = weights[agrees > 0].sum(), weights[agrees < 0].sum()
            alpha = np.log((right + 1e-6) / (wrong + 1e-6)) / 2  # if negative, it flips the stump
            self.stumps_.append((feature, threshold, alpha))
            weights *= np.exp(-alpha * agrees)  # the next stump attends to this one's mistakes
        return self

    def decision_function(self, X: ArrayLike) -> np.ndarray:
        """The paper's equation 1, scaled so that any number of rounds gives -1 to 1."""
        X = np.asarray(X, dtype=float)
        total = sum(alpha * votes(X[:, feature], cut) for feature, cut, alpha in self.stumps_)
        return (self.bias_ + total) / (abs(self.bias_) + sum(abs(a) for *_, a in self.stumps_))

    def predict(self, X: ArrayLike) -> np.ndarray:
        return self.classes_[(self.decision_function(X) > 0).astype(int)]

    def __sklearn_tags__(self) -> Tags:
        tags = super().__sklearn_tags__()
        tags.input_tags.allow_nan = True
        return tags


def votes(values: np.ndarray, threshold: float) -> np.ndarray:
    """+1 above the threshold, -1 at or below it, and 0 for NaN."""
    return (values > threshold).astype(int) - (values <= threshold)
