"""Who each row belongs to."""

from itertools import combinations
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray

from pcglib.errors import PCGError

Rows = NDArray[np.intp]
"""The type of an array of row numbers."""
PAIRING_REMEDY = (
    "Rows are paired by position, so take every column from one table, after any shuffling or "
    "filtering. If the rows do line up as they are, pass arrays, with `.to_numpy()`"
)


def number_people(people: ArrayLike, *columns: Any) -> tuple[Rows, int]:
    """Each row's person as a number from zero, and how many people there are."""
    person, names = pd.factorize(np.asarray(people), sort=True)
    if (person < 0).any():
        raise PCGError("a row has no person")
    if any(len(column) != len(person) for column in columns):
        raise PCGError("every column needs one value for each row of `people`")
    if len(names) < 2:
        raise PCGError("at least two people are needed")
    require_same_order(people, *columns)
    return person, len(names)


def require_same_order(*columns: Any) -> None:
    """Refuse pandas columns that list the same rows in different orders.

    Indexes may differ in other ways, as those of two methods' rows in one long table do.
    """
    indexes = [c.index.to_flat_index() for c in columns if isinstance(c, pd.Series | pd.DataFrame)]
    for a, b in combinations(indexes, 2):
        if not (a.equals(b) or a[a.isin(b)].unique().equals(b[b.isin(a)].unique())):
            raise PCGError(f"the columns' indexes are in different orders. {PAIRING_REMEDY}")
