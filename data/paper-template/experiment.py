"""Rows to estimates: one function for each claim in claims.toml.

Each returns an estimate with its interval. It is called with the measured `tables`, with an option
for each of its claim's `choices`, and with `method`: "paper" for the paper's method, "perfect" for
one that knows the truth, and "trivial" for one that does nothing. The last two are the controls,
which a useful rule must tell apart.

`scored_mean` gives an estimate that remembers each person's results. From those, `pcg verify` works
out the best shot: it chooses a reading on some people, and scores it on the others.
"""

from sklearn.discriminant_analysis import LinearDiscriminantAnalysis
from sklearn.neighbors import KNeighborsClassifier
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler

from pcglib.evaluation import (
    Estimate,
    Evaluation,
    Tables,
    control_output,
    evaluate_method,
    scored_mean,
)
from pcglib.methods.logistic import logistic_regression

from .measure import FEATURES

COLUMNS = {"mean and deviation": "^(mean|sd)_", "mean": "^mean_"}  # how their names begin
CLASSIFIERS = {
    "linear discriminant": LinearDiscriminantAnalysis(),
    "logistic regression": logistic_regression(),
    "nearest neighbour": KNeighborsClassifier(1),
}


def on_unseen_people(tables: Tables, method: str, pooling: str, classifier: str) -> Evaluation:
    model = make_pipeline(StandardScaler(), CLASSIFIERS[classifier])
    rows = tables["features"]
    X = rows.filter(regex=COLUMNS[pooling])
    return evaluate_method(method, model, X, rows["label"], rows["person"])


def accuracy(tables: Tables, method: str, pooling: str, classifier: str) -> Estimate:
    result = on_unseen_people(tables, method, pooling, classifier)
    return scored_mean(result.right, result.people, fold=result.fold)


def lead_over_neighbour(tables: Tables, method: str, pooling: str, classifier: str) -> Estimate:
    rival = on_unseen_people(tables, "paper", pooling, "nearest neighbour")
    tested = on_unseen_people(tables, method, pooling, classifier)  # this serves for "perfect" too
    # In a comparison, doing nothing means being no different from the rival.
    ours = control_output(method, tested, truth=tested, do_nothing=rival)
    difference = ours.right.astype(int) - rival.right
    return scored_mean(difference, ours.people, fold=ours.fold, bounds=(-1, 1))


TABLES = [FEATURES]
EXPERIMENTS = {"accuracy": accuracy, "beats-neighbour": lead_over_neighbour}
