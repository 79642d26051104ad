"""Rows to estimates: a function for each claim in claims.toml."""

import pandas as pd

from pcglib.evaluation import (
    Estimate,
    Evaluation,
    ScoredRows,
    auroc_by_person,
    balanced_by_person,
    evaluate_method,
    remember,
    sensitivity_at_specificity,
)

from .adaboost import AbstainingAdaBoost


def inputs(rows: pd.DataFrame, loudness: str = "as recorded") -> pd.DataFrame:
    """The 124 features. In decibels, scaling a recording only shifts those that are levels."""
    X = rows.filter(regex="^(mean|sd|power|mfcc)_").copy()
    if loudness == "equalised":
        levels = X.filter(regex="^(power|mfcc_0)_").columns
        X[levels] = X[levels].sub(rows["loudness"], axis="index")
    return X
