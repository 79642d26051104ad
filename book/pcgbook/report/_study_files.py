"""The files that make up a study, and the code in them."""

import ast
import os
from collections.abc import Iterator
from pathlib import Path

from pcgbook.papers._catalogue import BookPaper
from pcglib.evaluation._folder import FolderPaper
from pcglib.evaluation._papers import Paper

_CODE_AND_TABLES = {".py", ".toml", ".csv", ".tsv", ".json", ".npy", ".npz", ".parquet", ".xlsx"}
_UNUSED = ("beyond.py", "__init__.py", "_headline.toml")
_INSTALLED = ("pyvenv.cfg", "conda-meta", "pcglib")  # a folder that holds one is not the study's


def study_files(subject: Paper) -> dict[str, Path]:
    if not isinstance(subject, FolderPaper) or not subject.folder.is_absolute():
        return {}  # a paper that was added to a checkout in release 0.1.0's way has no folder
    paths = sorted(_walk(subject.folder))
    if isinstance(subject, BookPaper):  # some of its files have no part in any answer
        paths = [path for path in paths if path.name not in _UNUSED]
    return {path.relative_to(subject.folder).as_posix(): path for path in paths}


def _walk(folder: Path) -> Iterator[Path]:
    for path in folder.iterdir():
        if path.name.startswith(".") or not os.access(path, os.R_OK):
            continue
        if path.is_file() and path.suffix in _CODE_AND_TABLES:
            yield path
        elif path.is_dir() and not path.is_symlink():
            yield from () if any((path / name).exists() for name in _INSTALLED) else _walk(path)


def pieces_of_code(subject: Paper) -> Iterator[tuple[str, ast.AST]]:
    """Each piece of the study's code, with the name of its file."""
    for name, path in study_files(subject).items():
        try:
            tree = ast.parse(path.read_bytes()) if path.suffix == ".py" else None
        except (SyntaxError, ValueError):  # a draft, which the study cannot have run
            continue
        yield from ((name, node) for node in (ast.walk(tree) if tree else ()))


def last_name(node: ast.AST) -> str:
    return getattr(node, "attr", None) or getattr(node, "id", "")
