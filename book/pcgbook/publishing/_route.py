"""The way through a reader's copy: its first notebook, and the links on each page."""

import posixpath
import re
from collections.abc import Iterator
from contextlib import suppress
from fnmatch import fnmatch
from pathlib import Path
from typing import Any

import yaml

from pcgbook.publishing._anchors import Files, headings
from pcgbook.publishing._reader_copy import SOLUTIONS

START = "00-start-here.ipynb"
_START_TEXT = Path(__file__).with_name("start.md")
_ABOUT_SOLUTIONS = (
    f"The folder `{SOLUTIONS}` has each page again, with its exercises solved. Try a hint first."
)


class Route:
    """A book's notebooks, in the order of the site's contents. Their file names sort otherwise."""

    def __init__(self, files: Files, *, solutions: bool) -> None:
        self.solutions = solutions
        self.depths: dict[str, int] = {}
        # A reader may have damaged the contents. The build is the place to say so.
        with suppress(LookupError, TypeError, AttributeError, yaml.YAMLError):
            for pattern, depth in _entries(yaml.safe_load(files["_toc.yml"])["parts"], 0):
                matching = (name for name in sorted(files) if fnmatch(name, f"{pattern}.ipynb"))
                self.depths |= dict.fromkeys(matching, depth)
        self.titles = {name: _title(name, files[name]) for name in self.depths}

    def start_page(self) -> str:
        """The text of the first notebook."""
        lines = [
            f"{'    ' * depth}- [{self.titles[name]}]({name})"
            for name, depth in self.depths.items()
        ]
        return _START_TEXT.read_text("utf-8").format(
            first=next(iter(self.depths)),
            route="\n".join(lines),
            solutions=f" {_ABOUT_SOLUTIONS}" * self.solutions,
        )

    def links(self, name: str, *, solved: bool) -> str:
        """The line that leads from a page to its neighbours. A page off the route has none."""
        if name not in self.depths:
            return ""
        order = list(self.depths)
        place = order.index(name)
        stops = [(f"← {self.titles[page]}", page) for page in order[:place][-1:]]
        stops.append(("Contents", START))
        if solved:
            stops.append(("Your copy of this page", name))
        elif self.solutions:
            stops.append(("Solutions", f"{SOLUTIONS}/{name}#Exercises"))
        stops += [(f"{self.titles[page]} →", page) for page in order[place + 1 :][:1]]
        folder = posixpath.dirname(name) or "."
        return " · ".join(f"[{words}]({posixpath.relpath(to, folder)})" for words, to in stops)


def _entries(listed: list[dict[str, Any]], depth: int) -> Iterator[tuple[str, int]]:
    for entry in listed:
        if pattern := entry.get("file") or entry.get("glob"):
            yield pattern, depth
        yield from _entries(entry.get("chapters", []), depth)
        yield from _entries(entry.get("sections", []), depth + 1)


def _title(name: str, content: bytes) -> str:
    return re.sub(r"[\[\]]", "", next(iter(headings(name, content)), name))
