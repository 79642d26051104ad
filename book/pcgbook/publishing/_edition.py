"""The files that a reader's copy of the book holds, in this release and in earlier ones."""

import json
from collections import defaultdict
from contextlib import suppress
from functools import partial
from pathlib import Path

from pcgbook._paths import BOOK
from pcgbook.chapters._kept import FOLDER as OWN_SOUNDS
from pcgbook.publishing._anchors import with_jupyter_anchors
from pcgbook.publishing._reader_copy import SOLUTIONS, reader_notebook, text_notebook
from pcgbook.publishing._route import START, Route
from pcglib._paths import DATA

EDITIONS = DATA / "editions"
LESSONS = "dsp"
ASSIGNMENTS = "assignments"  # these hold their answers, and only `pcg new --course` gives them
NOT_PAGES = (ASSIGNMENTS, "pcgbook", OWN_SOUNDS)


def book_files(book: Path) -> dict[str, Path]:
    """The book's own files by their paths inside it: nothing hidden, built, installed or graded."""
    names = {path.relative_to(book): path for path in sorted(book.rglob("*")) if path.is_file()}
    return {
        name.as_posix(): path
        for name, path in names.items()
        if not any(part.startswith((".", "_build", "__pycache__")) for part in name.parts)
        and name.parts[0] not in NOT_PAGES
    }


def page_notebooks(book: Path = BOOK) -> dict[str, Path]:
    """The chapters and the lessons, by their paths inside the book."""
    paths = [*sorted(book.glob("*.ipynb")), *sorted(book.glob(f"{LESSONS}/*.ipynb"))]
    return {path.relative_to(book).as_posix(): path for path in paths if path.name != START}


def reader_files(book: Path = BOOK, *, solutions: bool = True, site: str = "") -> dict[str, bytes]:
    """Each file of a new copy, by its path inside the copy. `site` is where it is published."""
    sources = {name: path.read_bytes() for name, path in book_files(book).items()}
    files, route = dict(sources), Route(sources, solutions=solutions)
    for name in (name for name in sources if name.endswith(".ipynb")):
        made = partial(reader_notebook, sources[name], site=site)
        with suppress(ValueError):  # a reader may have left a damaged one in the source
            files[name] = made(links=route.links(name, solved=False))
            if solutions and has_solutions(sources[name]):
                links = route.links(name, solved=True)
                files[f"{SOLUTIONS}/{name}"] = made(solved=name, links=links)
    if route.titles:
        files[START] = text_notebook(route.start_page())
    return with_jupyter_anchors(files)


def released_digests(*, solutions: bool) -> dict[str, set[str]]:
    """The `digest` of each file as the releases gave it. Their copies may keep no record."""
    known = defaultdict(set)
    for path in EDITIONS.glob("*.json"):
        edition = json.loads(path.read_bytes())["with solutions" if solutions else "hand-out"]
        for name, checksum in edition.items():
            known[name].add(checksum)
    return known


def has_solutions(content: bytes) -> bool:
    """Whether a notebook holds a solution. Raises `ValueError` if it is not a notebook."""
    try:
        return any(map(_is_solution, json.loads(content)["cells"]))
    except (LookupError, TypeError, AttributeError, RecursionError):
        raise ValueError("not a notebook") from None


def _is_solution(cell: dict) -> bool:
    return "solution" in cell["metadata"].get("tags", [])
