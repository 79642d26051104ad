"""95% confidence intervals, clustered by person, for rates, differences and other statistics."""

from collections.abc import Callable
from itertools import chain

import numpy as np
from numpy.typing import ArrayLike
from scipy import stats

from pcglib.errors import Floats, PCGError
from pcglib.evaluation._estimate import Estimate
from pcglib.evaluation._people import Rows, number_people
from pcglib.evaluation._reweighting import LEAD, RATE, Bounds, bounded_mean, in_batches

RESAMPLES = 2000
UNBOUNDED: Bounds = (-np.inf, np.inf)
"""The `bounds` of a value that has none, such as a gain in decibels."""


def wilson(successes: float, trials: int) -> Estimate:
    """A rate from the counts of independent trials, with Wilson's score interval."""
    if not 0 <= successes <= trials or trials == 0:
        raise PCGError(f"cannot have {successes} successes in {trials} trials")
    z2, rate = stats.norm.ppf(0.975) ** 2, successes / trials
    centre = (successes + z2 / 2) / (trials + z2)
    half = np.sqrt(z2 * (successes * (1 - rate) + z2 / 4)) / (trials + z2)
    return Estimate.around(rate, max(centre - half, 0), min(centre + half, 1))


def mean_by_person(
    values: ArrayLike, people: ArrayLike, *, seed: int = 0, bounds: Bounds | None = None
) -> Estimate:
    """The mean over rows, with a 95% confidence interval that is clustered by person.

    Parameters
    ----------
    values : array of shape (rows,)
        Booleans for a rate, or any numbers for a mean.
    people : array of shape (rows,)
        The person of each row. At least two people are needed.
    seed : int
        Seeds the random weights of a bounded mean.
    bounds : (float, float), optional
        The least and the most that a value could be. Ones and zeros are taken to have bounds of
        0 and 1, and a mix of -1, 0 and 1 to have bounds of -1 and 1. With bounds, the interval is
        a Bayesian bootstrap, and raising a value never lowers either end. Without, it is a
        jackknife t interval, corrected for skew. For measurements that might all be zero, such as
        gains in decibels, pass ``(-np.inf, np.inf)``, so that they are not taken for Booleans.

    Examples
    --------
    >>> from pcglib.evaluation import mean_by_person
    >>> f"{mean_by_person([True] * 40, list(range(10)) * 4):.1f}"
    '1.0 (0.7 to 1.0)'
    """
    numbers = np.asarray(values, dtype=float)
    person, _ = number_people(people, values)
    if numbers.ndim != 1 or not np.isfinite(numbers).all():
        raise PCGError("a mean needs one finite number for each row; leave missing rows out")
    if bounds is None and np.isin(numbers, (-1, 0, 1)).all():
        bounds = RATE if numbers.min() >= 0 else LEAD
    if bounds is None or tuple(bounds) == UNBOUNDED:
        return _jackknife_t(numbers, person)
    if not np.isfinite(bounds).all():
        raise PCGError("the bounds must be both finite, or both infinite")
    if numbers.min() < bounds[0] or numbers.max() > bounds[1]:
        raise PCGError(f"a value lies outside the bounds, {bounds[0]:g} to {bounds[1]:g}")
    return bounded_mean(numbers, person, np.zeros(len(numbers)), bounds, seed)


def lead_by_person(first: ArrayLike, second: ArrayLike, people: ArrayLike) -> Estimate:
    """The paired difference in accuracy: the first method's minus the second's.

    `first` and `second` say whether each method is correct on each case.
    """
    ours, theirs = np.asarray(first, dtype=float), np.asarray(second, dtype=float)
    number_people(people, first, second)
    return mean_by_person(ours - theirs, people, bounds=LEAD)


def _jackknife_t(values: Floats, person: Rows) -> Estimate:
    """A t interval from the leave-one-person-out jackknife, corrected for skew."""
    totals, sizes, mean = np.bincount(person, values), np.bincount(person), values.mean()
    count = len(sizes)
    influence = mean - (totals.sum() - totals) / (sizes.sum() - sizes)
    standard_error = np.sqrt((count - 1) * influence.var())
    if standard_error <= 1e-12 * np.abs(values).max():
        return Estimate.exact(mean)
    effective = sizes.sum() ** 2 / np.sum(sizes**2.0)  # Kish's effective number of people
    t, t_equal_sizes = stats.t.ppf(0.975, [max(effective - 1, 1), count - 1])
    # The first-order Edgeworth term. A small sample's skew is noisy, so it only ever widens.
    skew = stats.skew(influence, bias=False) * (2 * t_equal_sizes**2 + 1) / (6 * np.sqrt(count))
    low = mean - standard_error * (t - min(skew, 0))
    high = mean + standard_error * (t + max(skew, 0))
    return Estimate.around(mean, low, high)


def _bootstrap_counts(rng: np.random.Generator, resamples: int, people: int) -> Floats:
    """How often each person is drawn in each resample: shape (resamples, people)."""
    picks = rng.integers(people, size=(resamples, people))
    return np.array([np.bincount(row, minlength=people) for row in picks], dtype=float)


def _expanded_percentile(value: float, resampled: Floats, count: int) -> Estimate:
    """The percentile interval, widened by the ratio of the t interval to the normal one."""
    defined = resampled[np.isfinite(resampled)]
    if not (np.isfinite(value) and len(defined)):
        raise PCGError("the statistic is undefined on these rows; is a class missing?")
    t, z = stats.t.ppf(0.975, count - 1), stats.norm.ppf(0.975)
    expansion = t / z * np.sqrt(count / (count - 1))
    low, high = value + expansion * (np.percentile(defined, [2.5, 97.5]) - value)
    # Resamples that stop at exactly 0 or 1 have met the bounds of a proportion.
    low, high = (
        max(low, 0) if defined.min() == 0 else low,
        min(high, 1) if defined.max() == 1 else high,
    )
    return Estimate.around(value, low, high)


def by_person(
    statistic: Callable[..., float], people: ArrayLike, *columns: ArrayLike, seed: int = 0
) -> Estimate:
    """Any `statistic(*columns)`, with an interval from the cluster bootstrap over people.

    The interval is widened to allow for few people. A resample on which the statistic is NaN
    (say, it lacks a class) is left out. A perfect score gets an interval of zero width, so for
    a rate or an AUROC use `mean_by_person` or `auroc_by_person`.
    """
    arrays = [np.asarray(column) for column in columns]
    person, count = number_people(people, *columns)
    rows = np.arange(len(person))
    counts = chain.from_iterable(in_batches(_bootstrap_counts, RESAMPLES, person, seed))
    resamples = (np.repeat(rows, times[person].astype(int)) for times in counts)
    resampled = [statistic(*(array[drawn] for array in arrays)) for drawn in resamples]
    return _expanded_percentile(statistic(*arrays), np.array(resampled), count)


def by_weights(statistic: Callable[[Floats], Floats], people: ArrayLike) -> Estimate:
    """A quicker `by_person`, on the same resamples, for a vectorised statistic.

    It is given how often each row is drawn, shape (resamples, rows), and returns one value each.
    The resamples may come in several batches.
    """
    person, count = number_people(people)
    value = statistic(np.ones((1, len(person))))[0]
    batches = in_batches(_bootstrap_counts, RESAMPLES, person, seed=0)
    resampled = np.concatenate([statistic(counts[:, person]) for counts in batches])
    return _expanded_percentile(value, resampled, count)
