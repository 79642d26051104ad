import joblib
import numpy as np
import pandas as pd
import pytest
from scipy.stats import norm
from sklearn.compose import make_column_transformer
from sklearn.discriminant_analysis import LinearDiscriminantAnalysis as LDA
from sklearn.ensemble import RandomForestClassifier
from sklearn.feature_selection import SelectKBest
from sklearn.impute import SimpleImputer
from sklearn.linear_model import LinearRegression
from sklearn.metrics import balanced_accuracy_score, roc_auc_score
from sklearn.model_selection import GridSearchCV, GroupKFold, KFold, cross_val_predict
from sklearn.neighbors import KNeighborsClassifier
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import OneHotEncoder
from sklearn.svm import SVC, LinearSVC

from pcglib import PCGError, evaluate
from pcglib.evaluation import control_classifier, control_output, evaluate_method, person_folds


def bells(count=60, classes=2, gap=1.5, each=2, seed=0):
    """Each class is a unit Gaussian, `gap` further along the first feature than the last."""
    people = np.repeat(np.arange(count), each)
    y = people % classes
    return np.random.default_rng(seed).normal(size=(len(y), 2)) + np.outer(y, [gap, 0]), y, people


def test_gaussian_classes_reach_their_known_auroc_and_accuracy():
    result = evaluate(LDA(), *bells(1500, each=1))
    assert result.auroc.low < norm.cdf(1.5 / 2**0.5) < result.auroc.high < result.auroc.low + 0.05
    assert result.accuracy.low < norm.cdf(1.5 / 2) < result.accuracy.high
    assert result.constant.value == 0.5


def test_near_copies_with_random_labels_score_chance():
    rng, people = np.random.default_rng(0), np.repeat(np.arange(100), 6)
    X = rng.normal(size=(100, 5))[people] + 0.01 * rng.normal(size=(600, 5))
    y, model = rng.permutation(100)[people] % 2, KNeighborsClassifier(1)
    assert (
        np.mean(cross_val_predict(model, X, y, cv=KFold(5, shuffle=True, random_state=0)) == y) == 1
    )
    result = evaluate(model, X, y, people, grid={"n_neighbors": [1, 3]})
    assert result.accuracy.low < 0.5 < result.accuracy.high < 0.7


def test_selection_and_tuning_among_pure_noise_gain_nothing():
    X, y = np.random.default_rng(0).normal(size=(80, 2000)), np.arange(80) % 2
    model, grid = make_pipeline(SelectKBest(), LDA()), {"selectkbest__k": [5, 20]}
    assert evaluate(model, X, y, np.arange(80), grid=grid).auroc.low < 0.5
    assert evaluate(LDA(), SelectKBest().fit_transform(X, y), y, np.arange(80)).auroc.low > 0.7


def test_it_is_scikit_learns_nested_search_on_folds_by_person():
    (X, y, people), grid = bells(), {"n_neighbors": [1, 5, 15]}
    result = evaluate(KNeighborsClassifier(), X, y, people, grid=grid, seed=3)
    for number, (train, test) in enumerate(person_folds(y, people, seed=3)):
        inner = person_folds(y[train], people[train], folds=3, seed=3)
        search = GridSearchCV(KNeighborsClassifier(), grid, cv=inner).fit(X[train], y[train])
        assert np.array_equal(result.predictions[test], search.predict(X[test]))
        assert result.chosen[number] == search.best_params_ and set(result.fold[test]) == {number}


@pytest.mark.parametrize("classes", [2, 3, 4])
@pytest.mark.parametrize("model", [LDA(), LinearSVC(), SVC(decision_function_shape="ovo")])
def test_any_number_of_named_classes_with_probabilities_or_margins(model, classes):
    X, code, people = bells(classes=classes, gap=3)
    y = np.array(["well", "AS", "MR", "MS"])[code]
    result = evaluate(model, X, y, people)
    each = [roc_auc_score(y == name, result.scores[:, k]) for k, name in enumerate(result.classes)]
    assert result.auroc.value == pytest.approx(np.mean(each)) and result.auroc.value > 0.75
    expected = balanced_accuracy_score(y, result.predictions)
    assert result.balanced_accuracy.value == pytest.approx(expected)
    assert result.recall("AS").value == np.mean(result.predictions[y == "AS"] == "AS")


def test_a_clinic_that_is_held_out_cannot_lend_its_shortcut():
    X, y, people = bells(80, gap=0)
    clinic = np.where(people < 40, "north", "south")
    X[:, 1] += 6 * (y - 0.5) * np.where(clinic == "north", 1, -1)
    X = np.column_stack([X, 5 * (clinic == "north")])
    model = KNeighborsClassifier(3)
    assert evaluate(model, X, y, people).accuracy.value > 0.95
    assert evaluate(model, X, y, people, folds=clinic).accuracy.value < 0.05
    south = evaluate(model, X, y, people, folds=[(clinic == "north", clinic == "south")])
    assert south.to_frame().index.tolist() == list(range(80, 160)) and south.accuracy.value < 0.05


def test_a_class_missing_from_training_defeats_even_the_perfect_control():
    X, y, people = bells(classes=3)
    clinic = np.where((y == 2) | (people < 30), "a", "b")
    perfect = evaluate_method("perfect", LDA(), X, y, people, folds=clinic)
    assert np.array_equal(perfect.right, y != 2) and np.isfinite(perfect.auroc).all()
    trivial = evaluate_method("trivial", LDA(), X, y > 0, people, grid={"tol": [1]})
    assert trivial.predictions.all() and trivial.accuracy == trivial.constant


