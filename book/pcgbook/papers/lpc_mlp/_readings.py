"""The method under each reading of the paper, and its answers on unseen people."""

from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from pcglib.errors import Floats, require_choice
from pcglib.evaluation import ScoredRows, control_output, remember, scored_mean

from ._sounds import RATE, SPANS
from ._training import _MISSED, PRIMARY, Design, _folds, cross_validate, systoles
from .measure import ORDER, coefficients, column

_HIDDEN = {"pathological": (24, 20, 12), "normal": (24, 12, 20)}  # by `larger_network`
_RIVAL_SIZES = (3, 6, 12, 24, 48)  # hidden units, as the claim `sizes` lists them
# Sizes can differ only where the system works, so they are compared at the main claim's best shot.
_WORKING: dict[str, Any] = {"boundaries": "marked", "rate_hz": 4000, "scaling": "none"}


def _design_and_features(
    table: pd.DataFrame,
    method: str,
    boundaries: str = "the cutter's",
    rate_hz: int = RATE,
    window: str = "none",
    scaling: str = PRIMARY.scaling,
    S3_and_S4: str = "normal",
    larger_network: str = "pathological",
    loss: str = PRIMARY.loss,
) -> tuple[Design, Floats]:
    """The paper's method under one reading, or a control in its place."""
    require_choice(boundaries, SPANS, "boundaries")
    require_choice(window, ("none", "Hamming"), "window")
    design = Design(
        hidden=_HIDDEN[larger_network],
        reading=column(SPANS[boundaries], rate_hz, window),
        normal=tuple(x for x in PRIMARY.normal if S3_and_S4 == "normal" or x not in ("S3", "S4")),
        scaling=scaling,
        loss=loss,
    )
    X = coefficients(table, ORDER, design.reading)
    classes = pd.get_dummies(table["label"]).to_numpy(dtype=float)
    return control_output(
        method,
        (design, X),
        truth=(Design("nearest neighbour"), classes),  # it must still learn the classes' names
        do_nothing=(replace(design, classifier="constant"), X),
    )


_cross_validate_once = remember(cross_validate)


def held_out(sounds: pd.DataFrame, design: Design, X: Floats) -> pd.DataFrame:
    """The answers of `cross_validate`, each with the `fold` that tested it."""
    fold = np.zeros(len(sounds), dtype=int)
    for number, (_, test) in enumerate(_folds(sounds)):
        fold[test] = number
    return _cross_validate_once(sounds[["person", "label"]], X, design).assign(fold=fold)


def screening_accuracy(sounds: pd.DataFrame, method: str, **choices: Any) -> ScoredRows:
    """How often the first network is right about the sounds other than S1 and S2."""
    answers = systoles(held_out(sounds, *_design_and_features(sounds, method, **choices)))
    unheard = answers["normal"] & (answers["predicted"] == _MISSED)  # no piece, so no false alarm
    return scored_mean(answers["screened"] | unheard, answers["person"], fold=answers["fold"])
