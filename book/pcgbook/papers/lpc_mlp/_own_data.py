"""The experiments for a reader's folder. It holds many people, so each is tested on unseen ones."""

from dataclasses import replace
from functools import partial
from typing import Any

import pandas as pd

from pcglib.errors import PCGError
from pcglib.evaluation import ScoredRows, Tables, best_shot, scored_mean

from ._readings import _RIVAL_SIZES, _WORKING, _design_and_features, held_out, screening_accuracy
from ._sounds import QUIET, TWELVE
from ._unmarked import PAUSE
from .measure import LITTMANN

_FEWEST_PEOPLE = 5  # with each sound: one for each fold


def _screen(tables: Tables, method: str, **choices: Any) -> ScoredRows:
    """A file's label goes to its pauses.

    The cutter often finds nothing in a quiet pause, so healthy S1s and S2s are trained on too.
    """
    sounds = tables[LITTMANN.name].query("not marked and (sound == @PAUSE or label == 'normal')")
    heard = sounds["label"].map({"normal": QUIET, "abnormal": "murmur"})
    labels = heard.where(sounds["sound"] == PAUSE, sounds["sound"])
    return screening_accuracy(sounds.assign(label=labels), method, **choices)


def _twelve_sounds(tables: Tables) -> pd.DataFrame:
    sounds = tables[LITTMANN.name].query("marked").reset_index(drop=True)
    people = sounds.groupby("sound")["person"].nunique()
    if few := [name for name in TWELVE if people.get(name, 0) < _FEWEST_PEOPLE]:
        lacking = f"has too few with {', '.join(few)}" if len(sounds) else "has no marks"
        raise PCGError(
            f"it needs a file marks.csv that marks each of the twelve sounds in {_FEWEST_PEOPLE} "
            f"people. The folder {lacking}"
        )
    return sounds.assign(label=sounds["sound"])


def _rate(answers: pd.DataFrame, outcome: str = "right") -> ScoredRows:
    return scored_mean(answers[outcome], answers["person"], fold=answers["fold"], bounds=(0, 1))


def _naming(
    outcome: str, tables: Tables, method: str, *, normal: bool | None = None, **choices: Any
) -> ScoredRows:
    sounds = _twelve_sounds(tables)
    answers = held_out(sounds, *_design_and_features(sounds, method, **choices))
    return _rate(answers if normal is None else answers[answers["normal"] == normal], outcome)


def _lead_over_other_sizes(tables: Tables, method: str, **choices: Any) -> ScoredRows:
    sounds = _twelve_sounds(tables)
    ours = _naming("right", tables, method, **_WORKING | choices).rows
    design, X = _design_and_features(sounds, "paper", **_WORKING)
    designs = {units: replace(design, hidden=(units,) * 3) for units in _RIVAL_SIZES}
    rival = best_shot({n: _rate(held_out(sounds, each, X)) for n, each in designs.items()}).rows
    leads = ours["value"] - rival["value"].sort_index()
    return scored_mean(leads, ours["person"], fold=ours["fold"], bounds=(-1, 1))


EXPERIMENTS = {
    "screen": _screen,
    "pathological": partial(_naming, "named", normal=False),
    "normal": partial(_naming, "named", normal=True),
    "overall": partial(_naming, "right"),
    "sizes": _lead_over_other_sizes,
    "patients": _screen,
}
