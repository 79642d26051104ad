"""A few numbers that sum up what a figure plots, so that tests notice when it changes.

Pixels would do, but they change with fonts and with Matplotlib's version. These do not.
"""

from collections.abc import Iterator
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection, PathCollection, QuadMesh
from matplotlib.figure import Figure
from matplotlib.patches import Rectangle

TOLERANCE = 0.02


def _plotted(axes: Axes) -> Iterator[Any]:
    for line in axes.lines:
        yield from np.asarray(line.get_xydata()).T
    for image in axes.images:
        yield image.get_array()
    for collection in axes.collections:
        if isinstance(collection, QuadMesh):
            yield collection.get_array()
        elif isinstance(collection, PathCollection) and axes.name != "3d":
            yield from np.asarray(collection.get_offsets()).T
        elif isinstance(collection, LineCollection) and collection.get_segments():
            yield from np.concatenate(collection.get_segments()).T[:2]
    bars = [patch.get_bbox().bounds for patch in axes.patches if isinstance(patch, Rectangle)]
    yield from np.array(bars, dtype=float).T


def fingerprint(drawing: Figure) -> list[str]:
    """For each plotted series: its mean, its spread, and its trend from first to last."""
    summaries = []
    for series in (series for axes in drawing.axes for series in _plotted(axes)):
        values: Any = np.ma.masked_invalid(np.ma.asarray(series, dtype=float)).compressed()
        if len(values):
            trend = np.mean((values - values.mean()) * np.linspace(-1, 1, len(values)))
            summaries.append(f"{values.mean():.4g} {values.std():.4g} {trend:.4g}")
    return summaries


def same_figure(first: list[str], second: list[str]) -> bool:
    """Whether each series agrees within `TOLERANCE` of its own size."""
    if len(first) != len(second):
        return False
    a, b = (np.array([line.split() for line in f], float).reshape(-1, 3) for f in (first, second))
    return bool(np.all(np.abs(a - b) <= TOLERANCE * np.abs(a).sum(axis=1, keepdims=True) + 1e-9))
