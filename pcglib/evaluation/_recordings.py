"""The labelled recordings of a public data set or of a reader's folder, listed alike."""

import hashlib
import os
import warnings
from collections import defaultdict
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

import joblib

from pcglib.errors import PCGError
from pcglib.signals.datasets import all_datasets, dataset
from pcglib.signals.reading import ReadingWarning, load, read_labels
from pcglib.signals.reading._folders import file_finder
from pcglib.signals.recording import Event, Recording

LABELS_FILE = "labels.csv"


class Recordings:
    """Each listed recording is read once here, to get its `digests` entry or to join `faults`."""

    def __init__(
        self, source: str | os.PathLike[str], marks: Any = None, /, **options: Any
    ) -> None:
        self.loaders: dict[str, Callable[[], Recording]]
        if isinstance(source, str) and source in all_datasets():
            require_on_disk(source)
            public = dataset(source)
            self.folder, self.labels = public.folder, public.labels.drop(columns="path")
            self.loaders = {k: partial(_load_public, source, k) for k in self.labels["recording"]}
        else:
            self.folder = Path(os.path.realpath(os.path.expanduser(source)))  # noqa: PTH111
            if not os.path.isdir(self.folder):  # noqa: PTH112 (pathlib's can raise)
                raise PCGError(f"there is no folder {os.fspath(source)}")
            listed, find = read_labels(self.folder / LABELS_FILE), file_finder(self.folder)
            self.labels = listed.rename(columns={"file": "recording"})
            self.loaders = {
                name: partial(_load_own, find(name), (marks or {}).get(name, ()), **options)
                for name in listed["file"]
            }

        self.digests, self.faults, noted, copies = {}, {}, defaultdict(list), defaultdict(list)
        for name, loader in self.loaders.items():
            try:
                sound = loader()
            except PCGError as error:
                self.faults[name] = str(error).removeprefix(f"{Path(name).name}: ")
                continue
            samples = hashlib.sha256(sound.samples.tobytes()).hexdigest()
            self.digests[name] = joblib.hash((samples, sound.fs, sound.events, sound.name))
            if sound.source == "yours":
                copies[samples].append(name)
            for note in sound.warnings:
                noted[note].append(name)
        same = "these hold the very same sound, which can leak from training into testing; keep one"
        notes = [*noted.items(), *((same, names) for names in copies.values() if names[1:])]
        if lines := [f"{', '.join(names)}: {note}" for note, names in notes]:
            warnings.warn("\n".join(lines), ReadingWarning, stacklevel=3)


def require_on_disk(name: str) -> None:
    if not dataset(name).on_disk:
        raise PCGError(f"{name} is not in {dataset(name).folder}. Run `pcg fetch {name}`.")


def _load_public(source: str, name: str) -> Recording:
    return dataset(source).load(name)


def _load_own(paths: list[Path], events: tuple[Event, ...], **options: Any) -> Recording:
    if not paths:
        raise PCGError("there is no such file; give its path from the folder")
    if len(paths) > 1:
        raise PCGError(f"it could be {' or '.join(path.name for path in paths)}; spell it exactly")
    with warnings.catch_warnings(action="ignore", category=ReadingWarning):
        sound = load(paths[0], **options)
    if any(event.end > sound.duration + 0.001 for event in events):
        raise PCGError(f"a mark lies beyond its end, at {sound.duration:g} s")
    return replace(sound, events=events)
