"""The reader's copy of each page: what it holds, and that it survives a student's edits."""

import ast
import builtins
import os
import re
import symtable
import tomllib
from functools import cache
from pathlib import Path

import nbformat
import pytest
from page_runner import forbid_warnings, run_cells

from pcgbook._paths import BOOK
from pcgbook.exercises import EXERCISES
from pcgbook.publishing._edition import page_notebooks, reader_files
from pcgbook.publishing._reader_copy import STUB

# What a curious student might change: each text, wherever visible code has it, and its new form.
EDITS = {
    page: edits
    for path in sorted(Path(__file__).with_name("edits").glob("*.toml"))
    for page, edits in tomllib.loads(path.read_text("utf-8")).items()
}
FILES = reader_files()
NOTEBOOKS = [name for name in FILES if name.endswith(".ipynb")]


@cache
def cells(name):
    notebook = nbformat.reads(FILES[name].decode(), 4)
    nbformat.validate(notebook)
    return notebook.cells


def code_cells(name):
    return [cell for cell in cells(name) if cell.cell_type == "code"]


def is_folded(cell):
    return "hide-input" in cell.metadata.get("tags", [])


def names_in(source):
    """The global names that a cell sets, and those that it reads but does not set."""
    top = symtable.symtable(source, "cell", "exec")
    made = {s.get_name() for s in top.get_symbols() if s.is_assigned() or s.is_imported()}
    read, tables = set(), [top]
    while tables:
        table = tables.pop()
        read |= {s.get_name() for s in table.get_symbols() if s.is_global() and s.is_referenced()}
        tables += table.get_children()
    return made, read - made


def test_every_page_is_edited_here():
    assert set(EDITS) == set(page_notebooks())


@pytest.mark.parametrize("name", NOTEBOOKS)
def test_a_copy_has_no_hidden_checks_and_its_links_lead_somewhere(name):
    for cell in cells(name):
        assert set(cell.metadata.get("tags", [])) <= {"hide-input", "jupyter-only"}
        if cell.cell_type == "code":
            assert not any(isinstance(n, ast.Assert) for n in ast.walk(ast.parse(cell.source)))
            assert not re.search(r"\bsay\(", cell.source)
        else:
            for target in re.findall(r"\]\((?!https?:|#)([^)#]+)", cell.source):
                assert os.path.normpath(f"{name}/../{target}") in FILES, target


@pytest.mark.parametrize("name", NOTEBOOKS)
def test_each_name_comes_from_an_earlier_cell_and_a_visible_one_from_a_visible_one(name):
    in_view = dict.fromkeys(dir(builtins), True)
    for cell in code_cells(name):
        made, read = names_in(cell.source)
        assert read <= set(in_view), cell.source
        if not is_folded(cell):
            assert {word for word in read if not in_view[word]} == set(), cell.source
        imported = set(
            re.findall(r"\w+", " ".join(re.findall(r"import (\([^)]*|.*)", cell.source)))
        )
        again = {word for word in made & imported if in_view.get(word)}
        in_view |= dict.fromkeys(made - again, not is_folded(cell))


@pytest.mark.parametrize("name", EDITS)
def test_a_stub_is_a_documented_function_whose_check_says_that_it_is_unanswered(name):
    stubs = [cell for cell in code_cells(name) if STUB in cell.source]
    assert len(stubs) >= {"check.ipynb": 1, "beyond.ipynb": 0}.get(name.split("-")[-1], 3)
    for cell in stubs:
        function = next(n for n in ast.parse(cell.source).body if isinstance(n, ast.FunctionDef))
        assert ast.get_docstring(function) and function.name in EXERCISES
        assert cell.outputs[0].data["text/plain"].startswith("Not answered yet")
        solution = f"assert check({function.name})"  # which nbval runs
        assert solution in (BOOK / name).read_text("utf-8")


@pytest.mark.slow
@pytest.mark.parametrize("name", EDITS)
def test_the_first_visible_cell_runs_alone_and_the_edited_page_runs_to_its_end(name, tmp_path):
    sources, unused = [], set(EDITS[name])
    for cell in code_cells(name):
        source = cell.source
        for old, new in () if is_folded(cell) else EDITS[name].items():
            unused -= {old} if old in source else set()
            source = source.replace(old, new)
        sources.append(source)
    assert unused == set()
    first = next(cell.source for cell in code_cells(name) if not is_folded(cell))
    as_a_reader = {"PCG_DISPLAY": "live", "PCG_DATA": str(tmp_path)}  # with no recordings
    sources = [first, "globals().clear()", *sources]
    assert run_cells(sources, tmp_path, as_a_reader, prepare=forbid_warnings) == {}
