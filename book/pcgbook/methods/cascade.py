"""Two stages of classifiers: normal or pathological first, then which sound."""

from collections.abc import Collection
from dataclasses import dataclass
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

from pcglib.errors import Floats, PCGError

Labels = NDArray[Any]


@dataclass
class Cascade:
    """`screen` routes each case to one of two classifiers, and that one predicts its class.

    Each of the three is a scikit-learn classifier, and is trained in place. `normal_labels`
    lists the classes that count as normal.
    """

    screen: Any
    pathological: Any
    normal: Any
    normal_labels: Collection[str]

    def is_normal(self, labels: Labels) -> NDArray[np.bool_]:
        """Whether each label is one of `normal_labels`."""
        return np.isin(labels, list(self.normal_labels))

    def fit(
        self, X: Floats, y: Labels, *, X_val: Floats | None = None, y_val: Labels | None = None
    ) -> Self:
        """Train the screen on every case, and each of the others on its own side's cases."""
        normal = self.is_normal(y)
        if normal.all() or not normal.any():
            raise PCGError("a cascade needs both normal and pathological cases to train on")
        validation: list[dict[str, Any]] = [{}, {}, {}]
        if X_val is not None and y_val is not None:
            side = self.is_normal(y_val)
            sets = ((X_val, side), (X_val[~side], y_val[~side]), (X_val[side], y_val[side]))
            validation = [{"X_val": cases, "y_val": labels} for cases, labels in sets]
        self.screen.fit(X, normal, **validation[0])
        self.pathological.fit(X[~normal], y[~normal], **validation[1])
        self.normal.fit(X[normal], y[normal], **validation[2])
        return self

    def predict(self, X: Floats) -> Labels:
        """The class of each case. The second stage cannot correct an error by the screen."""
        return np.where(
            self.screen.predict(X), self.normal.predict(X), self.pathological.predict(X)
        )
