"""A reader's optional table of where each sound starts and ends."""

import io
from collections import defaultdict
from pathlib import Path

from pcglib.errors import PCGError
from pcglib.signals.reading._labels import _SEPARATORS, _cells, _decode
from pcglib.signals.recording import Event

MARKS_FILE = "marks.csv"
_COLUMNS = ["file", "label", "start", "end"]
_SHORTEST = 0.005  # seconds; even a click lasts longer


def read_marks(folder: Path) -> dict[str, tuple[Event, ...]]:
    """Each marked file's events in order of time, by its name in `labels.csv`."""
    path = folder / MARKS_FILE
    try:
        return _parse(_decode(io.BytesIO(path.read_bytes()))[0].splitlines())
    except (FileNotFoundError, NotADirectoryError):
        return {}
    except (OSError, PCGError) as error:
        raise PCGError(f"cannot read {path}: {error}") from None


def _parse(lines: list[str]) -> dict[str, tuple[Event, ...]]:
    start, separator, header = _header(lines)
    events = defaultdict(list)
    for number, line in enumerate(lines[start:], start + 1):
        cells = _cells(line, separator)
        if not any(cells) or [cell.casefold() for cell in cells] == header:
            continue
        if any(cells[len(header) :]):
            raise PCGError(f"line {number} has more cells than the header")
        row = defaultdict(str, zip(header, cells, strict=False))
        if not (row["file"] and row["label"]):
            raise PCGError(f"line {number} needs a file and a label")
        first, last = _seconds(row["start"]), _seconds(row["end"])
        if not 0 <= first <= last - _SHORTEST:
            raise PCGError(f"line {number} needs a start and a later end, in seconds")
        label = " ".join(row["label"].split())  # a spreadsheet's space may be a no-break one
        events[row["file"].replace("\\", "/")].append(Event(label, first, last))
    return {file: tuple(sorted(own, key=lambda e: e.start)) for file, own in events.items()}


def _header(lines: list[str]) -> tuple[int, str, list[str]]:
    """Its line's number, its separator and its cells. A spreadsheet may put a title above it."""
    for number, line in enumerate(lines, 1):
        for separator in _SEPARATORS:
            cells = _cells(line.casefold(), separator)
            if all(cells.count(name) == 1 for name in _COLUMNS):
                return number, separator, cells
    raise PCGError(f"it needs a header that names each of {', '.join(_COLUMNS)} once")


def _seconds(cell: str) -> float:
    """A comma is a decimal mark, as no recording lasts thousands of seconds. NaN if no number."""
    try:
        return float(cell.replace(",", "."))
    except ValueError:
        return float("nan")
