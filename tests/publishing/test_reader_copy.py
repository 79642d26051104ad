import json

import nbformat
import pytest
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook, new_output

from pcgbook.publishing._reader_copy import _STORED, reader_notebook, without_assertions


@pytest.mark.parametrize(
    ("code", "left"),
    [
        ("x = 1  # why\nassert x, (\n    'no'\n)\ny = 2", "x = 1  # why\ny = 2"),
        ("for x in y:\n    assert x\n    assert y\nz = 1", "for x in y:\n    pass\nz = 1"),
        ("if x:\n    y = 1\nelse:\n    assert x", "if x:\n    y = 1\nelse:\n    pass"),
        ("if x: assert y", "if x: pass"),
        ("x = 'é'; assert x; y = 2", "x = 'é'; pass; y = 2"),
        ("text = '''\nassert no\n'''", "text = '''\nassert no\n'''"),
        ("%time x = 1", "%time x = 1"),
    ],
)
def test_only_assertions_are_taken_out(code, left):
    assert without_assertions(code) == left


def test_each_kind_of_cell_goes_to_its_place():
    def cell(source, tag, *outputs):
        return new_code_cell(source, metadata={"tags": [tag]}, outputs=list(outputs))

    prose = new_output("display_data", {"text/markdown": "It is 3."})
    cells = [
        new_markdown_cell("# T [a](b.md) [c](https://d.example) [e](#f)"),
        cell("assert x", "remove-cell"),
        cell("say(x)", "remove-input", prose),
        cell("assert x\nsay(cleared)", "remove-input"),
        new_code_cell("def f():\n    # your code here\n    return None"),
        cell("f = 1\nassert f", "solution"),
    ]
    source = nbformat.writes(new_notebook(cells=cells)).encode()

    def made(**how):
        found = json.loads(reader_notebook(source, **how))["cells"]
        return [(c["cell_type"], "".join(c["source"])) for c in found]

    kept = [("markdown", f"It is 3.\n\n{_STORED}"), ("code", "say(cleared)")]
    assert made() == [("markdown", cells[0].source), *kept, ("code", cells[4].source)]
    title, _, *rest = made(solved="page.ipynb")
    assert title[1] == "# T [a](../b.md) [c](https://d.example) [e](#f)"
    assert rest == [*kept, ("code", "f = 1")]
    assert reader_notebook(reader_notebook(source)) == reader_notebook(source)
