"""Links to sections. JupyterLab calls one `#Does-it-hold?`, and the site `#does-it-hold`."""

import json
import posixpath
import re
from collections.abc import Callable, Mapping
from contextlib import suppress
from functools import lru_cache
from urllib.parse import quote

Files = Mapping[str, bytes]
PAGE_TYPES = (".ipynb", ".md")
# It finds a link in a notebook's JSON too, since no anchor holds a character that JSON escapes.
_LINK = re.compile(rb'\]\(([^)#\s:"\\]*)#([^)\s"\\]+)\)')
_HEADING = re.compile(r"^#{1,6} +(.+?) *$", re.MULTILINE)
_CODE_BLOCK = re.compile(r"^```.*?^```", re.MULTILINE | re.DOTALL)


def with_jupyter_anchors(files: Files) -> dict[str, bytes]:
    """The files of a book, by their paths in it, with links that land in JupyterLab."""
    return _relinked(files, old=_site_anchor, new=_jupyter_anchor)


def with_site_anchors(files: Files) -> dict[str, bytes]:
    """The reverse, so that a reader's copy can be built into a site."""
    return _relinked(files, old=_jupyter_anchor, new=_site_anchor)


@lru_cache(maxsize=256)
def headings(name: str, content: bytes) -> tuple[str, ...]:
    """The words of each heading of a page. A damaged page has none."""
    with suppress(ValueError, LookupError, TypeError, RecursionError):
        texts = [content.decode().replace("\r\n", "\n")]
        if name.endswith(".ipynb"):
            cells = json.loads(content)["cells"]
            texts = ["".join(cell["source"]) for cell in cells if cell["cell_type"] == "markdown"]
        found = (line for text in texts for line in _HEADING.findall(_CODE_BLOCK.sub("", text)))
        return tuple(re.sub(r"[`*]", "", line) for line in found)
    return ()


def _site_anchor(heading: str) -> str:
    return re.sub(r"[^\w-]", "", heading.lower().replace(" ", "-"))


def _jupyter_anchor(heading: str) -> str:
    """JupyterLab does not decode an anchor. So link to no heading that has a mark to encode."""
    return quote(heading.replace(" ", "-"), safe="?!:,'")


def _relinked(
    files: Files, old: Callable[[str], str], new: Callable[[str], str]
) -> dict[str, bytes]:
    pages = {name: content for name, content in files.items() if name.endswith(PAGE_TYPES)}
    renamed = {
        (name, old(heading)): new(heading)
        for name, content in pages.items()
        for heading in headings(name, content)
    }

    def relink(name: str) -> bytes:
        def one(link: re.Match[bytes]) -> bytes:
            path, anchor = (part.decode(errors="replace") for part in link.groups())
            target = posixpath.normpath(f"{name}/../{path}") if path else name
            known = renamed.get((target, anchor))
            return f"]({path}#{known})".encode() if known else link[0]

        return _LINK.sub(one, pages[name])

    return {**files, **{name: relink(name) for name in pages}}
