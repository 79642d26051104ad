"""The docstrings of both packages: their examples, and what the API pages make of them."""

import ast
import doctest
import json
import shutil
import subprocess
import sys
from importlib import import_module
from pathlib import Path
from types import ModuleType
from xml.etree import ElementTree

import pytest
import yaml

import pcglib
from pcgbook._paths import BOOK
from pcgbook.publishing._edition import page_notebooks

SOURCES = {
    ".".join(path.relative_to(package.parent).with_suffix("").parts).removesuffix(".__init__"): path
    for package in (Path(pcglib.__file__).parent, BOOK / "pcgbook")
    for path in sorted(package.rglob("*.py"))
}


@pytest.mark.parametrize("name", [n for n, path in SOURCES.items() if b">>>" in path.read_bytes()])
def test_each_example_runs(name):
    runner = doctest.DocTestRunner(optionflags=doctest.NORMALIZE_WHITESPACE)
    path, names = SOURCES[name], vars(import_module(name))
    # doctest's own finder would miss a constant's docstring.
    for node in ast.walk(ast.parse(path.read_bytes())):
        match node:
            case ast.Expr(ast.Constant(str(words))):
                test = doctest.DocTestParser().get_doctest(
                    words, names, name, path, node.lineno - 1
                )
                runner.run(test)
    assert runner.tries > 0 and runner.failures == 0


@pytest.mark.parametrize("name", sorted(set(pcglib.__all__) - {"PCGError", "Event"}))
def test_each_top_level_name_has_an_example(name):
    assert ">>> " in getattr(pcglib, name).__doc__


@pytest.fixture(scope="module")
def built(tmp_path_factory):
    """Sphinx's XML of the API pages, made with the book's settings, and its warnings."""
    folder = tmp_path_factory.mktemp("api")
    for page in (BOOK / "appendix").glob("api*.md"):
        shutil.copy(page, folder)
    settings = yaml.safe_load((BOOK / "_config.yml").read_bytes())["sphinx"]["config"] | {
        "extensions": ["myst_parser", "sphinx.ext.autodoc", "sphinx.ext.napoleon"],
        "root_doc": "api",
        "html_favicon": None,  # which `pcg build` supplies
        "suppress_warnings": ["myst.xref_missing"],  # the rest of the book is not here
    }
    (folder / "conf.py").write_text(f"globals().update({settings!r})", "utf-8")
    with (folder / "api.md").open("a", encoding="utf-8") as root:
        root.write("\n```{toctree}\n:glob:\napi-*\n```\n")
    command = [sys.executable, "-m", "sphinx", "-q", "-n", "-b", "xml", folder, folder / "xml"]
    run = subprocess.run(command, capture_output=True, encoding="utf-8")
    assert run.returncode == 0, run.stderr
    return [ElementTree.parse(path) for path in folder.glob("xml/*.xml")], run.stderr


@pytest.fixture(scope="module")
def entries(built):
    """Each entry of the API pages, by its module and its name there."""
    found = (entry for page in built[0] for entry in page.iter("desc"))
    return {(entry[0].get("module"), entry[0].get("fullname")): entry for entry in found}


def text(node):
    return "".join(node.itertext()).strip()


def names_used(notebook):
    """Each module of ours and name in it that a page imports, or reaches with a dot."""
    cells = json.loads(notebook.read_bytes())["cells"]
    sources = ("".join(cell["source"]) for cell in cells if cell["cell_type"] == "code")
    nodes = [node for source in sources for node in ast.walk(ast.parse(source))]
    modules = {"pcglib": "pcglib"}
    for node in nodes:
        if isinstance(node, ast.ImportFrom) and node.module.startswith(("pcglib", "pcgbook")):
            for alias in node.names:
                if (inner := f"{node.module}.{alias.name}") in SOURCES:
                    modules[alias.asname or alias.name] = inner
                else:
                    yield node.module, alias.name
    for node in nodes:
        match node:
            case ast.Attribute(ast.Name(owner), name) if owner in modules:
                yield modules[owner], name


def test_the_api_pages_build_with_no_warning(built):
    assert not built[1], built[1]


def test_each_name_that_a_page_uses_is_described_on_the_api_pages(entries):
    used = {place for path in page_notebooks().values() for place in names_used(path)}
    assert {("pcglib.display", "COLOURS"), ("pcglib.methods.fidelity", "fit")} <= used
    used |= {("pcglib", name) for name in pcglib.__all__}
    for package in ("pcglib.display", "pcglib.evaluation"):
        used |= {(package, name) for name in vars(import_module(package))["__all__"]}
    described = [
        (name, getattr(import_module(module), name))
        for (module, name), entry in entries.items()
        if "." not in name and text(entry.find("desc_content"))
    ]

    def is_described(module, name):
        thing = getattr(import_module(module), name)
        return isinstance(thing, ModuleType) or any(n == name and t is thing for n, t in described)

    missing = [f"{m}.{name}" for m, name in sorted(used) if not is_described(m, name)]
    assert not missing, f"each needs a docstring, and a directive in book/appendix: {missing}"


def test_the_librarys_pages_show_only_the_library(entries):
    things = {
        name: getattr(import_module(module), name)
        for module, name in entries
        if module.startswith("pcglib") and "." not in name
    }
    homes = {name: getattr(thing, "__module__", "") for name, thing in things.items()}
    assert [name for name, home in homes.items() if home.startswith("pcgbook")] == []


def test_no_signature_shows_a_private_module_or_an_address(entries):
    signatures = [text(entry[0]) for entry in entries.values()]
    assert [s for s in signatures if "._" in s or " at 0x" in s] == []


def test_no_description_is_mistaken_for_a_type(entries):
    """In a constant's or property's first line, napoleon takes all before a colon as its type."""
    labels = {
        f"{module}.{name}": [text(label) for label in entry.iter("field_name")]
        for (module, name), entry in entries.items()
        if entry.get("objtype") in ("data", "property")
    }
    garbled = [name for name in labels if "Type" in labels[name]]
    assert not garbled, f"reword each first line, with no colon: {garbled}"


def test_the_style_sheets_hide_no_words_of_ours(entries):
    """They hide what autodoc says of an attribute. Describe one in its class's docstring."""
    fields = {name: e for (_, name), e in entries.items() if e.get("objtype") == "attribute"}
    assert [name for name in fields if not text(fields[name][1]).startswith("Alias for")] == []
