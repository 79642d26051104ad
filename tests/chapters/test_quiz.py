"""The listening quiz's hearts, and what it shows where it cannot be asked."""

import json

from pcgbook._paths import BOOK
from pcgbook.chapters import quiz


def test_each_heart_has_the_sound_that_its_answer_names():
    added = {
        quiz._ANSWERS[name]: {event.label for event in heart.events} - {"S1", "S2"}
        for name, heart in quiz._hearts().items()
    }
    assert added == {
        "Normal": set(),
        "S3": {"S3"},
        "AS": {"ejection click", "mid systolic murmur"},
        "AR": {"early diastolic murmur"},
        "MR": {"holosystolic murmur"},
        "PDA": {"continuous murmur"},
    }


def test_the_chapters_cell_and_its_stored_output_name_no_answer():
    cells = json.loads((BOOK / "01-heart-sounds.ipynb").read_bytes())["cells"]
    (cell,) = (cell for cell in cells if "listening_quiz()" in cell["source"])
    assert cell["outputs"] and not any(answer in json.dumps(cell) for answer in quiz._CHOICES)


def test_without_anywidget_the_answers_are_folded_under_an_unmarked_player(monkeypatch):
    shown, played = [], []
    monkeypatch.setenv("PCG_DISPLAY", "live")
    monkeypatch.setattr(quiz, "has_anywidget", lambda: False)
    monkeypatch.setattr(quiz, "publish", shown.append)
    monkeypatch.setattr(quiz, "listen", lambda hearts, marks: played.append((len(hearts), marks)))
    quiz.listening_quiz()
    assert played == [(6, False)]
    assert "<details><summary>Heart A: the answer</summary>AR. " in shown[0]["text/html"]
