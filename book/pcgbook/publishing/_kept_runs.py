"""What `pcg build` keeps: each page's outputs, under a digest of all that made them."""

import hashlib
import json
import sys
from collections.abc import Iterable
from importlib import metadata
from pathlib import Path
from typing import Any

import nbformat

from pcgbook._paths import PACKAGE
from pcgbook.chapters._shown import shown_recordings
from pcgbook.fetching._recordings import files_of, still_to_fetch
from pcglib._files import write_whole
from pcglib._paths import DATA
from pcglib._paths import PACKAGE as LIBRARY
from pcglib.signals.datasets import all_datasets


def folder_digest(folder: Path, *, without: Iterable[str] = ()) -> str:
    """Of the files' names and bytes. Their times would miss a file that was put back."""
    digest, passed_over = hashlib.sha256(), {"__pycache__", *without}
    for path in sorted(folder.rglob("*")):
        name = path.relative_to(folder)
        if path.is_file() and passed_over.isdisjoint(name.parts):
            digest.update(bytes(name) + hashlib.sha256(path.read_bytes()).digest())
    return digest.hexdigest()


def surroundings() -> str:
    """A digest of all that the book's own code can read: ours, the libraries and the audio."""
    missing = still_to_fetch(files_of(shown_recordings()))
    return _digest(
        folder_digest(LIBRARY, without=["_data"]),
        folder_digest(PACKAGE, without=["_book"]),
        folder_digest(DATA),
        sys.version,
        sorted(f"{each.name} {each.version}" for each in metadata.distributions()),
        [name for name, source in all_datasets().items() if source.on_disk],
        {source.name: [file.path for file in files] for source, files in missing.items()},
    )


def code_of(notebook: Any) -> tuple[str, ...]:
    return tuple(cell.source for cell in _code_cells(notebook))


class KeptRuns:
    """The last run of each page. An edit to its prose alone does not make it stale."""

    def __init__(self, folder: Path, surroundings: str) -> None:
        self.folder, self.surroundings = folder, surroundings

    def restore(self, name: str, notebook: Any) -> bool:
        """Give the notebook its kept outputs, if this very code made them."""
        try:
            kept = json.loads((self.folder / f"{name}.json").read_bytes())
        except (OSError, ValueError):
            return False
        if kept["from"] != self._key(notebook):
            return False
        for cell, results in zip(_code_cells(notebook), kept["cells"], strict=True):
            cell.update(nbformat.from_dict(results))
        notebook.metadata["language_info"] = kept["language_info"]
        return True

    def keep(self, name: str, notebook: Any) -> None:
        cells = [{k: c[k] for k in ("outputs", "execution_count")} for c in _code_cells(notebook)]
        language = notebook.metadata["language_info"]
        kept = {"from": self._key(notebook), "cells": cells, "language_info": language}
        write_whole(self.folder / f"{name}.json", json.dumps(kept).encode())

    def _key(self, notebook: Any) -> str:
        # A tag can tell the runner to skip a cell, or to allow its error.
        tags = [cell.metadata.get("tags", []) for cell in _code_cells(notebook)]
        return _digest(self.surroundings, code_of(notebook), tags)


def _code_cells(notebook: Any) -> list[Any]:
    return [cell for cell in notebook.cells if cell.cell_type == "code"]


def _digest(*parts: Any) -> str:
    return hashlib.sha256(json.dumps(parts).encode()).hexdigest()
