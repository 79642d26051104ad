"""The experiments for a reader's folder. It holds many people, so each is tested on unseen ones."""

from dataclasses import replace
from functools import partial
from typing import Any

import pandas as pd

from pcglib.errors import PCGError
from pcglib.evaluation import ScoredRows, Tables, best_shot, scored_mean

from ._readings import _RIVAL_SIZES, _WORKING, _design_and_features, held_out, screening_accuracy
from ._sounds import QUIET, TWELVE
from ._unmarked import LONGEST_SOUND, PAUSE, WHOLE_FILE
from .measure import LITTMANN


def _screen(tables: Tables, method: str, **choices: Any) -> ScoredRows:
    """A file's label goes to its pauses, or to its one sound. Any heart's S1 and S2 are normal."""
    sounds = tables[LITTMANN.name]
    heard = sounds["label"].map({"normal": QUIET, "abnormal": "murmur"})
    labels = heard.where(sounds["sound"].isin([PAUSE, WHOLE_FILE]), sounds["sound"])
    return screening_accuracy(sounds.assign(label=labels), method, **choices)


def _twelve_sounds(tables: Tables) -> pd.DataFrame:
    sounds = tables[LITTMANN.name]
    sounds = sounds[sounds["label"].isin(TWELVE)].reset_index(drop=True)
    if len(long := sounds.loc[sounds["sound"] != WHOLE_FILE, "recording"]):
        raise PCGError(
            f"each file must hold just the sound that its label names, in {LONGEST_SOUND} s or "
            f"less, but {long.iloc[0]} is longer"
        )
    return sounds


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


OWN_DATA_EXPERIMENTS = {
    "screen": _screen,
    "pathological": partial(_naming, "named", normal=False),
    "normal": partial(_naming, "named", normal=True),
    "overall": partial(_naming, "right"),
    "sizes": _lead_over_other_sizes,
    "patients": _screen,
}
