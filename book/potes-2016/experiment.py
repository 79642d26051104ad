"""Rows to estimates: a function for each claim in claims.toml."""

import pandas as pd

from pcglib.evaluation import (
    Estimate,
    Evaluation,
    ScoredRows,
    Tables,
    auroc_by_person,
    balanced_by_person,
    evaluate_method,
    remember,
    sensitivity_at_specificity,
)

from .adaboost import AbstainingAdaBoost
from .measure import FEATURES, inputs


@remember  # three claims score the same predictions
def predictions(
    rows: pd.DataFrame, method: str, rounds: int, loudness: str, by_source: bool = False
) -> Evaluation:
    """Each recording's answer, from a classifier that was trained on the other folds."""
    X, y = inputs(rows, loudness), rows["label"] == "abnormal"
    folds = rows["source"] if by_source else 5
    return evaluate_method(method, AbstainingAdaBoost(rounds), X, y, rows["person"], folds=folds)


def overall_score(answers: pd.DataFrame) -> Estimate:
    return balanced_by_person(answers["truth"], answers["prediction"], answers["person"])


def area_under_curve(answers: pd.DataFrame) -> Estimate:
    return auroc_by_person(answers["truth"], answers["vote"], answers["person"])


def score(tables: Tables, method: str, rounds: int, loudness: str) -> Estimate:
    result = predictions(tables["features"], method, rounds, loudness)
    return ScoredRows(result.to_frame(), overall_score)


def sensitivity(tables: Tables, method: str, rounds: int, loudness: str) -> Estimate:
    result = predictions(tables["features"], method, rounds, loudness)
    return sensitivity_at_specificity(result, 0.88)


def auroc(tables: Tables, method: str, rounds: int, loudness: str) -> Estimate:
    result = predictions(tables["features"], method, rounds, loudness)
    return ScoredRows(result.to_frame().assign(vote=result.scores[:, 1]), area_under_curve)


def new_source(tables: Tables, method: str, rounds: int, loudness: str) -> Estimate:
    result = predictions(tables["features"], method, rounds, loudness, by_source=True)
    return ScoredRows(result.to_frame(), overall_score)


TABLES = [FEATURES]
EXPERIMENTS = {"score": score, "sensitivity": sensitivity, "auroc": auroc, "new-source": new_source}
