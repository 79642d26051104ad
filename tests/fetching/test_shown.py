"""The list behind `pcg fetch book` is what the pages' code asks for, and no more."""

import ast
from functools import cache

import nbformat

from pcgbook.chapters import real_data
from pcgbook.chapters._shown import menus, shown_recordings
from pcgbook.fetching._recordings import files_of
from pcgbook.publishing._edition import page_notebooks
from pcgbook.publishing._front_player import _CHILDREN


@cache
def statements(path):
    cells = nbformat.read(path, 4).cells
    return ast.parse("\n".join(cell.source for cell in cells if cell.cell_type == "code")).body


def names_in(node):
    return {each.id for each in ast.walk(node) if isinstance(each, ast.Name)}


def defined_by(statement):
    if isinstance(statement, ast.Import | ast.ImportFrom):
        return {alias.asname or alias.name for alias in statement.names}
    return set().union(*map(names_in, getattr(statement, "targets", ())))


def value_of(expression, earlier):
    """Run only those earlier statements that the expression rests on."""
    needed, chosen, scope = names_in(expression), [], {}
    for statement in reversed(earlier):
        if needed & defined_by(statement):
            chosen.insert(0, statement)
            needed = (needed | names_in(statement)) - defined_by(statement)
    exec(ast.unparse(ast.Module(chosen, [])), scope)
    return eval(ast.unparse(expression), scope)


def calls(function, arguments):
    """The page, and the values of the first few arguments, of each call."""
    for name, path in page_notebooks().items():
        for at, statement in enumerate(statements(path)):
            for node in ast.walk(statement):
                if isinstance(node, ast.Call) and getattr(node.func, "id", "") == function:
                    values = [value_of(arg, statements(path)[:at]) for arg in node.args[:arguments]]
                    yield name.removesuffix(".ipynb"), *values


def test_the_list_is_what_the_pages_ask_for():
    offered, asked = {}, set()
    for page, source, entries in calls("real_recordings", 2):
        offered.setdefault(page, {}).setdefault(source, []).extend(entries.values())
        asked |= {(source, recording) for recording in entries.values()}
    assert menus() == offered, "bring data/datasets/menus.toml up to date"
    for _, picture in calls("show_real", 1):
        about = real_data._about(real_data._PICTURES / f"{picture}.png")
        asked |= {tuple(entry[:2]) for entry in about["recordings"]}
    assert set(shown_recordings()) == asked
    assert {(real.dataset, real.recording) for real in _CHILDREN.values()} <= asked


def test_a_recording_comes_with_its_marks_or_its_ecg():
    files = files_of([("circor", "9979_TV"), ("physionet2016", "a0038"), ("circor", "9979_TV")])
    assert [[file.path for file in own] for own in files.values()] == [
        ["training_data/9979_TV.wav", "training_data/9979_TV.tsv"],
        ["training-a/a0038.dat", "training-a/a0038.hea", "training-a/a0038.wav"],
    ]
