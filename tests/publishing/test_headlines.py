import json

import pytest
from PIL import Image

from pcgbook.chapters.scoreboard._summary import summary_figure
from pcgbook.display._fingerprint import same_figure
from pcgbook.papers import paper_ids
from pcgbook.papers._headline import headline
from pcgbook.publishing._headlines import (
    END,
    PAGES,
    PICTURE,
    ROOT,
    START,
    contents,
    headlines,
    with_headlines,
    write_headlines,
)
from pcglib import PCGError, measured

VERDICTS = measured("scoreboard-verdicts")


def shows(root, verdicts):
    with Image.open(root / PICTURE) as picture:
        stored = json.loads(picture.text["drawn"])
    fresh = contents(summary_figure(verdicts))
    return stored["words"] == fresh["words"] and same_figure(stored["marks"], fresh["marks"])


def test_the_readme_the_front_page_and_their_picture_are_current():
    for name, folder in PAGES.items():
        text = (ROOT / name).read_text("utf-8")
        assert text == with_headlines(text, VERDICTS, folder), "run `pcg refresh`"
    assert shows(ROOT, VERDICTS), "run `pcg refresh`"


@pytest.mark.parametrize(("column", "value"), [("answer", "perhaps"), ("best_low", 0.1)])
def test_a_changed_word_or_mark_makes_the_picture_stale(column, value):
    changed = VERDICTS.copy()
    changed.loc[changed["headline"].idxmax(), column] = value
    assert not shows(ROOT, changed)


def test_each_paper_gets_one_row_which_explains_its_answer():
    rows = [line for line in headlines(VERDICTS).splitlines() if line.startswith("| [Chapter")]
    for name, row in zip(paper_ids(), rows, strict=True):
        assert headline(name).why and row.endswith(f"{headline(name).why} |")


def test_a_row_is_made_from_the_table_and_drops_a_reason_for_another_answer():
    rows = VERDICTS.query("paper == 'wcc-pnn'").assign(value=0.7, best_text="90% (88% to 92%)")
    text = headlines(rows.assign(answer="yes", condition="if a|b", after_scoring=True))
    assert "| [Chapter 6](book/06-wcc-pnn-check.ipynb): **" in text and "after we had seen" in text
    assert r"84.2% ‡* | 89.2% | 70.0% | 90% (88% to 92%) | **Yes**, if a\|b. |" in text
    assert "‡" not in headlines(rows.assign(after_scoring=False))


def test_rows_that_an_earlier_release_wrote_give_their_verdicts():
    assert "**Inconclusive**" in headlines(VERDICTS.loc[:, :"verdict"])


def write_pages(root, readme, introduction):
    (root / PICTURE).parent.mkdir(parents=True)
    for name, text in zip(PAGES, (readme, introduction), strict=True):
        (root / name).write_text(text, "utf-8")


def test_only_the_text_between_the_markers_is_rewritten(tmp_path):
    write_pages(tmp_path, *[f"Paskaš\n{START}\nold\n{END}\nafter\n"] * 2)
    write_headlines(tmp_path)
    for name, folder in PAGES.items():
        expected = f"Paskaš\n{START}\n{headlines(VERDICTS, folder)}\n{END}\nafter\n"
        assert (tmp_path / name).read_text("utf-8") == expected
    assert shows(tmp_path, VERDICTS)


@pytest.mark.parametrize("text", ["", START, END, END + START, START + END + START + END])
def test_if_a_page_has_wrong_markers_nothing_is_written(tmp_path, text):
    write_pages(tmp_path, START + END, text)
    with pytest.raises(PCGError, match="need one"):
        write_headlines(tmp_path)
    files = sorted(path for path in tmp_path.rglob("*") if path.is_file())
    assert [path.read_text("utf-8") for path in files] == [START + END, text]
