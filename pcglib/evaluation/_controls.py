"""The two controls that show whether a rule can tell a good method from none."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from sklearn.dummy import DummyClassifier
from sklearn.tree import DecisionTreeClassifier

from pcglib.errors import require_choice
from pcglib.evaluation._cases import require_one_index
from pcglib.evaluation._protocol import evaluate
from pcglib.evaluation._results import Evaluation

METHODS = ("paper", "perfect", "trivial")


def control_classifier(method: str, estimator: Any, X: Any, y: ArrayLike) -> tuple[Any, Any]:
    """The classifier and the features to train: the paper's own, or a control's.

    `method` is ``"paper"``; ``"perfect"``, which is shown each case's true class; or
    ``"trivial"``, which gives the training cases' commonest answer. The perfect one still has
    to learn each class, so it meets the limits of the set-up.
    """
    require_choice(method, METHODS, "method")
    if method == "paper":
        return estimator, X
    stand_in = DecisionTreeClassifier() if method == "perfect" else DummyClassifier()
    return stand_in, np.unique(y, return_inverse=True)[1].reshape(-1, 1)


def control_output(method: str, output: Any, *, truth: Any, do_nothing: Any) -> Any:
    """What to score where no classifier is trained: the method's `output`, or a control's.

    ``"perfect"`` gives the `truth`. ``"trivial"`` gives `do_nothing`: a constant answer, the
    unfiltered input or, in a comparison, the rival's own output.
    """
    require_choice(method, METHODS, "method")
    return {"paper": output, "perfect": truth, "trivial": do_nothing}[method]


def evaluate_method(
    method: str, estimator: Any, X: ArrayLike, y: ArrayLike, people: ArrayLike, **options: Any
) -> Evaluation:
    """`evaluate` the paper's classifier, or a control in its place, on the same folds.

    `method` is as for `control_classifier`, and `options` go to `evaluate`.
    """
    require_one_index(X, y, people, options.get("folds"))  # before a control replaces X
    if method != "paper":
        options.pop("grid", None)
    return evaluate(*control_classifier(method, estimator, X, y), y, people, **options)
