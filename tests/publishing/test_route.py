"""Finding the way in a reader's copy."""

import json
import posixpath
from functools import cache
from itertools import pairwise

import pytest
from markdown_it import MarkdownIt
from sphinx_external_toc.parsing import parse_toc_yaml

from pcgbook._paths import BOOK
from pcgbook.publishing._anchors import with_jupyter_anchors, with_site_anchors
from pcgbook.publishing._edition import page_notebooks, reader_files
from pcgbook.publishing._route import START

FILES = reader_files()
PAGES = [name for name in FILES if name.endswith((".ipynb", ".md"))]


def texts(name, files=FILES):
    if name.endswith(".md"):
        return [files[name].decode()]
    cells = json.loads(files[name])["cells"]
    return ["".join(cell["source"]) for cell in cells if cell["cell_type"] == "markdown"]


@cache
def tokens(text):
    return MarkdownIt().enable("table").parse(text)


def links(name, text):
    """Each link into the copy, as its file and its anchor."""
    inside = (child for token in tokens(text) for child in token.children or ())
    for address in (child.attrs["href"] for child in inside if child.type == "link_open"):
        path, _, anchor = address.partition("#")
        if ":" not in path:
            yield posixpath.normpath(f"{name}/../{path}") if path else name, anchor


@cache
def jupyterlabs_anchors(name):
    """A heading's text, with a hyphen for each space."""
    pairs = (pair for text in texts(name) for pair in pairwise(tokens(text)))
    lines = (line for before, line in pairs if before.type == "heading_open")
    return {"".join(part.content for part in line.children).replace(" ", "-") for line in lines}


@pytest.mark.parametrize("files", [FILES, reader_files(solutions=False)], ids=["whole", "hand-out"])
def test_every_link_leads_to_a_file_of_the_copy_and_to_one_of_its_headings(files):
    pages = (name for name in PAGES if name in files)
    found = {link for name in pages for text in texts(name, files) for link in links(name, text)}
    assert {page for page, _ in found} <= set(files)
    sections = {(page, anchor) for page, anchor in found if anchor}
    assert len(sections) > 100
    assert {(p, anchor) for p, anchor in sections if anchor not in jupyterlabs_anchors(p)} == set()


def test_the_first_notebook_and_the_links_follow_the_sites_order():
    route = [page for page, _ in links(START, texts(START)[0].partition("## The route")[2])][:-1]
    assert sorted(route) == sorted(page_notebooks()) and min(FILES) == START
    listed = [f"{name}.ipynb" for name in parse_toc_yaml(BOOK / "_toc.yml")]
    assert route[:2] == ["01-heart-sounds.ipynb", "dsp/1-samples-and-spectra.ipynb"]
    assert [page for page in route if page in listed] == [page for page in listed if page in route]
    for place, name in enumerate(route):
        around = [*route[:place][-1:], START, f"solutions/{name}", *route[place + 1 :][:1]]
        for text in (texts(name)[0], texts(name)[-1]):
            assert [page for page, _ in links(name, text)] == around
        assert "our settings" in texts(name)[0]
        twin = f"solutions/{name}"
        assert name in [page for page, _ in links(twin, texts(twin)[0])]


def test_anchors_change_both_ways_and_an_unknown_one_is_left():
    page = b'# Can it say "both" (or 80%)?\n```\n# No heading\n```\n'
    on_site = b"[a](b/c.md#can-it-say-both-or-80) [b](b/c.md#no-heading) [c](https://d.example#e)"
    files = {"a.md": on_site, "b/c.md": page, "damaged.ipynb": b"{\xff"}
    changed = with_jupyter_anchors(files)
    anchor = b"Can-it-say-%22both%22-%28or-80%25%29?"
    assert changed["a.md"] == on_site.replace(b"can-it-say-both-or-80", anchor)
    assert with_site_anchors(changed) == files


def test_a_copy_of_a_copy_is_the_same(tmp_path):
    for name, content in (hand_out := reader_files(solutions=False)).items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_bytes(content)
    assert reader_files(tmp_path, solutions=False) == hand_out