def test_two_results_are_compared_case_by_case():
    X, y, people = bells(150)
    good, blind = evaluate(LDA(), X, y, people), evaluate(LDA(), X[:, 1:], y, people)
    lead = good.compare(blind)
    for name in ("accuracy", "balanced_accuracy", "auroc"):
        difference = getattr(good, name).value - getattr(blind, name).value
        assert (
            getattr(lead, name).value == pytest.approx(difference) and getattr(lead, name).low > 0
        )
    assert lead.only_first - lead.only_second == good.right.sum() - blind.right.sum()
    assert good.compare(good).accuracy.low < 0 < good.compare(good).accuracy.high < 0.03
    with pytest.raises(PCGError, match="not on the same cases"):
        good.compare(evaluate(LDA(), X, y, people // 2))


def test_a_table_keeps_its_columns_and_may_have_gaps_for_an_imputer():
    X, y, people = bells()
    table = pd.DataFrame({"x": X[:, 0], "site": "apex", "y": y, "who": people}, range(240, 0, -2))
    table.iloc[3, 0] = np.nan
    prepare = make_column_transformer((SimpleImputer(), ["x"]), (OneHotEncoder(), ["site"]))
    result = evaluate(make_pipeline(prepare, LinearSVC()), table, table["y"], table["who"])
    assert result.accuracy.low > 0.6


def test_the_seed_decides_everything_on_any_number_of_cores():
    forest, cases = RandomForestClassifier(5), bells()
    first = evaluate(forest, *cases)
    with joblib.parallel_config("threading", n_jobs=2):
        assert np.array_equal(evaluate(forest, *cases).scores, first.scores)
    assert not np.array_equal(evaluate(forest, *cases, seed=1).fold, first.fold)
    assert forest.random_state is None and not hasattr(forest, "classes_")


def test_five_people_are_enough_for_five_folds():
    result = evaluate(LDA(), *bells(5, each=6, gap=9))
    assert sorted(set(result.fold)) == [0, 1, 2, 3, 4] and result.accuracy.low < 0.6
    assert evaluate(LDA(), *bells(), folds=GroupKFold(3)).fold.max() == 2


def test_a_readers_label_stays_text():
    X, y, people = bells()
    result = evaluate(LDA(), X, np.array(["<b>$a$", "z"])[y], people)
    assert "&lt;b&gt;$a$" in result._repr_html_() and "<b>" not in result._repr_html_()
    assert f"{result.accuracy:.1%}" in repr(result) and "120 cases from 60" in repr(result)


X, Y, PEOPLE = bells(20)
GAP = np.where(np.arange(80).reshape(40, 2) == 7, np.nan, X)


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"people": PEOPLE % 4}, "4 people are too few for 5 folds"),
        ({"y": PEOPLE == 0}, "too few people: the class True has only one"),
        ({"y": ["well"] * 40}, "only one class, 'well'"),
        ({"y": Y[1:]}, "X has 40 rows, but y has 39"),
        ({"people": PEOPLE[:5]}, "X has 40 rows, but people has 5"),
        ({"X": GAP}, r"missing values \(NaN\), first in row 3, column 1"),
        ({"X": np.nan_to_num(GAP, nan=np.inf)}, "infinite values, first in row 3"),
        ({"y": ["a", "b", np.nan, "a"] * 10}, "y has missing values, first in row 2"),
        ({"people": [*PEOPLE[1:], None]}, "people has missing values, first in row 39"),
        ({"y": ["a", 1] * 20}, "mixes kinds"),
        ({"y": X[:, 0]}, "must hold classes"),
        ({"X": X[:, 0]}, "reshape"),
        ({"folds": 1}, "two or more"),
        ({"folds": 2.5}, "whole number"),
        ({"folds": ["a"] * 40}, "two clinics"),
        ({"folds": np.arange(40) % 2}, "person 0 is on both sides"),
        ({"folds": KFold(3).split(X)}, "on both sides"),
        ({"folds": [(PEOPLE < 9, PEOPLE > 9)] * 2}, "a row more than once"),
        ({"folds": Y}, "only one class to train on"),
        ({"grid": {"depth": [1]}}, "'depth' is no setting"),
        ({"estimator": LinearRegression()}, "not a scikit-learn classifier"),
        ({"estimator": LDA}, "not its class"),
    ],
)
def test_bad_input_is_named(change, cause):
    with pytest.raises(PCGError, match=cause):
        evaluate(**{"estimator": LDA(), "X": X, "y": Y, "people": PEOPLE} | change)


def test_each_control_gives_its_own_output_and_an_unknown_one_is_refused():
    given = [control_output(m, 1, truth=2, do_nothing=3) for m in ("paper", "perfect", "trivial")]
    assert given == [1, 2, 3]
    with pytest.raises(PCGError, match="unknown method 'best'"):
        control_output("best", 1, truth=2, do_nothing=3)


def test_a_control_classifier_still_has_to_learn_each_class():
    y = np.array(["a", "a", "b", "c"])
    answers = {}
    for method in ("perfect", "trivial"):
        model, X = control_classifier(method, None, None, y)
        answers[method] = model.fit(X[:3], y[:3]).predict(X).tolist()
    assert answers == {"perfect": ["a", "a", "b", "b"], "trivial": ["a"] * 4}
