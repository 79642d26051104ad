"""Chapter 1's listening quiz. `web/quiz.js` asks it, and the answers are here, out of sight."""

import html
from typing import NamedTuple

from pcgbook.display._sounds import json_script
from pcglib.display._output import RUN_ALL, mode, publish
from pcglib.display._player import describe_sounds, has_anywidget, listen
from pcglib.signals.recording import Recording
from pcglib.signals.simulator import simulate


class _Choice(NamedTuple):
    sounds_like: str  # follows "It has"
    hint: str  # where to listen in a heart that has it, after a wrong choice


_SYSTOLE = "listen between S1 and S2, and follow how the loudness changes"
_DIASTOLE = "listen to what comes just after S2"
_CHOICES = {
    "Normal": _Choice(
        "two sounds, and nothing between them: lub-dub",
        "count the sounds in one beat, and listen to both pauses",
    ),
    "S3": _Choice(
        "a soft, low thud after S2: lub-dub-uh",
        f"{_DIASTOLE}, with headphones or with the pitch raised",
    ),
    "AS": _Choice("a hiss that swells and fades, and has gone before S2", _SYSTOLE),
    "AR": _Choice("a silent systole, and a sigh that trails after S2: lub-dahh", _DIASTOLE),
    "MR": _Choice("an even hiss that joins S1 to S2", _SYSTOLE),
    "PDA": _Choice(
        "a hiss that swells towards S2 and carries on past it",
        "listen on both sides of S2",
    ),
}
_ANSWERS = {
    "Heart A": "AR",
    "Heart B": "Normal",
    "Heart C": "MR",
    "Heart D": "S3",
    "Heart E": "PDA",
    "Heart F": "AS",
}


def listening_quiz() -> None:
    """Show six simulated hearts to name by ear, and say of each choice whether it is right."""
    hearts = _hearts()
    setup = {
        "sounds": describe_sounds(hearts),
        "answers": list(_ANSWERS.values()),
        "choices": {name: choice._asdict() for name, choice in _CHOICES.items()},
    }
    if mode() == "site":
        publish({"text/html": f'<div class="pcg-quiz-host">{json_script(setup)}</div>'})
    elif mode() != "live":
        publish({"text/plain": f"To take the quiz, {RUN_ALL}."})
    elif has_anywidget():
        from pcgbook.chapters._live import Quiz

        publish(Quiz(setup=setup))
    else:
        listen(hearts, marks=False)
        publish({"text/html": "".join(map(_folded_answer, hearts))})


def _hearts() -> dict[str, Recording]:
    return {
        name: simulate(
            "normal" if answer in ("Normal", "S3") else answer,
            add=["S3"] if answer == "S3" else [],
            person=10 + number,
            heart_rate=66,
            duration=6,
            noise="pink",
            snr_db=30,
        )
        for number, (name, answer) in enumerate(_ANSWERS.items())
    }


def _folded_answer(heart: str) -> str:
    answer = _ANSWERS[heart]
    words = html.escape(f"{answer}. It has {_CHOICES[answer].sounds_like}.")
    return f"<details><summary>{heart}: the answer</summary>{words}</details>"
