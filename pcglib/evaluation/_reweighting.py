"""The interval of any score that has a worst and a best value, such as a rate or an AUROC.

It is the Bayesian bootstrap: each person gets a random weight, many times over. The prior is one
pseudo-observation, an extra person with the worst result for the lower end and the best for the
upper. So even a perfect score has an interval of some width. The weights do not depend on the
results, so correcting an error can only raise both ends.
"""

from collections.abc import Callable, Iterable
from functools import lru_cache
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from pcglib.errors import Floats
from pcglib.evaluation._estimate import Estimate
from pcglib.evaluation._people import Rows, number_people

DRAWS = 4000
# Past 5,000 people the interval is narrow, so fewer draws place its ends to about 0.001.
_MOST_WEIGHTS, _FEWEST_DRAWS = 5000 * DRAWS, 400
# With one case a person, a prior weight of one gives the Clopper-Pearson interval. Three quarters
# is narrower, and still covers every true rate 93% of the time, from 5 people to 100.
_PRIOR_WEIGHT = 0.75
_WEIGHTS_AT_ONCE = 2_000_000
_MOST_PEOPLE_KEPT = 1000  # their weights take 32 MB

Bounds = tuple[float, float]
RATE, LEAD = (0.0, 1.0), (-1.0, 1.0)  # the bounds of a proportion, and of a difference of two
_Draw = Callable[[np.random.Generator, int, int], Floats]


def in_batches(draw: _Draw, draws: int, person: Rows, seed: int) -> Iterable[Floats]:
    """The weights of `draw(rng, draws, people)`, a few draws at a time to save memory."""
    people, batches = int(person.max()) + 1, min(1 + draws * len(person) // _WEIGHTS_AT_ONCE, draws)
    if people <= _MOST_PEOPLE_KEPT:
        return np.array_split(_kept(draw, draws, people, seed), batches)
    rng = np.random.default_rng(seed)
    return (draw(rng, len(some), people) for some in np.array_split(np.arange(draws), batches))


@lru_cache(maxsize=8)
def _kept(draw: _Draw, draws: int, people: int, seed: int) -> Floats:
    return draw(np.random.default_rng(seed), draws, people)


def _person_weights(rng: np.random.Generator, draws: int, people: int) -> Floats:
    return rng.standard_exponential(size=(draws, people))


def reweighted(
    terms: Callable[[Floats, Rows], Floats],
    people: ArrayLike,
    classes: NDArray[Any],
    *,
    bounds: Bounds = RATE,
    paired: bool = False,
    seed: int = 0,
) -> Estimate:
    """The macro-average of a score over the classes, with its interval.

    `terms` is given weights of shape (draws, people) and each row's person as a number. It returns
    scores of shape (draws, classes), in the classes' sorted order. With `paired`, a score is over
    pairs of rows: one in the class and one outside it.
    """
    person, count = number_people(people, classes)
    draws = int(np.clip(_MOST_WEIGHTS // count, _FEWEST_DRAWS, DRAWS))
    code = np.unique(classes, return_inverse=True)[1]
    sizes = np.zeros((count, code.max() + 1))
    np.add.at(sizes, (person, code), 1)

    # The extra person has the size-weighted mean number of rows, and is mostly of the rarest class.
    rows_each = np.sum(sizes**2, axis=0) / sizes.sum(axis=0)
    leverage = rows_each / sizes.sum(axis=0)
    # The prior enters a pair through both its rows, so half the weight gives the same coverage.
    shape = _PRIOR_WEIGHT / (2 if paired else 1) * leverage / leverage.sum()
    prior = rows_each * np.random.default_rng([seed, 1]).gamma(shape, size=(draws, len(shape)))

    batches = in_batches(_person_weights, draws, person, seed)
    parts = [(weights @ sizes, terms(weights, person)) for weights in batches]
    observed, scores = map(np.concatenate, zip(*parts, strict=True))
    share = observed / (observed + prior)
    if paired:
        others, prior_others = (x.sum(axis=1, keepdims=True) - x for x in (observed, prior))
        share *= others / (others + prior_others)

    worst, best = (np.mean(share * scores + (1 - share) * bound, axis=1) for bound in bounds)
    value = terms(np.ones((1, count)), person).mean()
    ends = np.percentile(worst, 2.5), np.percentile(best, 97.5)
    return Estimate.around(*np.clip([value, *ends], *bounds))  # or rounding could pass a bound


def bounded_mean(
    values: Floats, people: ArrayLike, classes: NDArray[Any], bounds: Bounds, seed: int = 0
) -> Estimate:
    """The macro-average of the classes' means. With one class, that is the plain mean."""
    number_people(people, values, classes)
    member = np.unique(classes)[:, None] == classes

    def means(weights: Floats, person: Rows) -> Floats:
        totals, sizes = (
            np.transpose([np.bincount(person, rows * each) for rows in member])
            for each in (values, 1)
        )
        return weights @ totals / (weights @ sizes)

    return reweighted(means, people, classes, bounds=bounds, seed=seed)
