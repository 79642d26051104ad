"""The best shot: choose a reading on some people, and score it on the others."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import partial
from typing import Any, TypeVar

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from pcglib.errors import PCGError, require_choice
from pcglib.evaluation._estimate import Estimate
from pcglib.evaluation._folds import person_folds
from pcglib.evaluation._intervals import mean_by_person
from pcglib.evaluation._people import number_people
from pcglib.evaluation._results import Evaluation
from pcglib.evaluation._reweighting import Bounds
from pcglib.evaluation._scores import balanced_accuracy

FOLDS = 5


class ScoredRows(Estimate):
    """An `Estimate` that keeps the rows behind it, so that `best_shot` can choose by person.

    Parameters
    ----------
    rows : DataFrame
        One reading's results. The column ``person`` names each row's person, or its clip or run.
        If a model was cross-validated, ``fold`` says in which fold the row was tested. Otherwise
        the people are dealt into five folds.
    score : callable
        Turns any such rows into an `Estimate`. It must be the same for every reading, since it
        will be given a mix of their rows.
    choose_by : callable, optional
        Turns rows into the number by which a reading is chosen. The default is the value of
        `score`, which wastes time on an interval.

    Attributes
    ----------
    chosen : tuple of dict
        In a result of `best_shot`, each fold's ``"reading"``.
    """

    rows: pd.DataFrame
    score: Callable[[pd.DataFrame], Estimate]
    choose_by: Callable[[pd.DataFrame], float] | None
    chosen: tuple[dict[str, Any], ...] = ()

    def __new__(
        cls,
        rows: pd.DataFrame,
        score: Callable[[pd.DataFrame], Estimate],
        choose_by: Callable[[pd.DataFrame], float] | None = None,
    ) -> "ScoredRows":
        if "person" not in getattr(rows, "columns", ()):
            raise PCGError("ScoredRows needs a DataFrame with a column `person`")
        scored = super().__new__(cls, *score(rows))
        scored.rows, scored.score, scored.choose_by = rows, score, choose_by
        return scored

    def __getnewargs__(self) -> tuple[Any, ...]:  # for `copy` and `pickle`
        return self.rows, self.score, self.choose_by


def scored_mean(
    values: ArrayLike,
    people: ArrayLike,
    *,
    fold: ArrayLike | None = None,
    bounds: Bounds | None = None,
) -> ScoredRows:
    """`mean_by_person` as `ScoredRows`: for an accuracy, a paired difference or a mean gain."""
    number_people(people, *(column for column in (values, fold) if column is not None))
    rows = pd.DataFrame({"person": np.asarray(people), "value": np.asarray(values, dtype=float)})
    rows = rows if fold is None else rows.assign(fold=np.asarray(fold))
    return ScoredRows(rows, partial(_mean_with_interval, bounds=bounds), _mean)


def _mean_with_interval(rows: pd.DataFrame, bounds: Bounds | None) -> Estimate:
    return mean_by_person(rows["value"], rows["person"], bounds=bounds)


def _mean(rows: pd.DataFrame) -> float:
    return rows["value"].mean()


Result = TypeVar("Result", Evaluation, ScoredRows)
_SCORINGS = ("accuracy", "balanced_accuracy")


def best_shot(
    results: Mapping[Any, Result], *, scoring: str = "accuracy", greater_is_better: bool = True
) -> Result:
    """The score of choosing among several readings, without the luck of the best of many.

    For each fold, it takes the reading that did best on the people of the other folds, and keeps
    that reading's answers for this one. A tie goes to the earlier reading.

    Parameters
    ----------
    results : dict
        A result of `evaluate` for each reading, all on the same cases and folds. For a study that
        trains no classifier, `ScoredRows` or `scored_mean` for each.
    scoring : {"accuracy", "balanced_accuracy"}
        What the choice among results of `evaluate` goes by. `ScoredRows` have their own score.
    greater_is_better : bool
        False for an error or a cost.

    Returns
    -------
    Evaluation or ScoredRows
        As it was given. Its ``chosen[k]["reading"]`` is the key that fold k took. Folds may take
        different readings, whose `scores` need not share a scale, so read an AUROC with care.

    References
    ----------
    Tsamardinos, Greasidou and Borboudakis (2018), Machine Learning 107, 1895-1922.

    Examples
    --------
    >>> from pcglib.evaluation import best_shot, scored_mean
    >>> gains = {"gentle": [3, 4, 5, 4, 4], "lucky once": [0, 1, 0, 1, 30]}
    >>> shot = best_shot({name: scored_mean(each, list("abcde")) for name, each in gains.items()})
    >>> shot.value
    1.2
    """
    require_choice(scoring, _SCORINGS, "scoring")
    sign = 1 if greater_is_better else -1
    given: list[Any] = list(results.values()) if isinstance(results, Mapping) else []
    if given and all(isinstance(each, ScoredRows) for each in given):
        rows = {name: each.rows for name, each in zip(results, given, strict=True)}
        return choose_rows(given[0], rows, lambda value: sign * value)  # type: ignore[return-value]
    if not (given and all(isinstance(each, Evaluation) for each in given)):
        raise PCGError("best_shot needs a dict that has a result of `evaluate` for each reading")
    return _choose_evaluation(results, scoring, sign)  # type: ignore[arg-type,return-value]


def choose_rows(
    first: ScoredRows, readings: Mapping[Any, pd.DataFrame], merit: Callable[[float], float]
) -> ScoredRows:
    """The best shot, scored as `first` is. `merit` is higher for a better value of that score."""
    value = first.choose_by or (lambda rows: first.score(rows).value)
    if "fold" not in first.rows:
        readings = _with_folds(readings)

    def merits(left_out: pd.Series) -> list[float]:
        return [merit(value(rows[~rows["person"].isin(left_out)])) for rows in readings.values()]

    winners = _winners(list(readings), pd.concat(readings.values()), merits)
    parts = [readings[name][readings[name]["fold"] == fold] for fold, name in winners.items()]
    shot = ScoredRows(pd.concat(parts), first.score, first.choose_by)
    shot.chosen = tuple({"reading": name} for name in winners.values())
    return shot


def _with_folds(readings: Mapping[Any, pd.DataFrame]) -> dict[Any, pd.DataFrame]:
    people = pd.concat([rows["person"] for rows in readings.values()]).unique()
    folds = person_folds(np.zeros(len(people)), people, folds=min(FOLDS, max(len(people), 2)))
    fold_of = {person: number for number, (_, test) in enumerate(folds) for person in people[test]}
    return {name: rows.assign(fold=rows["person"].map(fold_of)) for name, rows in readings.items()}


def _winners(
    names: list[Any], cases: pd.DataFrame, merits: Callable[[pd.Series], list[float]]
) -> dict[Any, Any]:
    """For each fold, the reading that has the most merit once the fold's people are left out."""
    folds = cases.groupby("fold")["person"]
    if len(folds) < 2:
        raise PCGError("a best shot needs at least two folds: one to choose on, and one to test")
    # Rounded, so that the last bit of a sum cannot break a tie.
    rounded = {fold: np.round(merits(people.drop_duplicates()), 10) for fold, people in folds}
    return {k: names[np.nan_to_num(each, nan=-np.inf).argmax()] for k, each in rounded.items()}


def _choose_evaluation(results: Mapping[Any, Evaluation], scoring: str, sign: int) -> Evaluation:
    first = next(iter(results.values()))
    for name, result in results.items():
        for part in ("rows", "people", "truth", "classes", "fold"):
            if not np.array_equal(getattr(first, part), getattr(result, part)):
                raise PCGError(
                    f"best_shot needs the same cases and folds, but the `{part}` of {name!r} "
                    "differs from the first result's"
                )

    def merits(left_out: pd.Series) -> list[float]:
        others = ~np.isin(first.people, left_out)
        truth, answers = first.truth[others], (r.predictions[others] for r in results.values())
        if scoring == "accuracy":
            return [sign * np.mean(truth == predicted) for predicted in answers]
        return [sign * balanced_accuracy(truth, predicted) for predicted in answers]

    winners = _winners(list(results), first.to_frame(), merits)
    taken = [results[winners[fold]] for fold in first.fold]
    return replace(
        first,
        predictions=np.array([result.predictions[row] for row, result in enumerate(taken)]),
        scores=np.array([result.scores[row] for row, result in enumerate(taken)]),
        chosen=tuple({**results[name].chosen[k], "reading": name} for k, name in winners.items()),
    )
