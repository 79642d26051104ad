import numpy as np
import pandas as pd
import pytest

from pcgbook.exercises._feedback import Case, checker
from pcglib import PCGError
from pcglib.display import _text as text
from pcglib.display import table
from pcglib.evaluation import Estimate


def test_a_table_keeps_text_as_text_and_names_its_source(monkeypatch):
    shown = []
    monkeypatch.setattr(text, "publish", shown.append)
    rows = pd.DataFrame({"<i>": [Estimate(0.5, 0.4, 0.6)], "n": [3]}, index=["<img src=x>"])
    table(rows, source="circor + simulated", style=".0%")
    page = shown[0]["text/html"]
    assert "<img" not in page and "<i>" not in page and "&lt;img src=x&gt;" in page
    assert "50% (40% to 60%)" in page and ">3<" in page
    assert "Real data: CirCor · Simulated data" in page
    with pytest.raises(PCGError, match="unknown source"):
        table(rows, source="real")


@pytest.mark.parametrize(
    ("answer", "words"),
    [
        (lambda x: [v**2 for v in x], "Correct"),
        (lambda x: None, "Not answered"),
        (lambda x: ..., "Not answered"),
        (lambda x: print(x), "([1, 3]) returned nothing. Remember that print is not return"),
        (lambda x: [2 * v for v in x], "That doubles"),
        (lambda x: x, "gave [1, 3], not [1, 9]. Square each"),
        (lambda x: list(np.array(x)), "gave [1, 3], not [1, 9]"),
        (lambda x: 1, "shape"),
        (lambda x: ["a", "b"], "Square each"),
        (lambda x: x[5], "IndexError"),
        (3, "Pass the function"),
    ],
)
def test_a_check_says_what_is_wrong(answer, words):
    feedback = checker(Case(([1, 3],), [1, 9], "Square each.", {"That doubles.": [2, 6]}))(answer)
    assert words in repr(feedback) and bool(feedback) == (words == "Correct")
