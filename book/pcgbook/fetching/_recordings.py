"""The files of single recordings, for a reader who does not need a whole data set."""

from collections.abc import Iterable

from pcgbook.fetching._download import missing_files
from pcglib.signals.datasets import DataFile, Dataset, dataset

Files = dict[Dataset, list[DataFile]]


def files_of(recordings: Iterable[tuple[str, str]]) -> Files:
    """The sound, marks and ECG of each recording, which is given as its set's name and its own."""
    stems: dict[Dataset, set[str]] = {}
    for name, recording in recordings:
        source = dataset(name)
        stems.setdefault(source, set()).add(_stem(source._path(recording)))
    return {
        source: [file for file in source.files.values() if _stem(file.path) in wanted]
        for source, wanted in stems.items()
    }


def still_to_fetch(files: Files) -> Files:
    """Those that are absent or damaged. A data set that lacks none is left out."""
    missing = {source: missing_files(source, among) for source, among in files.items()}
    return {source: lacking for source, lacking in missing.items() if lacking}


def size_of(files: Iterable[DataFile]) -> str:
    size = sum(file.size for file in files)
    return f"{size / 1e6:.1f} MB" if size >= 100_000 else f"{size / 1e3:.1f} kB"


def _stem(path: str) -> str:
    return path.rsplit(".", 1)[0]
