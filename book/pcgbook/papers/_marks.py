"""A reader's optional table of where each sound starts and ends."""

from collections import defaultdict
from pathlib import Path

import pandas as pd

from pcglib.errors import PCGError
from pcglib.signals.recording import Event

MARKS_FILE = "marks.csv"
_COLUMNS = ["file", "label", "start", "end"]
_SHORTEST = 0.005  # seconds; even a click lasts longer


def read_marks(folder: Path) -> dict[str, tuple[Event, ...]]:
    """Each marked file's events in order of time, by its name in `labels.csv`."""
    path = folder / MARKS_FILE
    try:
        table = pd.read_csv(path, dtype=str, keep_default_na=False, skipinitialspace=True)
    except (FileNotFoundError, NotADirectoryError):
        return {}
    except (OSError, ValueError) as error:
        raise PCGError(f"cannot read {path}: {error}") from None
    table = table.rename(columns=lambda name: name.strip().casefold())
    if missing := [name for name in _COLUMNS if name not in table]:
        raise PCGError(f"{path} has no column {missing[0]}; it needs {','.join(_COLUMNS)}")
    times = table[["start", "end"]].apply(pd.to_numeric, errors="coerce").to_numpy().tolist()
    events = defaultdict(list)
    for file, label, (start, end) in zip(table["file"], table["label"], times, strict=True):
        if not 0 <= start <= end - _SHORTEST:
            raise PCGError(
                f"{path}: a mark of {label!r} in {file} needs a start and a later end, in seconds"
            )
        events[file.strip().replace("\\", "/")].append(Event(label.strip(), start, end))
    return {file: tuple(sorted(own, key=lambda e: e.start)) for file, own in events.items()}
