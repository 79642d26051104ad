"""What `evaluate` must not let through: rows that do not pair up, inner splits and non-classes."""

import numpy as np
import pandas as pd
import pytest
from sklearn.base import BaseEstimator, ClassifierMixin
from sklearn.calibration import CalibratedClassifierCV as Calibrated
from sklearn.ensemble import BaggingClassifier, StackingClassifier, VotingClassifier
from sklearn.experimental import enable_halving_search_cv  # noqa: F401
from sklearn.feature_selection import RFECV, SequentialFeatureSelector
from sklearn.linear_model import LogisticRegressionCV
from sklearn.model_selection import (
    GridSearchCV,
    GroupKFold,
    GroupShuffleSplit,
    HalvingGridSearchCV,
    RandomizedSearchCV,
    ShuffleSplit,
    StratifiedKFold,
    TunedThresholdClassifierCV,
)
from sklearn.naive_bayes import GaussianNB
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import FunctionTransformer

from pcglib import PCGError, evaluate, evaluation
from pcglib.evaluation import evaluate_method, tune

# Each person's rows lie far apart, so a split of the rows would put everyone on both sides.
# Every feature is the person's number and a fraction, so that a spy can tell whose a row is.
PEOPLE = np.tile(np.arange(30), 4)
X = PEOPLE[:, None] + np.random.default_rng(0).random((120, 2))
Y = PEOPLE // 2 % 2
ONE_FOLD = [(PEOPLE < 24, PEOPLE >= 24)]
TABLE = pd.DataFrame({"x": X[:, 0], "y": Y, "person": PEOPLE, "clinic": PEOPLE // 10})
SHUFFLED = TABLE.sample(frac=1, random_state=0)


def arguments(table):
    return {"X": table[["x"]], "y": table.y, "people": table.person, "folds": table.clinic}


@pytest.mark.parametrize("odd", ["X", "y", "people", "folds"])
@pytest.mark.parametrize("other", [SHUFFLED, TABLE.set_axis(range(0, 240, 2))])
def test_an_argument_with_another_index_is_refused(odd, other):
    given = arguments(TABLE) | {odd: arguments(other)[odd]}
    cause = rf"indexes of .*\b{odd}\b.* differ.*to_numpy"
    with pytest.raises(PCGError, match=cause):
        evaluate(GaussianNB(), **given)
    with pytest.raises(PCGError, match=cause):
        evaluate_method("perfect", GaussianNB(), **given)
    if odd != "folds":
        with pytest.raises(PCGError, match=cause):
            tune(GaussianNB(), given["X"], given["y"], given["people"])


def test_masks_from_another_table_are_refused():
    masks = [(SHUFFLED.clinic > 0, SHUFFLED.clinic == 0)]
    with pytest.raises(PCGError, match="indexes of people and folds differ"):
        evaluate(GaussianNB(), **arguments(TABLE) | {"folds": masks})


def test_one_index_or_plain_arrays_are_paired_by_position():
    given = arguments(SHUFFLED)
    expected = evaluate(GaussianNB(), **{name: v.to_numpy() for name, v in given.items()})
    for each in (given, given | {"people": given["people"].to_numpy()}):
        assert evaluate(GaussianNB(), **each).scores == pytest.approx(expected.scores)


@pytest.mark.parametrize(
    "pair",
    [
        evaluation.mean_by_person,
        evaluation.scored_mean,
        evaluation.person_folds,
        evaluation.auroc,
        lambda y, people: evaluation.scored_mean(Y, people, fold=y),
        lambda y, people: evaluation.lead_by_person(Y, y, people),
        lambda y, people: evaluation.balanced_by_person(Y, y, people),
        lambda y, people: evaluation.auroc_by_person(Y, Y, people, rival=y),
        lambda y, people: evaluation.by_person(len, people, y),
    ],
)
def test_the_functions_by_person_refuse_another_order_but_take_other_labels(pair):
    with pytest.raises(PCGError, match="different orders"):
        pair(SHUFFLED.y, TABLE.person)
    expected = pair(Y, PEOPLE)
    for index in (range(0, 240, 2), range(120, 240), pd.MultiIndex.from_arrays([PEOPLE, Y])):
        np.testing.assert_equal(pair(TABLE.y.set_axis(index), TABLE.person), expected)


class Spy(ClassifierMixin, BaseEstimator):
    """Notes, whenever it is asked about rows, whether it was trained on any of their people."""

    met: list[bool] = []

    def __init__(self, setting=0):
        self.setting = setting

    def fit(self, X, y):
        self.classes_, self.coef_ = np.unique(y), np.ones(X.shape[1])
        self.people_ = X[:, 0].astype(int)
        return self

    def predict_proba(self, X):
        Spy.met.append(bool(np.isin(X[:, 0].astype(int), self.people_).any()))
        return np.column_stack([X[:, 0] % 1, 1 - X[:, 0] % 1])

    def predict(self, X):
        return self.classes_[self.predict_proba(X).argmax(axis=1)]


GRID = {"setting": [0, 1]}
SPLITTING = {
    "grid": lambda **cv: GridSearchCV(Spy(), GRID, **cv),
    "random": lambda **cv: RandomizedSearchCV(Spy(), GRID, n_iter=2, **cv),
    "halving": lambda **cv: HalvingGridSearchCV(Spy(), GRID, return_train_score=False, **cv),
    "calibrated": lambda **cv: Calibrated(Spy(), **cv),
    "threshold": lambda **cv: TunedThresholdClassifierCV(Spy(), thresholds=3, **cv),
    "stacking": lambda **cv: StackingClassifier([("spy", Spy())], GaussianNB(), **cv),
    "elimination": lambda **cv: make_pipeline(RFECV(Spy(), **cv), GaussianNB()),
    "selection": lambda **cv: make_pipeline(SequentialFeatureSelector(Spy(), **cv), GaussianNB()),
    "in a pipeline": lambda **cv: make_pipeline(FunctionTransformer(), Calibrated(Spy(), **cv)),
    "in a vote": lambda **cv: VotingClassifier([("one", Calibrated(Spy(), **cv))]),
    "in a search": lambda **cv: GridSearchCV(Calibrated(Spy(), **cv), {"ensemble": [True]}, cv=2),
    "around a search": lambda **cv: Calibrated(GridSearchCV(Spy(), GRID, **cv), cv=2),
    "in a bag": lambda **cv: BaggingClassifier(GridSearchCV(Spy(), GRID, **cv), 2, random_state=0),
}


@pytest.mark.parametrize("make", SPLITTING.values(), ids=SPLITTING)
def test_a_model_that_splits_inside_is_never_asked_about_a_person_it_met(make):
    Spy.met.clear()
    make(cv=2).fit(X, Y)
    assert any(Spy.met)  # left to itself, it leaks
    for cv in ({}, {"cv": 2}, {"cv": GroupKFold(2)}, {"cv": StratifiedKFold(2)}):
        Spy.met.clear()
        model = make(**cv)
        before = repr(model)
        evaluate(model, X, Y, PEOPLE, folds=ONE_FOLD)
        assert len(Spy.met) > 2 and not any(Spy.met) and repr(model) == before


def test_a_grid_may_tune_or_offer_a_model_that_splits_inside():
    Spy.met.clear()
    offered = Calibrated(Spy(), cv=2)
    tuned = tune(offered, X, Y, PEOPLE, grid={"estimator__setting": [0, 1]})
    pipeline = make_pipeline(offered)
    tune(
        pipeline, X, Y, PEOPLE, grid={"calibratedclassifiercv": [offered, Calibrated(Spy(), cv=3)]}
    )
    assert Spy.met and not any(Spy.met) and offered.cv == 2
    assert tuned.best_params_ == {"estimator__setting": 0}


@pytest.mark.filterwarnings("ignore::FutureWarning")
@pytest.mark.parametrize("cv", [None, GroupShuffleSplit(3, random_state=0)])
def test_a_model_with_its_search_built_in_gets_folds_by_person(cv):
    folds = tune(LogisticRegressionCV(Cs=2, cv=cv), X, Y, PEOPLE).cv
    assert len(folds) == (3 if cv else 5)
    assert not any(np.isin(PEOPLE[test], PEOPLE[train]).any() for train, test in folds)


def test_with_one_row_a_person_a_models_own_folds_are_kept():
    model = Calibrated(GaussianNB(), cv=ShuffleSplit(2, test_size=0.5, random_state=0))
    found = tune(model, X, Y, np.arange(120)).predict_proba(X)
    assert np.array_equal(found, model.fit(X, Y).predict_proba(X))


@pytest.mark.parametrize(
    ("model", "grid", "cause"),
    [
        (Calibrated(Spy(), cv=ShuffleSplit()), None, "cannot keep people apart; use cv=5"),
        (TunedThresholdClassifierCV(Spy(), cv=0.3), None, "cannot keep people apart"),
        (Calibrated(Spy(), cv=[(range(60), range(60, 120))]), None, "on both sides"),
        (Calibrated(Spy()), {"cv": [2, 3]}, "grid may not set 'cv'"),
        (
            GridSearchCV(make_pipeline(Calibrated(Spy())), {"calibratedclassifiercv__cv": [2]}),
            None,
            "grid may not set",
        ),
        (make_pipeline(Spy()), {"spy": [Calibrated(Spy())]}, "Use it alone"),
        (
            GridSearchCV(
                make_pipeline(Calibrated(Spy())),
                {"calibratedclassifiercv": [Calibrated(Spy()), Spy()]},
            ),
            None,
            "Use it alone",
        ),
        (SPLITTING["stacking"](), {"passthrough": [False]}, "StackingClassifier.*Use it alone"),
    ],
)
def test_a_split_that_cannot_be_by_person_is_refused(model, grid, cause):
    with pytest.raises(PCGError, match=cause):
        tune(model, X, Y, PEOPLE, grid=grid)


class Answers(ClassifierMixin, BaseEstimator):
    def __init__(self, answer=0):
        self.answer = answer

    def fit(self, X, y):
        self.classes_ = np.unique(y)
        return self

    def predict(self, X):
        return np.array([self.answer] * len(X))


@pytest.mark.parametrize("tuned", [False, True])
@pytest.mark.parametrize(
    ("classes", "answer", "cause"),
    [
        (["ill", "well"], 0, r"answers 0, which is none of the classes \['ill', 'well'\]"),
        ([1, 2], 0, "answers 0"),
        ([0, 1], 0.3, "answers 0.3"),
        ([0, 1], "1", "answers '1'"),
        ([0, 1], np.nan, "answers nan"),
        ([0, 1], [0, 1], "one class for each row"),
    ],
)
def test_predictions_that_are_no_class_are_refused(classes, answer, cause, tuned):
    grid = {"answer": [answer]} if tuned else None
    with pytest.raises(PCGError, match=cause):
        evaluate(Answers(answer), X, np.array(classes)[Y], PEOPLE, grid=grid)


def test_one_and_zero_still_stand_for_true_and_false():
    assert evaluate(Answers(1.0), X, Y == 1, PEOPLE).recall(True).value == 1
