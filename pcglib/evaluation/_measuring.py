"""Audio to rows, on all cores, with each recording's rows kept for the next run."""

import os
import pickle
import sys
import warnings
from collections.abc import Callable, Iterable
from typing import Any

import joblib
import pandas as pd
from tqdm import tqdm

from pcglib.errors import PCGError
from pcglib.evaluation._cache import Kept, with_its_code
from pcglib.evaluation._recordings import Recordings
from pcglib.signals.reading import ReadingWarning
from pcglib.signals.recording import Recording


def measure_recordings(
    source: str | os.PathLike[str], function: Callable[[Recording], Any], **options: Any
) -> pd.DataFrame:
    """A table of what `function` finds in each recording, beside its label and its person.

    It uses every core, and keeps the rows in your cache, or in the folder that ``PCG_CACHE``
    names. Only a changed recording, or a changed function, is measured again.

    Parameters
    ----------
    source : str or path
        A data set's name, or a folder whose ``labels.csv`` lists its files, as `read_labels` wants.
    function : callable
        Turns a `Recording` into a dict of features, or into several rows as a DataFrame. If it
        raises `PCGError`, or a file cannot be read, that file is left out and a warning names it.
    **options
        `fs` and `channel`, as for `pcglib.load`.

    Returns
    -------
    DataFrame
        ``recording``, ``label``, ``person``, a data set's other labels, and then the features.
    """
    rows, faults = measure(Recordings(source, **options), function)
    if faults:
        warnings.warn(left_out(faults), ReadingWarning, stacklevel=2)
    if rows.empty:
        raise PCGError(f"no recording of {os.fspath(source)} can be used")
    return rows


def measure(found: Recordings, function: Callable[..., Any]) -> tuple[pd.DataFrame, dict[str, str]]:
    """The rows, and what is wrong with each recording that has none."""
    code = with_its_code(function)
    kept = {name: Kept(code, each, outside=found.folder) for name, each in found.digests.items()}
    results = {name: place.read() for name, place in kept.items()}
    new = [name for name, rows in results.items() if rows is None]
    jobs = [joblib.delayed(_rows)(code, name, found.loaders[name]) for name in new]
    for name, rows in zip(new, on_all_cores(jobs, "Measuring"), strict=True):
        kept[name].write(rows)
        results[name] = rows
    faults = found.faults | {name: text for name, text in results.items() if isinstance(text, str)}
    parts = [rows for name, rows in results.items() if name not in faults and len(rows)]
    rows = pd.concat(parts or [found.labels[["recording"]][:0]])
    if clash := [name for name in found.labels if name in rows and name != "recording"]:
        raise PCGError(f"a feature is called {clash[0]!r}, as a column of the labels is; rename it")
    return found.labels.merge(rows, on="recording"), faults


def left_out(faults: dict[str, str]) -> str:
    return "\n  ".join(["These were left out:", *(f"{k}: {why}" for k, why in faults.items())])


def on_all_cores(jobs: list[Any], doing: str) -> Iterable[Any]:
    """Each job's result in turn, with progress on stderr. The book's pages show none."""
    in_a_page = "PCG_DISPLAY" in os.environ and "ipykernel" in sys.modules
    results = joblib.Parallel(-1, return_as="generator")(jobs) if jobs else ()
    return tqdm(results, doing, len(jobs), leave=False, disable=in_a_page or not jobs)


def _rows(code: bytes, name: str, load: Callable[[], Recording]) -> pd.DataFrame | str:
    try:
        found = pickle.loads(code)(load())
    except PCGError as error:
        return str(error)
    except Exception as error:
        raise PCGError(f"measuring {name} failed with {type(error).__name__}: {error}") from error
    rows = pd.DataFrame([found] if isinstance(found, dict | pd.Series) else found)
    return rows.copy().assign(recording=name)  # or pandas warns if it is wide
