"""A reader's notebook, made from the authors' source. Nobody edits it by hand.

The source holds assertions that keep its prose true of its own settings. A reader is meant to
change those settings, so their copy has none.
"""

import ast
import json
import re
from collections.abc import Iterator
from functools import lru_cache
from typing import Any

from pcgbook.publishing._setup_cell import FIRST_LINE, setup_code

Cell = dict[str, Any]
SOLUTIONS = "solutions"
STUB = "# your code here"
JUPYTER_ONLY = "jupyter-only"  # the tag of a cell that this file adds, and that no site shows
_RELATIVE_LINK = re.compile(r"\]\((?![a-z]+:|#|/)")
_SOLVED = (
    "This is the page again, with [its exercises](#Exercises) solved. It runs by itself, so "
    "nothing here can overwrite your own answers."
)
_OUR_SETTINGS = (
    "*To start, choose **Run → Run All Cells**. The text on this page is about our settings. "
    "If you change one, the outputs of your cells follow you, but the text does not.*"
)
_STORED = "<small>*This passage is about our settings, and does not follow your edits.*</small>"


@lru_cache(maxsize=128)
def reader_notebook(source: bytes, *, solved: str = "", links: str = "", site: str = "") -> bytes:
    """The reader's copy of a notebook. Given its path as `solved`, its twin with solutions.

    `links` goes above and below the page. With the address of a `site`, the first cell can
    install from there. Raises `ValueError` if `source` is not a notebook.
    """
    try:
        notebook = json.loads(source)
        cells = [
            made for cell in notebook["cells"] for made in _for_reader(cell, bool(solved), site)
        ]
        notebook["metadata"].pop("pcg", None)
    except (LookupError, TypeError, AttributeError, RecursionError):
        raise ValueError("not a notebook") from None
    if solved:
        cells.insert(1, _markdown(_SOLVED))
    if links:
        top = _markdown(f"{links}\n\n{_OUR_SETTINGS}", JUPYTER_ONLY)
        cells = [top, *cells, _markdown(f"---\n\n{links}", JUPYTER_ONLY)]
    if solved:
        folders = solved.split("/")[:-1]
        way_back = "/".join([".."] * (len(folders) + 1) + folders)
        for cell in (cell for cell in cells if cell["cell_type"] == "markdown"):
            cell["source"] = _lines(_RELATIVE_LINK.sub(f"]({way_back}/", "".join(cell["source"])))
    return _file(notebook, cells)


def text_notebook(text: str) -> bytes:
    """A notebook of Markdown alone, which Jupyter opens ready to read."""
    kernel = {"display_name": "Python 3", "language": "python", "name": "python3"}
    notebook = {"metadata": {"kernelspec": kernel}, "nbformat": 4, "nbformat_minor": 5}
    return _file(notebook, [_markdown(text.strip())])


def _file(notebook: dict[str, Any], cells: list[Cell]) -> bytes:
    for number, cell in enumerate(cells if notebook.get("nbformat_minor", 0) >= 5 else ()):
        cell["id"] = f"cell-{number}"
    ran = (cell for cell in cells if cell.get("execution_count"))
    for count, cell in enumerate(ran, 1):
        for counted in (cell, *(out for out in cell["outputs"] if "execution_count" in out)):
            counted["execution_count"] = count
    text = json.dumps(notebook | {"cells": cells}, indent=1, sort_keys=True, ensure_ascii=False)
    return f"{text}\n".encode()


def _for_reader(cell: Cell, solved: bool, site: str) -> Iterator[Cell]:
    tags, text = set(cell["metadata"].get("tags", [])), "".join(cell["source"])
    if tags & {"remove-cell", JUPYTER_ONLY} or (STUB in text if solved else "solution" in tags):
        return
    if "solution" in tags:
        cell["metadata"], text = {}, text.replace("<details>", "<details open>")
    if "remove-input" in tags:
        prose = [output.get("data", {}).get("text/markdown") for output in cell.get("outputs", [])]
        if prose and all(prose):
            yield _markdown("\n\n".join([*map("".join, prose), _STORED]))
            return
        cell["metadata"]["tags"] = ["hide-input"]  # no prose is stored, so it must still run
    if cell["cell_type"] == "code" and "assert" in text:
        text = without_assertions(text)
    if cell["cell_type"] == "code" and text.startswith(FIRST_LINE):
        text = setup_code(site)
    yield cell | {"source": _lines(text)}


def without_assertions(code: str) -> str:
    """The code less its `assert` statements. All else keeps its comments and its layout."""
    try:
        tree = ast.parse(code)
    except SyntaxError:  # IPython's own syntax, which the book never uses
        return code
    doomed: list[tuple[Any, bool]] = []
    for node in ast.walk(tree):
        for block in (getattr(node, part, None) for part in ("body", "orelse", "finalbody")):
            statements = block if isinstance(block, list) else []
            gone = [statement for statement in statements if isinstance(statement, ast.Assert)]
            emptied = node is not tree and gone == statements
            doomed += [(statement, emptied and statement is gone[0]) for statement in gone]
    lines = code.encode().split(b"\n")  # the tree counts columns in bytes
    for node, is_needed in sorted(doomed, key=lambda d: (-d[0].lineno, -d[0].col_offset)):
        before = lines[node.lineno - 1][: node.col_offset]
        after = lines[node.end_lineno - 1][node.end_col_offset :]
        stays = is_needed or before.strip() or after.lstrip().startswith(b";")
        lines[node.lineno - 1 : node.end_lineno] = [before + b"pass" + after] if stays else []
    return b"\n".join(lines).decode().strip("\n")


def _markdown(text: str, tag: str = "") -> Cell:
    metadata = {"tags": [tag]} if tag else {}
    return {"cell_type": "markdown", "metadata": metadata, "source": _lines(text)}


def _lines(text: str) -> list[str]:
    return text.splitlines(keepends=True)
